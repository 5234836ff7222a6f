// The results of an analysis. ../report.ts picks from these records what `check --format json` prints.
import type { Gap, Range } from '../project/model.js';
import type { ValueKind } from '../project/observed.js';

export type { Shape, ValueKind } from '../project/observed.js';

/** `line` and `column` count from 1; `range` is in UTF-16 offsets. */
export interface Place {
  file: string;
  range: Range;
  line: number;
  column: number;
}

export type Verdict = 'safe' | 'contract' | 'unproven' | 'warning' | 'error' | 'dead';

/** The comment on each kind names the operand, whose range is the site's. */
export type SiteKind =
  /** The object of a member read, write or delete, unless `?.` follows it. */
  | 'property'
  /** The callee of a call or a tagged template. After `?.` only a value that is not nullish is checked. */
  | 'call'
  /** The callee of `new`. */
  | 'construct'
  /** The right side of `for…of`, the argument of a spread or `yield*`, or the value given to an array pattern. */
  | 'iterate'
  /** The value given to an object pattern. Where no expression gives it (a parameter, a nested pattern), the pattern. */
  | 'destructure'
  /** The right side of `in`. */
  | 'in'
  /** The right side of `instanceof`. */
  | 'instanceof'
  /** The private name in `a.#b`. */
  | 'brand'
  /** The `const` or imported name that is assigned to. */
  | 'assign'
  // The kinds below stand at nearly every name, operator and call, so they are listed only where a value can be traced
  // that fails them.
  /** A name that nothing declares. */
  | 'name'
  /** A `let`, `const` or `class` name that is used before its declaration has run. */
  | 'initialized'
  /** The whole operation that mixes a BigInt with a number. */
  | 'bigint'
  /** The callee, a class, of a call without `new`. */
  | 'class-call'
  /** The argument that a built-in rejects. */
  | 'argument'
  /** The property that strict code assigns to, where it has only a getter, or its object is frozen or a primitive. */
  | 'write';

export interface Site extends Place {
  kind: SiteKind;
  verdict: Verdict;
}

export interface Guard extends Place {
  test: 'truthy' | 'nullish';
  outcome: boolean;
  /** False where the proof rests on the environment or on a declaration. */
  removable: boolean;
  /** Why it always goes that way: "n is always a number". */
  reason: string;
}

/** A call of an assertion helper that always passes. */
export interface Assertion extends Omit<Guard, 'test'> {
  test: 'assertion';
}

/** `type` is written for people and may rest on usage. `kinds` is a proof. */
export interface TypeAndKinds {
  type: string;
  kinds: ValueKind[];
}

export interface FunctionReport extends Place {
  name: string;
  signature: string;
  params: (TypeAndKinds & { name: string })[];
  returns: TypeAndKinds;
}

/** The `safe`, `dead` and `error` sites, the outcomes of guards, and the kinds of functions. Other fields say nothing. */
export interface Proofs {
  sites: readonly Site[];
  guards: readonly Guard[];
  functions: readonly FunctionReport[];
}

export type Severity = 'error' | 'warning';

export interface TraceStep extends Place {
  message: string;
}

export interface Finding extends Place {
  rule: string;
  severity: Severity;
  message: string;
  /** From where the value is made to where it fails. */
  trace: TraceStep[];
  /** The other places that fail for the same cause. */
  related?: Place[];
}

export interface Limit extends Place {
  reason: string;
}

/** One place where knowledge was lost, with the unproven sites that it costs. */
export interface Cause extends Place {
  reason: string;
  /** What would restore the knowledge. */
  remedy: string;
  sites: Site[];
}

/** The way of one offending value to a site. */
export interface Route {
  /** `undefined`, `null`, `unknown`, a class name. */
  value: string;
  trace: TraceStep[];
  remedy?: string;
}

export interface Explanation extends Place {
  type: string;
  sites: { site: Site; routes: Route[] }[];
}

/** An operand that JavaScript converts without complaint, and that is not proved to be other than undefined. */
export interface SilentSite extends Place {
  kind: 'arithmetic' | 'text';
}

export type ConditionKind = 'pre' | 'post' | 'invariant';

/** A stated condition that is not proved. Its place is a call, a function, or a class that has no constructor. */
export interface ConditionCheck extends Place {
  kind: ConditionKind;
  /** The expression, on one line. */
  code: string;
  /** "@pre n >= 0 of fact". */
  description: string;
  /** The parameters that it mentions. For a call they keep their positions, with an empty name for each of the others. */
  parameters: string[];
}

/** What a public function asks of one argument, or of one member of it. Its place is the parameter. */
export interface BoundaryCheck extends Place {
  kind: 'boundary';
  /** "the caller of pad to pass text (argument 1) as a string". */
  description: string;
  parameter: string;
  member: string | undefined;
  kinds: ValueKind[];
}

export interface Boundary {
  checks: readonly BoundaryCheck[];
  /** How many functions outside code can call. */
  publicFunctions: number;
  /** The `contract` sites that cannot fail once those checks have passed. */
  settled: ReadonlySet<Site>;
}

/** An expression or a declared name, with its type in TypeScript notation. */
export interface TypedRange {
  range: Range;
  type: string;
}

/** What the analysis did not see, and what that costs. */
export interface Unseen {
  /** The costliest first. `checks` counts the unproven checks on values that come straight from there. */
  gaps: { kind: Gap['kind']; name: string; checks: number }[];
  /** The one command that would help most. */
  advice?: { command: string; checks: number };
  /** Why no check is reached, if none is. */
  allDead?: string;
}
