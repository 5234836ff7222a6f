// Fits the names of the inferred types to the names that the files already have.
import { ts } from 'ts-morph';
import { primitive } from '../../../analyzer/types/algebra/build.js';
import { asObject } from '../../../analyzer/types/algebra/graph.js';
import type { ObjectType, Type } from '../../../analyzer/types/algebra/model.js';
import type { TypeName } from '../../../analyzer/types/naming/naming.js';
import type { TypeQueries } from '../../../analyzer/types/queries.js';
import type { Inferred } from './inferred.js';
import { descendants, hasBody, requiredBy, tagsOf } from './nodes.js';
import type { Notation } from './notation.js';
import { isDefinition } from './translate.js';
import type { Unit, Compilation } from './compilation.js';

/** A class that the compiler knows under this name, at the top of this file. */
export interface KnownClass {
  unit: Unit;
  name: string;
}

export interface Names {
  names: Map<Type, TypeName>;
  /** The type from which each name is defined. */
  meanings: Map<string, Type>;
  classes: Map<string, KnownClass>;
}

/** In TypeScript an ambient class can merge with a function, which `new` then accepts. */
export function mergesWithClass(node: ts.Node, form: Notation['form']): node is ts.FunctionDeclaration {
  if (form !== 'ts' || !ts.isFunctionDeclaration(node) || !ts.isSourceFile(node.parent)) return false;
  return !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Default);
}

/** The names that a type of ours would clash with, or be hidden by. In JavaScript a value's name can be a type too. */
function namesInUse(nodes: readonly ts.Node[], form: Notation['form']): Set<string> {
  const declares = (node: ts.Node): boolean =>
    ts.isClassLike(node) ||
    ts.isImportClause(node) ||
    ts.isImportSpecifier(node) ||
    ts.isNamespaceImport(node) ||
    ts.isImportEqualsDeclaration(node) ||
    (form === 'jsdoc' && (hasBody(node) || ts.isVariableDeclaration(node) || ts.isBindingElement(node)));
  const declared = nodes.filter(declares).flatMap((node) => (node as ts.NamedDeclaration).name?.getText() ?? []);
  // In TypeScript, these will be imports.
  const required = nodes
    .filter(ts.isVariableDeclaration)
    .filter(({ initializer }) => initializer && requiredBy(initializer))
    .map(({ name }) => name.getText());
  if (form === 'ts') return new Set([...declared, ...required]);
  const texts = nodes.filter(ts.isSourceFile).map(({ text }) => text);
  const tags = texts.flatMap((text) => [...text.matchAll(/@typedef\s*\{[^@]*?\}\s*([\w$]+)|@callback\s+([\w$]+)/g)]);
  return new Set([...declared, ...tags.map((match) => match[1] ?? match[2])]);
}

/** A function has no construct signature, so it can only be cast to a constructor type that can also be called. */
function callable(statics: ObjectType, instance: Type): ObjectType {
  const members = new Map(statics.members).set('prototype', { type: instance });
  const asCalls = statics.constructs.map((it) => ({ ...it, receiver: instance, returns: primitive('void') }));
  return { ...statics, members, calls: statics.calls.length > 0 ? statics.calls : asCalls };
}

export function chooseNames(
  types: TypeQueries,
  compilation: Compilation,
  inferred: Inferred,
  form: Notation['form'],
): Names {
  const nodes = compilation.files.flatMap((file) => descendants(file));
  const inUse = namesInUse(nodes, form);
  const chosen: Names = { names: new Map(), meanings: new Map(), classes: new Map() };
  const { names, meanings, classes } = chosen;

  function give(type: Type, wish: TypeName, suffix: string, isOwn = false, meaning = type): string {
    let { name } = wish;
    const clashes = (): boolean => meanings.has(name) || (inUse.has(name) && !(isOwn && name === wish.name));
    if (clashes()) name += suffix;
    for (let count = 2; clashes(); count++) name = `${wish.name}${suffix}${count}`;
    for (const it of [type, meaning]) names.set(it, { name, parameters: wish.parameters });
    meanings.set(name, meaning);
    return name;
  }

  for (const node of nodes) {
    const typing = ts.isClassLike(node) || hasBody(node) ? inferred.classOf(node) : undefined;
    const instance = asObject(typing?.instance);
    if (!typing || !instance || names.has(instance)) continue;
    const isClass = ts.isClassDeclaration(node) || mergesWithClass(node, form);
    const own = isClass ? node.name?.text : undefined;
    const wish = own ?? types.names.get(instance)?.name ?? 'Instance';
    const name = give(instance, { name: wish, parameters: [] }, 'Instance', own !== undefined);
    if (name === own && ts.isSourceFile(node.parent)) classes.set(name, { unit: compilation.unitOf(node), name });
    const statics = hasBody(node) ? callable(typing.statics, instance) : typing.statics;
    give(typing.statics, { name: `${wish}Constructor`, parameters: [] }, 'Type', false, statics);
  }
  // The author's own definition will be in the code, and stands for the type that the analysis read from it.
  const defined = form === 'ts' ? nodes.flatMap(tagsOf).filter(isDefinition) : [];
  for (const [type, named] of types.names) {
    if (names.has(type)) continue;
    const name = give(type, named, 'Type');
    const tag = defined.find((it) => it.name?.text === name);
    if (tag) classes.set(name, { unit: compilation.unitOf(tag), name });
  }
  return chosen;
}
