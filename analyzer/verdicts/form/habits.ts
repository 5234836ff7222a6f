// What the authors believe, as their code shows it: which values they test before use, and which places they clear.
import type { Atom } from '../../clauses/clause.js';
import { isNumeric } from '../../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';
import { clears } from './exposure.js';
import { membersGivenBy } from './members.js';
import { isNullish, type Path, type Paths, type Spot } from './paths.js';
import { isHandWritten, questionOf, type Question } from './tests.js';

export interface TestSpot extends Spot {
  readonly asks: Question['asks'];
}

/** How the functions that use the values of one label treat them. */
export interface Habit {
  readonly tests: Spot[];
  untested: number;
}

export interface Change extends Spot {
  readonly clears: boolean;
  /** What a store or a literal puts there. */
  readonly value?: Atom;
  /** It is part of the making of the object. */
  readonly isInitial: boolean;
}

export const isConstructor = ({ kind, name }: SsaFunction): boolean =>
  kind === 'constructor' || kind === 'initializer' || (kind === 'function' && /^[A-Z]/.test(name));

/** An index says little without its list. */
const habitLabel = ({ label = '', base }: Path): string => (isNumeric(label) ? `${base?.label}[${label}]` : label);

const add = <Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): unknown =>
  map.set(key, appended(map.get(key), item));

export class Habits {
  private readonly tests = new Map<Path, TestSpot[]>();
  private readonly passes = new Map<Path, Spot[]>();
  private readonly habits = new Map<string, Map<SsaModule | undefined, Habit>>();
  private readonly changes = new Map<string, Change[]>();

  constructor(
    private readonly paths: Paths,
    modules: readonly SsaModule[],
  ) {
    for (const { functions } of modules) for (const code of functions) this.noteFunction(code);
  }

  testsOf(path: Path): readonly TestSpot[] {
    return this.tests.get(path) ?? [];
  }

  /** The calls that a parameter is passed on to. */
  callsGiven(parameter: Path): readonly Spot[] {
    return this.passes.get(parameter) ?? [];
  }

  /** In one file or, without one, in the project. */
  habitOf(path: Path, module?: SsaModule): Habit | undefined {
    return this.habits.get(habitLabel(path))?.get(module);
  }

  changesOf(label: string): readonly Change[] {
    return this.changes.get(label) ?? [];
  }

  private noteFunction(code: SsaFunction): void {
    const tested = new Map<Path, Atom>();
    for (const atom of code.code) {
      if (atom.kind !== 'branch') {
        this.noteEffects(code, atom);
        continue;
      }
      const question = questionOf(atom);
      if (!question || !isHandWritten(code, atom)) continue;
      const path = this.paths.of(code, question.subject);
      add(this.tests, path, { code, atom, asks: question.asks });
      if (question.asks !== 'object' && !tested.has(path)) tested.set(path, atom);
    }
    const used = new Set(code.checks.map(({ operand }) => this.paths.of(code, operand)));
    for (const path of new Set([...used, ...tested.keys()])) {
      if (!path.base || path.label === undefined) continue;
      const test = tested.get(path);
      let byModule = this.habits.get(habitLabel(path));
      if (!byModule) this.habits.set(habitLabel(path), (byModule = new Map()));
      for (const key of [undefined, code.module]) {
        let habit = byModule.get(key);
        if (!habit) byModule.set(key, (habit = { tests: [], untested: 0 }));
        if (test) habit.tests.push({ code, atom: test });
        else habit.untested++;
      }
    }
  }

  private noteEffects(code: SsaFunction, atom: Atom): void {
    const changed = this.paths.changedBy(code, atom);
    if (changed?.base && changed.label !== undefined) {
      const isInitial = isConstructor(code) || code.kind === 'module';
      add(this.changes, changed.label, {
        code,
        atom,
        clears: clears(atom),
        value: is(atom, 'store') ? atom.inputs[1] : undefined,
        isInitial,
      });
    }
    if (atom.kind === 'object')
      for (const { name, value } of membersGivenBy(atom))
        add(this.changes, name, { code, atom, clears: isNullish(value), value, isInitial: true });
    if (!is(atom, 'call')) return;
    for (let index = 2; index < atom.inputs.length; index++) {
      const path = this.paths.of(code, atom.inputs[index]);
      if (path.atom.kind === 'parameter') add(this.passes, path, { code, atom });
    }
  }
}
