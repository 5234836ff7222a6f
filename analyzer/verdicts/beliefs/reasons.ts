// Follows a value back through variables, arguments and results, to the best reason for thinking that it may be missing.
import type { Atom } from '../../clauses/clause.js';
import type { Solver } from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import { isConstructor } from '../form/habits.js';
import type { Form } from '../form/index.js';
import { isNullish, methodOf, type Path, type Spot } from '../form/paths.js';
import { dropsValue } from '../rules/blame.js';
import { isWorthALook, likeliest, signsOf, type Sign } from '../score.js';
import { nameOf } from '../source.js';
import { declaredResult } from './declared.js';
import { caughtFromCallback, ignoredError, reasonForParameter } from './parameters.js';
import { lookup, reasonForVariable, reasonsForRead } from './reads.js';
import { because, extended, isWeighty, restsOnHabit, textOf, together, type Reason } from './reason.js';
import { reasonForBuiltIn } from './results.js';
import {
  afterError,
  contradiction,
  pastTestedPart,
  presenceTests,
  testedElsewhere,
  testedForOneKind,
  typeofObject,
} from './tested.js';

const MAX_DEPTH = 8;
const MAX_CALLERS = 20;

/** A null that a choice has left is often ruled out by a later test that repeats the choice. */
const CHOSEN: readonly Sign[] = ['writtenNull', 'unsetVariable', 'leftOut'];

export class Reasons {
  private readonly origins = new Map<Atom, Reason | undefined>();
  private readonly results = new Map<SsaFunction, Reason | undefined>();
  private depth = 0;

  constructor(
    private readonly solver: Solver,
    private readonly form: Form,
  ) {}

  /** Why a value may still be missing when a run gets to `position`. */
  at(code: SsaFunction, atom: Atom, position: number): Reason | undefined {
    if (atom.present || this.depth >= MAX_DEPTH) return undefined;
    const { form } = this;
    const path = form.paths.of(code, atom);
    const origin = isNullish(atom)
      ? written({ code, atom: atom.root })
      : this.originOf(atom.root.kind === 'readCell' ? path : { code, atom: atom.root }, path);
    if (isNullish(atom)) return origin;
    const tests = presenceTests(form, path, { code, atom });
    const hasError = !!form.exposures.errorBeside(path);
    const asObject = typeofObject(form, path, code, position);
    if (!(origin && isWorthALook(origin.signs)) && tests.length === 0 && !hasError && !asObject) return undefined;
    const exposure = form.exposures.of(code, position, path, hasError ? 'undefined' : 'either');
    if (!exposure) {
      const half = asObject ?? testedForOneKind(form, path, code, tests);
      const forOther = half && form.exposures.of(code, position, path, half.value === 'null' ? 'null' : 'undefined');
      return forOther && extended(half, forOther.signs);
    }
    const belief =
      contradiction(path, code, position, this.depth > 0, tests, exposure) ??
      (hasError ? afterError(path, exposure, this.depth > 0) : undefined);
    const isExpected =
      origin?.signs.includes('leftOut') && !!exposure.failed && !origin.signs.includes('leftOutAndExpected');
    const known = origin && extended(origin, signsOf({ leftOutAndExpected: isExpected }));
    const reason = known && belief ? together(known, belief) : (known ?? belief);
    if (!reason) return undefined;
    // The test of the error that lets it through is counted already.
    const signs =
      reason.signs[0] === 'resultOfFailure' ? exposure.signs.filter((sign) => sign !== 'askingTest') : exposure.signs;
    const isChosen = code.code[position].kind !== 'jump' && reason.signs.some((sign) => CHOSEN.includes(sign));
    return extended(
      reason,
      signs.map((sign) => (isChosen && sign === 'unrelatedTest' ? 'testOnWay' : sign)),
    );
  }

