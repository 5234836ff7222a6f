// What a rule reports. Faults with one cause become one finding.
import type { Solver } from '../../solver/index.js';
import type { Span, SsaModule } from '../../ssa/form.js';
import type { Severity, TraceStep } from '../model.js';
import type { Tracer } from '../traces/tracer.js';
import type { Spellings } from './spellings.js';
import type { Rule } from './table.js';

export interface Fault {
  readonly rule: Rule;
  readonly severity: Severity;
  readonly module: SsaModule;
  readonly span: Span;
  readonly message: string;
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
  readonly spellings: Spellings;
}

export const causeAt = (label: string, { file }: SsaModule, { start, end }: Span): string =>
  `${label} ${file.id} ${start} ${end}`;
