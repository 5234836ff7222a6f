// The types of all the functions, classes, variables and expressions of a project, simplified and named together.
import { clauseOf } from '../clauses/clause.js';
import type { Range, SourceFile } from '../project/model.js';
import { B, goalsOf, NOTHING, union, unionOf, type Value } from '../solver/index.js';
import type { Span, SsaFunction, SsaModule } from '../ssa/form.js';
import { functionOf, objectOf } from './algebra/build.js';
import type { DeclaredTypes } from './algebra/from-declared.js';
import { asObject } from './algebra/graph.js';
import type { ObjectType, Signature, Type } from './algebra/model.js';
import { simplify } from './algebra/simplify.js';
import { nameTypes, type TypeNames } from './naming/naming.js';
import { Printer } from './naming/print.js';
import type { ClassTyping, FunctionTyping, TypeQueries } from './queries.js';
import { fieldsOf, instanceType, staticType } from './read/classes.js';
import { overloadsOf, signatureOf } from './read/functions.js';
import { memberNameOf } from './read/members.js';
import type { ModuleType } from './read/module-type.js';
import { readModules } from './read/modules.js';
import { Reader, type TypedSolve } from './read/reader.js';
import { classAtomOf } from './read/stated.js';
import { shortName } from './usage/nominal-types.js';

interface Root {
  readonly hint: string;
  readonly make: () => Type;
  type?: Type;
}

type Table<Entry> = Map<string, Map<string, Entry>>;

/** These atoms have the span of an expression, and its value. */
const EXPRESSIONS =
  /^(?:object|array|regexp|closure|class|load|loadSuper|unary|typeof|binary|instanceof|template|call|await|yield|has|importLater)$/;

function enter<Entry>(table: Table<Entry>, { file }: SsaModule, { start, end }: Span, entry: Entry): void {
  const entries = table.get(file.name) ?? new Map<string, Entry>();
  table.set(file.name, entries.set(`${start},${end}`, entry));
}

const signaturesIn = (root: Root): Signature[] => asObject(root.type)?.calls ?? [];

export class ProjectTypes implements TypeQueries {
  readonly declared: DeclaredTypes;
  private readonly reader: Reader;
  private named: TypeNames | undefined;
  private readonly roots: Root[] = [];
  private readonly valueRoots = new Map<string, Root>();
  private readonly functions: Table<{ whole: Root; overloads: Root }> = new Map();
  private readonly classes: Table<{ instance: Root; fields: Root; statics: Root }> = new Map();
  private readonly variables: Table<Root> = new Map();
  private readonly expressions: Table<Root> = new Map();

  constructor(
    private readonly solve: TypedSolve,
    private readonly own: readonly SsaModule[],
    /** Only functions and classes are read, and no variable or expression. */
    private readonly onlySignatures = false,
  ) {
    this.declared = solve.declared;
    this.reader = new Reader(solve, false);
  }

  get names(): TypeNames {
    return (this.named ??= this.readAll());
  }

  /** Whether the budget has cut short what has been read so far. */
  get isCoarse(): boolean {
    return this.reader.isCoarse;
  }

  /** The tables are filled when first asked, since declaration files need none of them. */
  private find<Entry>(table: Table<Entry>, file: string): Map<string, Entry> | undefined {
    this.named ??= this.readAll();
    return table.get(file);
  }

  private readAll(): TypeNames {
    const { solve, own } = this;
    const running = own.flatMap(({ functions }) => functions).filter((code) => goalsOf(solve.solver, code).length > 0);
    for (const code of running) this.addFunction(code);
    if (!this.onlySignatures) {
      for (const module of own) this.addVariables(module);
      for (const code of running) this.addExpressions(code);
    }
    const types = simplify(this.reader.read(this.roots.map(({ make }) => make)), this.declared);
    this.roots.forEach((root, index) => (root.type = types[index]));
    return nameTypes(this.roots.map(({ hint }, index) => ({ type: types[index], hint })));
  }

  functionAt(file: string, range: Range): FunctionTyping | undefined {
    const found = this.find(this.functions, file)?.get(range.join());
    return found && { signature: signaturesIn(found.whole)[0], overloads: signaturesIn(found.overloads) };
  }

  variableAt(file: string, range: Range): Type | undefined {
    return this.find(this.variables, file)?.get(range.join())?.type;
  }

  expressionAt(file: string, range: Range): Type | undefined {
    return this.find(this.expressions, file)?.get(range.join())?.type;
  }

