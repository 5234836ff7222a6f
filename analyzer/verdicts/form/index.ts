// What the rules know of a program from its form. It reaches the code where the solve has merged or lost the values.
import { clauseOf } from '../../clauses/clause.js';
import type { Solver } from '../../solver/index.js';
import type { SsaModule } from '../../ssa/form.js';
import { Callees } from './callees.js';
import { Exposures } from './exposure.js';
import { Habits } from './habits.js';
import { Paths } from './paths.js';

export class Form {
  readonly paths = new Paths();
  readonly exposures: Exposures;
  private readonly known: { callees?: Callees; habits?: Habits } = {};

  constructor(
    private readonly solver: Solver,
    private readonly modules: readonly SsaModule[],
  ) {
    // The solve has not compiled the functions that it never calls.
    for (const { functions } of modules) functions.forEach(clauseOf);
    this.exposures = new Exposures(solver, this.paths, (call) => this.callees.of(call));
  }

  get callees(): Callees {
    return (this.known.callees ??= new Callees(this.solver, this.paths, this.modules));
  }

  get habits(): Habits {
    return (this.known.habits ??= new Habits(this.paths, this.modules));
  }
}