  private originOf(spot: Spot, path: Path): Reason | undefined {
    const { atom } = spot;
    if (this.origins.has(atom)) return this.origins.get(atom);
    this.origins.set(atom, undefined);
    this.depth++;
    const made = likeliest(this.candidatesFor(spot, path));
    this.depth--;
    const habit = made && restsOnHabit(made) ? undefined : testedElsewhere(this.form, spot, path);
    const origin = made && habit ? extended(made, habit.signs, habit.steps[0]) : (made ?? habit);
    this.origins.set(atom, origin);
    return origin;
  }

  private candidatesFor(spot: Spot, path: Path): (Reason | undefined)[] {
    const { solver, form } = this;
    const { code, atom } = spot;
    const { op } = atom;
    switch (op.kind) {
      case 'phi':
        return this.joined(spot);
      case 'parameter':
        return [reasonForParameter(form, path), ignoredError(form, path), ...this.passed(code, op.index, path)];
      case 'caught':
        return [caughtFromCallback(form, spot)];
      case 'load':
      case 'unpack':
        return [...reasonsForRead(solver, form, spot, path), this.stored(path), pastTestedPart(form, spot, path)];
      case 'share':
      case 'writeCell':
      case 'readCell':
        return [reasonForVariable(form, op.cell)];
      case 'call':
        return op.mode === 'call' ? [this.given(spot, atom, path)] : [];
      case 'await':
        return atom.inputs[0].root.kind === 'call' ? [this.given(spot, atom.inputs[0].root, path)] : [];
      default:
        return [];
    }
  }

  private joined({ code, atom: phi }: Spot): (Reason | undefined)[] {
    const { predecessors, isHandler } = phi.block;
    if (isHandler || predecessors.length !== phi.inputs.length) return [];
    const inLoop = predecessors.some(({ first }) => first >= phi.block.first);
    const reasons = phi.inputs.map((input, way) => {
      const { last } = predecessors[way];
      const reason = this.at(code, input, last);
      const isReached = reason && this.form.exposures.isReached(code, code.code[last]);
      return isReached ? extended(reason, signsOf({ throughLoop: inLoop, throughJoin: isNullish(input) })) : undefined;
    });
    const [first, last] = [phi.inputs[0], phi.inputs.at(-1)!];
    if (inLoop && is(last, 'load') && last.op.name === undefined && last.inputs[0].root === phi && !last.op.known) {
      const step = { code, atom: last };
      const walk = because(
        ['walksPath'],
        'undefined',
        step,
        () => `a step of the loop, ${textOf(step)}, may find nothing`,
      );
      const exposure = this.form.exposures.of(
        code,
        predecessors.at(-1)!.last,
        this.form.paths.of(code, last),
        'either',
      );
      return [...reasons, exposure && extended(walk, exposure.signs)];
    }
    const isAlike = (one: Atom): boolean => one.root.kind === 'load' && one.root.start >= phi.start;
    if (!first.present || last.present || !isAlike(first) || !isAlike(last)) return reasons;
    const [a, b] = [first, last].map((input) => this.form.paths.of(code, input).base);
    if (a !== b || !is(first, 'filter') || first.op.test.kind === 'via') return reasons;
    const spot = { code, atom: last.root };
    const alternative = because(['lastAlternative'], 'undefined', spot, () => `${textOf(spot)} may be missing as well`);
    const known = reasons.at(-1);
    return [...reasons, known ? together(known, alternative) : alternative];
  }

  /** A property that is given a value in one place only has that value. */
  private stored({ label = '', keys }: Path): Reason | undefined {
    const changes = this.form.habits.changesOf(label);
    const [only] = changes;
    if (changes.length !== 1 || keys.length > 0 || !only.value || only.clears) return undefined;
    const reason = this.at(only.code, only.value, only.atom.id);
    if (!isWeighty(reason) || reason.isCallers) return undefined;
    return extended(reason, ['throughOnlyStore'], {
      code: only.code,
      atom: only.value,
      words: () => `it is stored in the property ${label}`,
    });
  }