  /** The expressions and declared names of a file, in order. */
  typedIn(file: string): { range: Range; type: string }[] {
    const printer = new Printer(this.names);
    return [...(this.find(this.expressions, file) ?? [])]
      .map(([key, root]) => ({ range: key.split(',').map(Number) as Range, type: printer.type(root.type as Type) }))
      .sort((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1]);
  }

  classAt(file: string, range: Range): ClassTyping | undefined {
    const found = this.find(this.classes, file)?.get(range.join());
    if (!found) return undefined;
    const [fields, statics] = [found.fields, found.statics].map(({ type }) => asObject(type) as ObjectType);
    return { instance: found.instance.type as Type, fields: fields.members, statics };
  }

  get usageFiles(): SourceFile[] {
    return this.solve.solver.program.project.files.filter(({ role }) => role === 'usage');
  }

  modules(): ModuleType[] {
    return readModules(this.solve, this.own);
  }

  private root(hint: string, make: () => Type): Root {
    const root = { hint, make };
    this.roots.push(root);
    return root;
  }

  /** Values that differ only in their literals have one type. */
  private valueRoot(value: Value, hint: string): Root {
    const key = `${value.all} ${value.bits & B.OBJECTS} ${value.objects.map(({ id }) => id).join()}`;
    const root = this.valueRoots.get(key) ?? this.root(hint, () => this.reader.value(value));
    this.valueRoots.set(key, root);
    return root;
  }

  private addFunction(code: SsaFunction): void {
    const { reader } = this;
    const hint = shortName(code);
    const found = reader.classes.all.get(code);
    if (code.written) {
      const goals = goalsOf(this.solve.solver, code);
      const usesThis = code.kind === 'function' && !found && clauseOf(code).usesReceiver;
      const whole = this.root(hint, () => {
        const signature = signatureOf(reader, code);
        const receivers = usesThis ? unionOf(goals.map(({ receiver }) => receiver.value)) : undefined;
        return functionOf({ ...signature, receiver: signature.receiver ?? (receivers && reader.content(receivers)) });
      });
      const overloads = this.root(hint, () => functionOf(...overloadsOf(reader, code)));
      enter(this.functions, code.module, code, { whole, overloads });
    }
    if (!found) return;
    const spellPrivate = (key: string | symbol): string | undefined =>
      typeof key === 'symbol' && key.description?.[0] === '#' ? key.description : memberNameOf(key);
    enter(this.classes, code.module, classAtomOf(code) ?? code, {
      instance: this.root(hint, () => instanceType(reader, code)),
      fields: this.root(`${hint}Fields`, () => objectOf(fieldsOf(reader, found, spellPrivate))),
      statics: this.root(hint, () => staticType(reader, code)),
    });
  }

  private addVariables(module: SsaModule): void {
    const values = new Map<number | undefined, Value>();
    const mentions = module.functions.flatMap((code) =>
      code.mentions.map((it) => ({ ...it, held: this.reader.valueAt(code, it.value) })),
    );
    for (const { variable, held, value, declares } of mentions) {
      // A variable that starts without a value is undefined only if something reads it so.
      if (!declares || value.op.kind !== 'unset') values.set(variable, union(values.get(variable) ?? NOTHING, held));
    }
    for (const mention of mentions) {
      const { variable, held, declares, value } = mention;
      const name = module.file.text.slice(mention.start, mention.end);
      const all = variable === undefined ? held : (values.get(variable) ?? NOTHING);
      const shown = declares && value.op.kind === 'unset' ? all : held;
      if (declares && all !== NOTHING) enter(this.variables, module, mention, this.valueRoot(all, name));
      if (shown !== NOTHING) enter(this.expressions, module, mention, this.valueRoot(shown, name));
    }
  }

  private addExpressions(code: SsaFunction): void {
    const { module } = code;
    const taken = new Set(code.mentions.map(({ start, end }) => `${start},${end}`));
    // Of the atoms with one span, the last gives the expression's value.
    for (const atom of clauseOf(code).atoms.toReversed()) {
      const key = `${atom.start},${atom.end}`;
      if (taken.has(key) || !EXPRESSIONS.test(atom.op.kind)) continue;
      const value = this.reader.valueAt(code, atom);
      taken.add(key);
      if (value !== NOTHING) enter(this.expressions, module, atom, this.valueRoot(value, ''));
    }
  }
}
