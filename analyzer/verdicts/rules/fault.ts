// What a rule reports. Faults with one cause become one finding.
import type { Solver } from '../../solver/index.js';
import type { Span, SsaModule } from '../../ssa/form.js';
import type { Form } from '../form/index.js';
import type { Severity, TraceStep } from '../model.js';
import type { Sign } from '../score.js';
import { Allowance } from '../traces/allowance.js';
import { Tracer } from '../traces/tracer.js';
import type { Spellings } from './spellings.js';
import type { Rule } from './table.js';

export interface Fault {
  readonly rule: Rule;
  readonly severity: Severity;
  readonly module: SsaModule;
  readonly span: Span;
  readonly message: string;
  /** They say whether it is a finding or a risk. A fault without them is always a finding. */
  readonly signs?: readonly Sign[];
  /** Why it may happen, for the message of a risk. */
  readonly reason?: () => string;
  /** A key: faults with the same one are grouped. It has nothing to do with the `Cause` of unproven checks. */
  readonly cause?: string;
  /** The lowest leads its group: the fault behind the fewest tests, and then the nearest to the cause. */
  readonly rank?: number;
  /** Worked out only for the fault that leads its group. */
  readonly trace?: () => TraceStep[];
  /** Where it shows, if `span` is where it must be mended. */
  readonly shows?: { readonly module: SsaModule; readonly span: Span };
}

/** The fault of a place that uses a bad value. `fact` is how the message starts: "item may be undefined". */
export type Use = Fault & { readonly fact: string };

/** What the rules look at: the solve in which outside code keeps to the contract. */
export interface Scene {
  readonly solver: Solver;
  readonly tracer: Tracer;
  /** It stays off the heap. */
  readonly nearTracer: Tracer;
  readonly allowance: Allowance;
  readonly spellings: Spellings;
  readonly form: Form;
}

/** The same program in another solve. */
export const sceneOn = (solver: Solver, { spellings, form }: Pick<Scene, 'spellings' | 'form'>): Scene => ({
  solver,
  tracer: new Tracer(solver),
  nearTracer: new Tracer(solver, true),
  allowance: new Allowance(solver.program),
  spellings,
  form,
});

export const causeAt = (label: string, { file }: SsaModule, { start, end }: Span): string =>
  `${label} ${file.id} ${start} ${end}`;
