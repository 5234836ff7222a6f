// Writes inferred types as text, and sees to it that each file has the named types that its text mentions.
import { ts } from 'ts-morph';
import { isPlainFunction } from '../../../analyzer/types/algebra/build.js';
import { defineType, scopeWithin, withLegalBase } from '../../../analyzer/types/naming/definitions.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import type { TypeName } from '../../../analyzer/types/naming/naming.js';
import { Printer, TOP_LEVEL, type Scope } from '../../../analyzer/types/naming/print.js';
import type { TypeQueries } from '../../../analyzer/types/queries.js';
import { importedClass, symbolNamed } from './classes.js';
import type { KnownClass, Names } from './names.js';
import type { Definition, Notation } from './notation.js';
import type { Unit, Compilation } from './compilation.js';

const STRING_OR_WORD =
  /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\/\*\*[^]*?\*\/|(?<![.\w$])[\p{ID_Start}$_][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\??[:(])/gu;

/** `unknown` and `never` would make an error of every use, in code that has no tests for them. */
export function loosened(text: string): string {
  return text.replace(STRING_OR_WORD, (word) => (word === 'unknown' || word === 'never' ? 'any' : word));
}

export class Vocabulary {
  readonly printer: Printer;
  private readonly byName: Names['meanings'];
  /** Where each name was first defined. */
  private readonly homes = new Map<string, Unit>();
  private readonly available = new Map<Unit, Set<string>>();
  private wanted = new Map<Unit, Set<string>>();
  private shared: Unit | undefined;

  private readonly classes: Names['classes'];

  /** `sharedFile` makes the file for types that several files need. Without it they live with their first user. */
  constructor(
    private readonly types: TypeQueries,
    private readonly compilation: Compilation,
    private readonly notation: Notation,
    { names, classes, meanings }: Names,
    private readonly sharedFile?: () => Unit,
  ) {
    this.classes = classes;
    this.byName = meanings;
    this.printer = new Printer(names);
  }

  /** The text of a type, for use at a node. */
  write(type: Type, at: ts.Node, variables: readonly string[] = []): string {
    return loosened(this.printer.type(type, this.scopeAt(at, variables)));
  }

  scopeAt(at: ts.Node, added: readonly string[] = []): Scope {
    const variables = new Set(added);
    for (let node = at; node; node = node.parent) {
      if (!ts.isFunctionLike(node)) continue;
      for (const { name } of ts.getEffectiveTypeParameterDeclarations(node)) variables.add(name.text);
    }
    return { ...TOP_LEVEL, variables };
  }

  isClass(name: string): boolean {
    return this.classes.has(name);
  }

  /** Whether the file of a node has, or is about to get, an inferred type of this name. */
  defines(name: string, at: ts.Node): boolean {
    const unit = this.compilation.unitOf(at);
    return Boolean(this.available.get(unit)?.has(name) || this.wanted.get(unit)?.has(name));
  }

  /** Keeps an inferred type of this name out of a file that defines the name itself. */
  reserve(name: string, at: ts.Node): void {
    const unit = this.compilation.unitOf(at);
    this.available.set(unit, (this.available.get(unit) ?? new Set<string>()).add(name));
  }

  /** Gives the file of a node the name of another file's class, if it is one. */
  importsClass(name: string, at: ts.Node): boolean {
    const known = this.classes.get(name);
    return Boolean(known && this.aliasOf(this.compilation.unitOf(at), known) && this.use(name, at));
  }

  /** Notes that a text goes into the file of a node, and gives it back. */
  use(text: string, at: ts.Node): string {
    const unit = this.compilation.unitOf(at);
    const names = this.wanted.get(unit) ?? new Set();
    this.wanted.set(unit, names);
    for (const name of this.namesIn(text)) names.add(name);
    return text;
  }

  /** Defines or imports what this pass has used. */
  flush(): void {
    const { wanted } = this;
    this.wanted = new Map();
    this.chooseHomes(wanted);
    const plans = new Map<Unit, { imports: Map<Unit, string[]>; definitions: Definition[] }>();
    const work = [...wanted].flatMap(([unit, names]) => [...names].map((name) => ({ unit, name })));
    for (const { unit, name } of work) {
      const available = this.available.get(unit) ?? new Set();
      if (available.has(name)) continue;
      this.available.set(unit, available.add(name));
      const known = this.classes.get(name);
      if (known && this.sees(unit, name, known)) continue;
      const plan = plans.get(unit) ?? { imports: new Map<Unit, string[]>(), definitions: [] };
      plans.set(unit, plan);
      const alias = known && this.aliasOf(unit, known);
      const home = this.homes.get(name) ?? unit;
      if (alias) {
        plan.definitions.push({ name, typeParameters: [], statement: [`type ${name} = ${alias};`], body: [alias] });
      } else if (home !== unit && this.canImport(unit, home)) {
        plan.imports.set(home, [...(plan.imports.get(home) ?? []), name]);
        work.push({ unit: home, name });
      } else {
        const definition = this.define(name);
        plan.definitions.push(definition);
        for (const other of this.namesIn(definition.body.join('\n'))) work.push({ unit, name: other });
      }
    }
    for (const [unit, { imports, definitions }] of plans) this.notation.declare(unit, imports, definitions);
  }

  private chooseHomes(wanted: ReadonlyMap<Unit, Set<string>>): void {
    const fresh = new Map<string, Unit>();
    for (const [unit, direct] of wanted) {
      const names = new Set(direct);
      for (const name of names) {
        const known = this.classes.get(name);
        if (this.homes.has(name) || (known && (this.sees(unit, name, known) || this.aliasOf(unit, known)))) continue;
        const first = fresh.get(name);
        fresh.set(name, first && this.sharedFile ? (this.shared ??= this.sharedFile()) : (first ?? unit));
        for (const other of this.namesIn(this.define(name).body.join('\n'))) names.add(other);
      }
    }
    for (const [name, home] of fresh) this.homes.set(name, home);
  }

  /** A TypeScript file would gain an export by offering a type, and a CommonJS file cannot import an ES module. */
  private canImport(unit: Unit, home: Unit): boolean {
    if (this.sharedFile) return home === this.shared;
    return home.format === 'esm' ? unit.format === 'esm' : /\bexports\b/.test(home.draft.text);
  }

  private sees(unit: Unit, name: string, known: KnownClass): boolean {
    if (unit === known.unit) return name === known.name;
    return unit.source !== undefined && symbolNamed(this.compilation, unit, name) !== undefined;
  }

  private aliasOf(unit: Unit, known: KnownClass): string | undefined {
    return importedClass(this.compilation, unit, known.unit, known.name);
  }

  private namesIn(text: string): string[] {
    return (text.match(STRING_OR_WORD) ?? []).filter((word) => this.byName.has(word));
  }

  define(name: string): Definition {
    const { printer } = this;
    const type = this.byName.get(name) as Type;
    const named = printer.names.get(type) as TypeName;
    const scope = { ...scopeWithin(named), self: scopeWithin(named).owner };
    const lines = (text: string[]): string[] => loosened(text.join('\n')).split('\n');
    const head = {
      name,
      typeParameters: named.parameters.map((it) => it.name),
      statement: lines(defineType(printer, type, '', this.types.declared)),
    };
    if (type.kind !== 'object' || isPlainFunction(type)) return { ...head, body: lines([printer.body(type, scope)]) };
    const object = withLegalBase(type, this.types.declared);
    const members = printer.memberLines(object, scope).filter((line) => !/^(\/\*\*| \*)/.test(line));
    const start = object.base ? `${printer.type(object.base, scope)} & {` : '{';
    return { ...head, body: lines([start, ...members.map((line) => `  ${line}`), '}']) };
  }
}
