// What each solve of a program may spend.
import type { Budget, Program, Settings } from '../solver/index.js';
import { is, type Instruction, type SsaModule } from '../ssa/form.js';

/** In atoms: about 30,000 lines. */
const LARGE = 100_000;

/** `require.main === module` and `typeof exports` export nothing. */
const onlyTests = ({ kind }: Instruction): boolean => kind === 'binary' || kind === 'typeof' || kind === 'filter';

const reachesExports = (atom: Instruction): boolean =>
  is(atom, 'moduleValue') &&
  (atom.op.name === 'exports' || atom.op.name === 'module') &&
  !(atom.users ?? []).every(onlyTests);

const hasExports = ({ exports, reexported, functions }: SsaModule): boolean =>
  exports.size + reexported.length > 0 || (functions[0]?.code.some(reachesExports) ?? false);

export class Budgets {
  private readonly atoms: number;
  /** Most of its calls come from outside, with arguments that say little. */
  private readonly isLibrary: boolean;

  constructor({ modules, entries }: Program, open: boolean) {
    this.atoms = modules.reduce((total, { functions }) => total + (functions[0]?.weight ?? 0), 1);
    this.isLibrary = open && entries.every(hasExports);
  }

  get isLarge(): boolean {
    return this.atoms > LARGE;
  }

  /** A large program has more functions to share its budget between. It and a library get less than a small program that runs by itself. */
  of(outside: Settings['outside']): Budget {
    const { atoms, isLarge } = this;
    const isLean = this.isLibrary || isLarge;
    const each = Math.max(100, Math.min(3000, Math.floor(60_000_000 / atoms)));
    return {
      each,
      // Outside code can pass any instance that it has to any method, so more of them buy little and cost much.
      instances: outside === 'polite' && isLean ? 1 : Infinity,
      inside: isLean ? 20_000 : 200_000,
      outside: outside === 'hostile' ? 0 : 4000,
      reads: (isLean || outside === 'polite' ? 150_000 : 4_000_000) + 2 * atoms,
      // Widening costs a proof far more than it costs a polite solve. That of a large program would end at the last step anyway.
      tightness: outside === 'hostile' ? 0 : isLarge ? 3 : 1,
    };
  }
}