  private passed(code: SsaFunction, index: number, path: Path): (Reason | undefined)[] {
    return this.form.callees
      .callsOf(code)
      .slice(0, MAX_CALLERS)
      .map((call) => {
        const argument = call.atom.inputs[index + 2] as Atom | undefined;
        const reason = argument
          ? this.at(call.code, argument, call.atom.id)
          : because(['leftOut'], 'undefined', call, () => `${textOf(call)} leaves out ${path.label ?? 'it'}`);
        if (!isWeighty(reason)) return undefined;
        const step = argument && {
          ...call,
          words: () => `it is passed to ${nameOf(code)} as ${path.label ?? 'an argument'}`,
        };
        return { ...extended(reason, ['throughCall'], step), isCallers: true };
      });
  }

  /** `spot` is the call, or its `await`. */
  private given(spot: Spot, call: Atom, path: Path): Reason | undefined {
    const { solver, form } = this;
    const isAwaited = spot.atom !== call;
    const callee = form.callees.of(call);
    if (callee) return callee.isGenerator || (callee.isAsync && !isAwaited) ? undefined : this.resultOf(callee);
    const method = isAwaited ? undefined : methodOf(call);
    if (method === 'get' && path.keys.length === 1 && call.inputs.length === 3) return lookup(solver, form, spot, path);
    const builtIn = method === undefined ? undefined : reasonForBuiltIn(form, spot, path);
    if (builtIn || method === 'match' || method === 'exec') return builtIn;
    return declaredResult(
      solver,
      spot,
      form.callees.nativesAt(spot.code, call).map(({ name }) => name),
    );
  }

  private resultOf(code: SsaFunction): Reason | undefined {
    if (this.results.has(code)) return this.results.get(code);
    this.results.set(code, undefined);
    const exits = code.blocks
      .map(({ last }) => code.code[last])
      .filter((exit) => is(exit, 'return') && this.form.exposures.isReached(code, exit));
    // A function that never gives anything stands in for others, or is the business of another rule.
    const reason =
      isConstructor(code) || exits.every(({ inputs }) => isNullish(inputs[0]))
        ? undefined
        : likeliest(exits.map((exit) => this.returnedAt(code, exit)));
    this.results.set(code, reason);
    return reason;
  }

  private returnedAt(code: SsaFunction, exit: Atom): Reason | undefined {
    const [value] = exit.inputs;
    const spot = { code, atom: exit };
    if (!isNullish(value)) {
      const reason = this.at(code, value, exit.id);
      if (!isWeighty(reason) || reason.isCallers) return undefined;
      return extended(reason, ['throughResult'], { ...spot, words: () => `${nameOf(code)} returns it` });
    }
    const { exposures, paths } = this.form;
    const isImplicit = is(exit, 'return') && exit.op.implicit;
    const signs = signsOf({
      returnsNothing: isImplicit,
      fromDependency: code.module.file.role !== 'own',
      dropsValue: isImplicit && !exit.block.isHandler && dropsValue(code, exit),
      returnsNull: !isImplicit,
      onlyForMissingArgument: code.parameters.some(
        ({ passed }) => exposures.of(code, exit.id, paths.of(code, passed), 'either')?.failed?.isOnlyWay,
      ),
    });
    const { value: word } = written({ code, atom: value.root });
    const words = (): string => `${nameOf(code)} ${isImplicit ? 'may end without a value' : `may return ${word}`}`;
    return because(signs, word, spot, words, `result ${code.module.file.id} ${code.start} ${code.end}`);
  }
}

function written(spot: Spot): Reason {
  const { code, atom } = spot;
  const value = is(atom, 'constant') && atom.op.value === null ? 'null' : 'undefined';
  const text = code.module.file.text.slice(atom.start, Math.min(atom.end, atom.start + 80));
  if (atom.kind === 'constant' && /^(?:null|undefined|void)\b|\?\./.test(text))
    return because(['writtenNull'], value, spot, () =>
      text.includes('?.') ? `${textOf(spot)} may give undefined` : `it may be given ${value}`,
    );
  return because(['unsetVariable'], value, spot, () => 'a variable may not have been given a value');
}
