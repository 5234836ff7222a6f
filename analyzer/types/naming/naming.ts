// Gives each type that needs a name one that no other has: from its class, its hint, or the place where it is used.
import { basename } from 'node:path';
import { isPlainFunction } from '../algebra/build.js';
import { childrenOf, classIdentityOf, freeVariables, reachable, THIS_NAME } from '../algebra/graph.js';
import type { Origin, Type, Variable } from '../algebra/model.js';
import { selectNamed } from './select-named.js';
import { isTypeName, pascalCase } from './words.js';

interface NamedRoot {
  type: Type;
  /** The name of the function, variable or export that has this type. */
  hint: string;
  /** It is written out where it is declared, as a function is. */
  isSpelled?: boolean;
}

export interface TypeName {
  name: string;
  /** The variables that the type takes from around it. */
  parameters: Variable[];
}

export type TypeNames = ReadonlyMap<Type, TypeName>;

/** Globals that a reader would take a type of the same name for. A class may still have one of these names. */
const FAMILIAR = `Array Boolean Buffer Date Error Function Iterable Iterator Map Number Object Omit Partial Pick Promise
  Readonly Record RegExp Required Set String`.split(/\s+/);

/** A word for a type, from the way to it, and a word for what holds it. */
interface Context {
  word: string;
  owner: string;
}

/** Words that say nothing of a value, among them those that stand in for the names of parameters. */
const BLAND = /^(?:.{1,2}|Arg|Args|Obj|Val|Value|Other|This|Self|That)$/;

/** `Type` and `Type` make no name, and nor do `OwnerDocument` and `DocumentElement`. */
function stutters(name: string): boolean {
  const words = name.split(/(?<=[^\p{Lu}])(?=\p{Lu})/u);
  return new Set(words).size < words.length;
}

function singular(word: string): string {
  if (/[^aeiou]ies$/.test(word)) return word.replace(/ies$/, 'y');
  if (/(ss|x|ch|sh)es$/.test(word)) return word.slice(0, -2);
  if (/[Cc]hildren$/.test(word)) return word.slice(0, -3);
  return /.[^sui]s$/.test(word) ? word.slice(0, -1) : word.replace(/(Item)?$/, 'Item');
}

/** `createParser` makes a `Parser`. */
function resultWord(word: string): string {
  return /^(?:Create|Make|Build|New|Get|To)(\p{Lu}.*)/u.exec(word)?.[1] ?? word.replace(/(Result)?$/, 'Result');
}

const wordFor = (name: string): string => (/^e(?:v|vt)?$/.test(name) ? 'EventLike' : pascalCase(name));

/** A parameter with a bland name is called after its function. */
function parameterWord(name: string, owner: string): string {
  const word = wordFor(name);
  return BLAND.test(word) ? `${owner}Input` : word;
}

function ownWord(type: Type): string {
  const identity = classIdentityOf(type);
  const word = pascalCase(identity?.name ?? (type as Origin).hint ?? '');
  if (!identity && BLAND.test(word)) return '';
  return identity || isPlainFunction(type) ? word : (/^(?:Create|Make)(\p{Lu}.*)/u.exec(word)?.[1] ?? word);
}

function contextsOf(roots: readonly NamedRoot[]): Map<Type, Context> {
  const contexts = new Map<Type, Context>();
  const offer = (type: Type | undefined, word: string, owner: string): void => {
    if (type && !contexts.has(type)) contexts.set(type, { word: word || owner, owner });
  };
  for (const { type, hint } of roots) offer(type, wordFor(hint), '');
  for (const [type, context] of contexts) {
    const word = ownWord(type) || context.word;
    if (type.kind === 'array') offer(type.element, singular(word), context.owner);
    if (type.kind === 'object') {
      for (const [key, member] of type.members) offer(member.type, pascalCase(key), word);
      for (const { params, returns } of [...type.calls, ...type.constructs]) {
        for (const param of params) offer(param.type, parameterWord(param.name, word), word);
        offer(returns, resultWord(word), context.owner);
      }
      offer(type.stringIndex ?? type.numberIndex, singular(word), context.owner);
    }
    for (const child of childrenOf(type)) offer(child, word, context.owner);
  }
  return contexts;
}

