// SSA form: functions of blocks of instructions. An instruction is also the value that it defines.
import type { ImportStyle, SourceFile } from '../project/model.js';
import type { Operation } from './operations.js';

/** A property's name. Private names and the solver's own slots are symbols that no program can spell. */
export type Key = string | symbol;

export interface Span {
  readonly start: number;
  readonly end: number;
}

export class Instruction<O extends Operation = Operation> implements Span {
  /** The value of which this is a narrowed version, or itself. Versions with one root are the same run-time value. */
  root: Instruction = this;
  /** Known without solving to be neither null nor undefined, so that no filter needs to say it again. */
  present = false;
  /** The instructions that read this one. Filled when the function becomes a clause. */
  users: Instruction[] | undefined = undefined;
  /** The same as `op.kind`, and quicker to read, since operations have many shapes. */
  readonly kind: O['kind'];

  constructor(
    /** The position in the function's code, or -1 once it has been dropped as unused. */
    public id: number,
    readonly op: O,
    public inputs: Instruction[],
    readonly block: Block,
    readonly start: number,
    readonly end: number,
  ) {
    this.kind = op.kind;
  }
}

type OperationOf<K, O = Operation> = O extends { kind: infer Kinds }
  ? K extends Kinds
    ? O & { kind: K }
    : never
  : never;

export type InstructionOf<K extends Operation['kind']> = Instruction<Operation & OperationOf<K>>;

/** An instruction on which a `switch` by `kind` narrows `op`. */
export type AnyInstruction = { [K in Operation['kind']]: InstructionOf<K> }[Operation['kind']];

export function is<K extends Operation['kind']>(instruction: Instruction, kind: K): instruction is InstructionOf<K> {
  return instruction.kind === kind;
}

/** Blocks stand in the code in an order in which only a loop's back edge leads to an earlier one. */
export class Block {
  /** The positions of its first instruction and its terminator. */
  first = -1;
  last = -1;
  predecessors: Block[] = [];
  /** Where an exception from any of its instructions goes, inside the function. */
  handler: Block | undefined = undefined;
  isHandler = false;
  inLoop = false;
}

/** A variable that closures share. Each activation of its owner has a heap cell for it. */
export interface Cell {
  readonly name: string;
  readonly owner: SsaFunction;
  /** Reading it too early throws. */
  readonly lexical: boolean;
}

export type CheckKind =
  'property' | 'call' | 'construct' | 'iterate' | 'destructure' | 'in' | 'instanceof' | 'brand' | 'assign';

/** A position is that of the next instruction: what stands there is reached when that instruction is. */
export interface Check extends Span {
  readonly kind: CheckKind;
  readonly operand: Instruction;
  position: number;
}

/** One way out of a hand-written test: with a known outcome, or with a value that decides it. */
export interface Exit {
  position: number;
  readonly outcome: boolean | Instruction;
}

export interface Condition extends Span {
  /** For `default`, the outcome says whether the default value is used. */
  readonly test: 'truthy' | 'nullish' | 'default';
  readonly exits: Exit[];
  /** The value that is tested, where there is just one. */
  readonly subject: Instruction | undefined;
}

/** A name in the source, with the value that it has or gets there. */
export interface Mention extends Span {
  readonly value: Instruction;
  readonly declares: boolean;
  /** The same for all mentions of one variable. Undefined for a name that nothing declares. */
  readonly variable: number | undefined;
}

export interface Parameter extends Span {
  /** Undefined for a pattern. */
  readonly name: string | undefined;
  /** What the caller passes. */
  readonly passed: Instruction;
  /** What the body starts with, after the default. */
  readonly value: Instruction;
  readonly defaultValue: Instruction | undefined;
  readonly rest: boolean;
}

export interface Switch extends Span {
  readonly discriminant: Instruction;
  /** What is left of the discriminant when no case matches, for a switch without `default`. */
  readonly unmatched: Instruction;
  readonly cases: readonly Instruction[];
}

/** An `initializer` holds a class's field definitions or static blocks. */
export type FunctionKind =
  'module' | 'function' | 'arrow' | 'method' | 'getter' | 'setter' | 'constructor' | 'initializer';

export class SsaFunction implements Span {
  name = '';
  strict = false;
  isAsync = false;
  isGenerator = false;
  /** The constructor of a class that extends another. */
  derived = false;
  /** False for what the language supplies: a default constructor, an initializer, a module's body. */
  written = true;
  /** Some of its source is lowered more than once, as a `finally` block is. */
  hasCopies = false;
  /** Where a doc comment for it would end: the start of the statement or member that introduces it. */
  introducedAt = 0;
  code: Instruction[] = [];
  readonly blocks: Block[] = [];
  readonly parameters: Parameter[] = [];
  readonly checks: Check[] = [];
  readonly conditions: Condition[] = [];
  readonly mentions: Mention[] = [];
  readonly switches: Switch[] = [];
  /** The number of instructions here and in the functions nested in it. */
  weight = 0;

  constructor(
    readonly module: SsaModule,
    readonly parent: SsaFunction | undefined,
    readonly kind: FunctionKind,
    readonly start: number,
    readonly end: number,
  ) {}
}

export interface ImportedName extends Span {
  readonly specifier: string;
  /** `*` is the namespace. */
  readonly name: string;
}

type Export = { kind: 'local'; cell: Cell } | { kind: 'indirect'; from: ImportedName };

interface Request extends Span {
  readonly specifier: string;
  readonly style: ImportStyle;
}

interface Loss extends Span {
  readonly reason: string;
}

export class SsaModule {
  /** The first is the module's body. A JSON file, or one that does not parse, has none. */
  readonly functions: SsaFunction[] = [];
  readonly requests: Request[] = [];
  readonly imports: ImportedName[] = [];
  readonly exports = new Map<string, Export>();
  /** The specifiers of `export *`. */
  readonly reexported: string[] = [];
  /** Code whose effect no syntax shows: `eval` and `with`. */
  readonly losses: Loss[] = [];
  /** Why some of its functions could not be lowered. */
  readonly internalFailures: string[] = [];
  docComments: Span[] = [];
  /** It gives its value to an AMD loader's `define`. */
  isAmd = false;

  constructor(readonly file: SourceFile) {}
}
