// A fault of ours in one phase loses only that phase's part of the report.
import { causeOf, UserError } from '../project/errors.js';

export type Phase = 'verdicts' | 'contracts' | 'findings' | 'risks' | 'guards' | 'signatures' | 'causes' | 'limits';

const LOST: Record<Phase, string> = {
  verdicts: 'every check counts as unproven',
  contracts: 'no check has the verdict contract',
  findings: 'the findings are missing',
  risks: 'the risks are missing',
  guards: 'the guards are missing',
  signatures: 'the signatures are unknown',
  causes: 'the causes of unproven checks are missing',
  limits: 'the other limits are missing',
};

export class Phases {
  /** For each phase that has failed, a message that says why and what is lost. */
  readonly failures = new Map<Phase, string>();
  /** For each phase that has spent its budget, a message that says what is coarser. */
  readonly shortfalls = new Map<Phase, string>();

  constructor(private readonly onFailure?: (message: string) => void) {}

  noteCoarse(phase: Phase, message: string): void {
    this.shortfalls.set(phase, message);
  }

  attempt<Result>(phase: Phase, work: () => Result, fallback: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (process.env.SOFTTYPE_DEBUG || error instanceof UserError) throw error;
      const message = `internal failure (${causeOf(error)}), so ${LOST[phase]}`;
      if (!this.failures.has(phase)) this.onFailure?.(message);
      this.failures.set(phase, message);
      return fallback();
    }
  }
}
