// The solves of one program. Each makes other assumptions, and is run only if a result needs it.
import { loadDeclarations } from '../builtins/declared/load.js';
import type { Declarations } from '../builtins/declared/model.js';
import { StandardLibrary } from '../builtins/library.js';
import {
  newSolver,
  settle,
  solve,
  solveUncalled,
  uncalledIn,
  type Budget,
  type Program,
  type Settings,
  type Solver,
} from '../solver/index.js';
import type { SsaModule } from '../ssa/form.js';
import type { TypedSolve } from '../types/read/reader.js';
import { Knowledge } from '../types/usage/knowledge.js';
import { NominalTypes } from '../types/usage/nominal-types.js';
import { Signatures } from '../types/usage/signatures.js';
import { InferredContract } from './contract.js';

const exportsSomething = ({ exports, reexported, file }: SsaModule): boolean =>
  exports.size + reexported.length > 0 || /\bexports\b/.test(file.text);

/** In atoms: about 30,000 lines. */
const LARGE = 100_000;

/**
 * A large program has more functions to share its budget between. A library gets less than a program that runs by
 * itself, since most of its calls come from outside, with arguments that say little.
 */
function budgetFor(atoms: number, outside: Settings['outside'], isLibrary: boolean): Budget {
  const each = Math.max(100, Math.min(3000, Math.floor(60_000_000 / atoms)));
  return {
    each,
    // Outside code can pass any instance that it has to any method, so more of them buy little and cost much.
    instances: outside === 'polite' && isLibrary ? 1 : Infinity,
    inside: isLibrary ? 20_000 : 200_000,
    outside: outside === 'hostile' ? 0 : 4000,
    reads: (isLibrary || outside === 'polite' ? 150_000 : 4_000_000) + 2 * atoms,
    // Widening costs a proof far more than it costs a polite solve. That of a large library would end at the last step anyway.
    tightness: outside === 'hostile' ? 0 : isLibrary && atoms > LARGE ? 3 : 1,
  };
}

export class Solutions {
  readonly declarations: Declarations;
  /** Assumes nothing of outside code. `safe`, `error`, `dead`, `kinds` and guards rest on this one alone. */
  readonly proof: Solver;
  private readonly atoms: number;
  private politeSolver: Solver | undefined;
  private contractSolver: Solver | undefined;
  private inferredContract: InferredContract | undefined;
  private portableSolver: Solver | undefined;

  constructor(
    readonly program: Program,
    private readonly open: boolean,
    private readonly onProgress?: (activity: string) => void,
  ) {
    this.declarations = loadDeclarations(program.project.environment);
    this.atoms = program.modules.reduce((total, { functions }) => total + (functions[0]?.weight ?? 0), 1);
    this.proof = this.solve({ outside: 'hostile' });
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
      this.politeSolver = this.solve({ outside: 'polite', gathersEvidence: true });
      if (this.standsForContract(this.politeSolver)) settle(this.politeSolver);
    }
    return this.politeSolver;
  }

  /** Outside code keeps to the signatures. `contract` verdicts and the findings rest on this one. */
  get contract(): Solver {
    return this.standsForContract(this.polite) ? this.polite : this.withSignatures;
  }

  /** Where the budget is spent or the program is large, so much is merged that typed arguments would buy little. */
  private standsForContract(polite: Solver): boolean {
    return polite.budgetsSpent > 0 || this.atoms > LARGE;
  }

  private get withSignatures(): Solver {
    if (!this.meetsOutside) return this.proof;
    return (this.contractSolver ??= this.inferred.finish(this.solve({ outside: 'polite' }, this.inferred)));
  }

  /** Like the contract, but the usage files run too, and so does each function that nothing calls. Types are read off this one. */
  get typed(): TypedSolve {
    const hasUsage = this.program.modules.some(({ file }) => file.role === 'usage');
    if (!hasUsage && uncalledIn(this.contract).size === 0) return this.inferred.typing(this.withSignatures);
    const earlier = hasUsage || !this.meetsOutside ? undefined : this.inferred.signatures;
    const contract = this.contractFrom(
      solveUncalled(this.solve({ outside: 'polite', gathersEvidence: true })),
      earlier,
    );
    return contract.typing(contract.finish(solveUncalled(this.solve({ outside: 'polite' }, contract))));
  }

  /** Like the proof, but for any environment and whatever the declarations say. */
  get portable(): Solver {
    return (this.portableSolver ??= this.solve({ outside: 'hostile', portable: true }));
  }

  /** Like the proof, but for the program with checks on the kinds of these functions' arguments. */
  admitting(admitted: Settings['admitted']): Solver {
    return this.solve({ outside: 'hostile', admitted });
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
      budget: budgetFor(this.atoms, choices.outside, this.open && this.program.entries.every(exportsSomething)),
      ...choices,
    };
    const solver = newSolver(this.program, settings);
    solver.onProgress = () => this.onProgress?.(`solving (${solver.runners.length} goals)`);
    solver.library = new StandardLibrary(solver, contract?.declarations ?? this.declarations, contract);
    return solve(solver);
  }
}
