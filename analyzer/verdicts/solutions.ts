// The solves of one program. Each makes other assumptions, and is run only if a result needs it.
import type { Declarations } from '../builtins/declared/model.js';
import { StandardLibrary } from '../builtins/library.js';
import {
  CALLBACK,
  ESCAPED,
  goalsOf,
  newSolver,
  settle,
  solve,
  solveEverything,
  solveUncalled,
  uncalledIn,
  type Program,
  type Settings,
  type Solver,
} from '../solver/index.js';
import type { SsaFunction } from '../ssa/form.js';
import type { TypedSolve } from '../types/read/reader.js';
import { Knowledge } from '../types/usage/knowledge.js';
import { NominalTypes } from '../types/usage/nominal-types.js';
import { Signatures } from '../types/usage/signatures.js';
import { goOnAfterErrors } from './after-errors.js';
import { Budgets } from './budgets.js';
import { InferredContract } from './contract.js';
import type { Phases } from './phases.js';

export class Solutions {
  readonly budgets: Budgets;
  private proofSolver: Solver | Error | undefined;
  private chosenContract: Solver | undefined;
  private politeSolver: Solver | undefined;
  private contractSolver: Solver | undefined;
  private inferredContract: InferredContract | undefined;
  private typedSolve: TypedSolve | undefined;
  private portableSolver: Solver | undefined;

  constructor(
    readonly program: Program,
    readonly declarations: Declarations,
    private readonly open: boolean,
    readonly phases: Phases,
    private readonly onProgress?: (activity: string) => void,
  ) {
    this.budgets = new Budgets(program, open);
  }

  /** Assumes nothing of outside code. `safe`, `error`, `dead`, `kinds` and guards rest on this one alone. */
  get proof(): Solver {
    try {
      this.proofSolver ??= this.solve({ outside: 'hostile' });
    } catch (error) {
      // Each phase asks for it, and it would fail again.
      this.proofSolver = error as Error;
    }
    if (this.proofSolver instanceof Error) throw this.proofSolver;
    return this.proofSolver;
  }

  /** Whether any code outside the analysis gets at the program's values. If not, the proof is all there is to know. */
  get meetsOutside(): boolean {
    return (
      this.proof.outside.runs ||
      this.proof.outside.hasHandedOut ||
      (this.proof.library as StandardLibrary).wantsContract
    );
  }

  /** Outside code calls what it is given with unknown arguments, and changes nothing. Signatures are inferred from this one. */
  get polite(): Solver {
    if (!this.meetsOutside) return this.proof;
    if (!this.politeSolver) {
      const solver = this.withUncalled(this.solve({ outside: 'polite', gathersEvidence: true }));
      if (this.standsForContract(solver)) settle(solver);
      this.politeSolver = solver;
    }
    return this.politeSolver;
  }

  /** Outside code keeps to the signatures. `contract` verdicts and the findings rest on this one. */
  get contract(): Solver {
    const { proof } = this;
    const choose = (): Solver => (this.standsForContract(this.polite) ? this.polite : this.withSignatures);
    return (this.chosenContract ??= this.phases.attempt('contracts', choose, () => proof));
  }

  /** Where the budget is spent or the program is large, so much is merged that typed arguments would buy little. */
  private standsForContract(polite: Solver): boolean {
    return polite.budgetsSpent > 0 || this.budgets.isLarge;
  }

  private get withSignatures(): Solver {
    if (!this.meetsOutside) return this.proof;
    return (this.contractSolver ??= this.inferred.finish(
      this.withUncalled(this.solve({ outside: 'polite' }, this.inferred)),
    ));
  }

  /** Like the contract, but the usage files run too, and so does each function that nothing calls. Types are read off this one. */
  get typed(): TypedSolve {
    return (this.typedSolve ??= this.solveForTypes());
  }

  private solveForTypes(): TypedSolve {
    const hasUsage = this.program.modules.some(({ file }) => file.role === 'usage');
    const isWhole = (solver: Solver): boolean => !hasUsage && uncalledIn(solver).size === 0;
    const hasCallbacks = this.contract.heap.objects.some(({ flags, code }) => code && flags & CALLBACK);
    if (isWhole(this.contract) && !hasCallbacks) return this.inferred.typing(this.withSignatures);
    const earlier = hasUsage || !this.meetsOutside ? undefined : this.inferred.signatures;
    // In a large program, the few functions that nothing can call are not worth a solve for their evidence.
    const isEnough = isWhole(this.polite) || (this.budgets.isLarge && !hasUsage);
    const evidence = isEnough ? this.polite : solveEverything(this.solve({ outside: 'polite', gathersEvidence: true }));
    const contract = this.contractFrom(evidence, earlier);
    const solver = solveEverything(this.solve({ outside: 'polite', trustsGuesses: true }, contract));
    return contract.typing(contract.finish(solver));
  }

  /** Like the proof, but for any environment and whatever the declarations say, and with no code cut off by an error. */
  get portable(): Solver {
    return (this.portableSolver ??= goOnAfterErrors(this.solve({ outside: 'hostile', portable: true })));
  }

  /** A new solve that may be taken past errors. A large or costly program gets none, since it would double the time. */
  spare(): Solver | undefined {
    if (this.standsForContract(this.polite)) return undefined;
    return this.meetsOutside
      ? this.withUncalled(this.solve({ outside: 'polite' }))
      : this.solve({ outside: 'hostile' });
  }

  /** Like the proof, but for the program with checks on the kinds of these functions' arguments. */
  admitting(admitted: Settings['admitted']): Solver {
    return this.solve({ outside: 'hostile', admitted });
  }

  /** What escapes in the proof may be called in a way that a polite solve does not see, as through a computed name. */
  private withUncalled(solver: Solver): Solver {
    const hasEscaped = (code: SsaFunction): boolean =>
      goalsOf(this.proof, code).some(({ closure }) => closure && closure.flags & ESCAPED);
    return solveUncalled(solver, hasEscaped, solver.settings.gathersEvidence);
  }

  private contractFrom(evidence: Solver, earlier?: Signatures): InferredContract {
    const nominals = earlier?.knowledge.nominals ?? new NominalTypes();
    return new InferredContract(new Signatures(new Knowledge(evidence, this.declarations, nominals), earlier));
  }

  private get inferred(): InferredContract {
    return (this.inferredContract ??= this.contractFrom(this.polite));
  }

  private solve(choices: Pick<Settings, 'outside'> & Partial<Settings>, contract?: InferredContract): Solver {
    const settings = {
      open: this.open,
      portable: false,
      gathersEvidence: false,
      readsDifferences: true,
      forgetsEscaped: choices.outside === 'hostile',
      budget: this.budgets.of(choices.outside),
      ...choices,
    };
    const solver = newSolver(this.program, settings);
    solver.onProgress = () => this.onProgress?.(`solving (${solver.runners.length} goals)`);
    solver.library = new StandardLibrary(solver, contract?.declarations ?? this.declarations, contract);
    return solve(solver);
  }
}