/** A, B, …, Z, AA, AB, … */
function letters(count: number): string {
  return (count >= 26 ? letters(Math.floor(count / 26) - 1) : '') + String.fromCharCode(65 + (count % 26));
}

function preferredName(type: Type, { word }: Context): string {
  if (type.kind === 'object' && type.instanceOf && isTypeName(type.instanceOf.name)) return type.instanceOf.name;
  const name = ownWord(type) || word || (isPlainFunction(type) ? 'Callback' : 'Value');
  return type.kind === 'object' && type.constructorOf ? `${name}Constructor` : name;
}

/** Names that say how this type differs from another that wanted the same one. */
function qualifiedNames(type: Type, name: string, { word, owner }: Context): string[] {
  const object = type.kind === 'object' ? type : undefined;
  const members = [...(object?.members ?? [])];
  const tags = members.flatMap(([, { type: it }]) => (it.kind === 'literal' ? [String(it.value)] : []));
  const file = (object?.instanceOf ?? object?.constructorOf ?? (type as Origin)).file ?? '';
  const fileWord = basename(file).replace(/\..*|^index\b/g, '');
  const prefixes = object?.instanceOf ? [fileWord] : [...tags.slice(0, 1), owner, word, fileWord];
  const usable = prefixes.map(pascalCase).filter((prefix) => prefix && !name.includes(prefix));
  const keys = members.slice(-3).map(([key]) => pascalCase(key));
  const withKeys = keys.filter(Boolean).map((key) => `${name}With${key}`);
  const all = [...usable.map((prefix) => prefix + name), `${name}Type`, ...withKeys.reverse(), `Other${name}`];
  return all.filter((candidate) => !candidate.endsWith('TypeType') && (stutters(name) || !stutters(candidate)));
}

/** The roots must come from one call of `simplify` or `minimise`. Only a class may take one of the `reserved` names. */
export function nameTypes(roots: readonly NamedRoot[], reserved: Iterable<string> = []): TypeNames {
  const types = roots.map(({ type }) => type);
  const nodes = reachable(types);
  const free = freeVariables(nodes);
  const contexts = contextsOf(roots);
  const selected = selectNamed(
    roots.flatMap(({ type, isSpelled }) => (isSpelled ? [] : type)),
    nodes,
    free,
  );

  const taken = new Set(['Symbol']);
  for (const node of nodes) {
    if (node.kind === 'variable') taken.add(node.name);
    if (node.kind === 'reference') taken.add(node.name.replace(/^typeof |^import\(.*?\)\./g, '').split('.')[0]);
  }
  const names = new Map<Type, TypeName>();
  const counts = new Map<string, number>();
  function assign(type: Type): void {
    const context = contexts.get(type) as Context;
    const wanted = preferredName(type, context);
    const isFree = (candidate: string): boolean => isTypeName(candidate) && !taken.has(candidate);
    let name = isFree(wanted) ? wanted : qualifiedNames(type, wanted, context).find(isFree);
    while (name === undefined || !isFree(name)) {
      counts.set(wanted, (counts.get(wanted) ?? 0) + 1);
      name = wanted + letters(counts.get(wanted) as number);
    }
    taken.add(name);
    const around = [...(free.get(type)?.values() ?? [])].filter((variable) => variable.name !== THIS_NAME);
    const parameters = (type.kind === 'object' && type.typeParameters) || around;
    names.set(type, { name, parameters });
  }

  const ordered = [...nodes].filter((type) => selected.has(type));
  for (const type of ordered) if (type.kind === 'object' && type.instanceOf) assign(type);
  for (const name of [...FAMILIAR, ...reserved]) taken.add(name);
  // Where several functions have options, each set is called after its function.
  if (ordered.filter((type) => !names.has(type) && ownWord(type) === 'Options').length > 1) taken.add('Options');
  for (const type of ordered) if (!names.has(type) && ownWord(type)) assign(type);
  for (const type of ordered) if (!names.has(type)) assign(type);
  return new Map(ordered.map((type) => [type, names.get(type) as TypeName]));
}
