// A test says that a value can be missing, and a use without one contradicts it.
import type { SsaFunction } from '../../ssa/form.js';
import type { Exposure } from '../form/exposure.js';
import type { Habit, TestSpot } from '../form/habits.js';
import type { Form } from '../form/index.js';
import { methodOf, type Path, type Spot } from '../form/paths.js';
import { isEquality, questionOf } from '../form/tests.js';
import { signsOf, type Sign } from '../score.js';
import { encloses } from '../source.js';
import { isSecond } from './parameters.js';
import { isCalled } from './reads.js';
import { because, causeByLabel, causeOf, textOf, type Reason } from './reason.js';

/** The tests of a path that say that it can be missing. Each call gives a new value, so only a test of this one counts. */
export function presenceTests({ habits }: Form, path: Path, { atom }: Spot): TestSpot[] {
  const isOfThis = (test: TestSpot): boolean =>
    path.atom.kind !== 'call' || atom.root.kind === 'readCell' || questionOf(test.atom)!.subject.root === atom.root;
  return habits.testsOf(path).filter((test) => (test.asks === 'truth' || test.asks === 'presence') && isOfThis(test));
}

/** `position` is where the value is used or, if it `travels`, where it is only passed on. */
export function contradiction(
  path: Path,
  code: SsaFunction,
  position: number,
  travels: boolean,
  tests: readonly TestSpot[],
  { failed }: Exposure,
): Reason | undefined {
  const found = (signs: Sign[], test: TestSpot, words: string): Reason => ({
    ...because(signs, 'missing', test, () => words, causeOf(path)),
    restsOnTruth: test.asks === 'truth',
    isCallers: path.atom.kind === 'parameter',
  });
  const passed = failed && tests.find(({ atom }) => atom === failed.atom);
  if (passed) {
    const isInHeap = path.atom.kind === 'load' || /Cell|share/.test(path.atom.kind);
    const signs = signsOf({
      usedWhereTestFailed: failed.isOnlyWay && !travels,
      usedAfterTestFailed: !failed.isOnlyWay && !travels,
      keptWhenMissing: travels,
      testedInLoop: failed.atom.block.inLoop && (travels || !code.code[position].block.inLoop),
      testedAsProperty: !failed.isOnlyWay && path.atom.kind === 'load',
      callAfterFailedTest: failed.calls && !failed.isOnlyWay,
      maySupply: failed.calls && isInHeap,
      testAfterFailedTest: failed.testsAfter,
    });
    return found(signs, passed, 'the code goes on where a test has found it missing');
  }
  const later = tests.find((test) => test.code === code && test.atom.id > position);
  if (later) return found(['testedLater'], later, 'it is tested only after it is used');
  return tests[0] && !path.base
    ? found(['testedOnOtherWays'], tests[0], 'it is tested on another way only')
    : undefined;
}

/** The result of an error-first callback, on a way that the error's test has let through. */
export function afterError(path: Path, { failed }: Exposure, travels: boolean): Reason | undefined {
  if (!failed || !isSecond(path) || questionOf(failed.atom)!.subject.root === path.atom) return undefined;
  const signs = signsOf({ resultOfFailure: true, passedOn: travels, testAfterFailedTest: failed.testsAfter });
  return because(
    signs,
    'undefined',
    failed,
    () => 'the code goes on after an error, with which no result comes',
    causeOf(path),
  );
}

/** A predicate, and code that walks through data, are there for values of any kind. */
function takesAnything({ callees }: Form, path: Path, code: SsaFunction): boolean {
  if (path.atom.kind === 'parameter' && /^_?(?:is|has)[A-Z]/.test(code.name)) return true;
  if (methodOf(path.atom) === 'parse' && path.base?.label === 'JSON') return true;
  const isWalked = path.atom.kind === 'parameter' || path.keys.length > 0;
  return (
    isWalked && callees.callsOf(code).some((call) => encloses(code, call.atom) && call.code.module === code.module)
  );
}

/** `typeof x === 'object'` is the only test of a value. */
export function typeofObject(form: Form, path: Path, code: SsaFunction, position: number): Reason | undefined {
  const test = form.habits
    .testsOf(path)
    .find(({ asks, code: home, atom }) => asks === 'object' && home === code && atom.id < position);
  if (!test) return undefined;
  const signs = signsOf({ onlyTypeofObject: true, takesAnything: takesAnything(form, path, code) });
  return { ...because(signs, 'null', test, () => "typeof null is 'object' too", causeOf(path)), isCallers: true };
}

/** A value from outside is compared strictly with one of null and undefined, and never with the other. */
export function testedForOneKind(
  { callees }: Form,
  path: Path,
  code: SsaFunction,
  tests: readonly TestSpot[],
): Reason | undefined {
  const [test] = tests;
  const comparison = tests.length === 1 && test.code === code ? test.atom.inputs[0].root : undefined;
  if (!comparison || !isEquality(comparison) || path.atom.kind !== 'parameter' || callees.callsOf(code).length > 0)
    return undefined;
  const value = comparison.inputs.some(({ op }) => op.kind === 'constant' && op.value === null) ? 'undefined' : 'null';
  return {
    ...because(['testedForOneKind'], value, test, () => `its test lets ${value} through`, causeOf(path)),
    isCallers: true,
  };
}

/** `a.b && a.b.c.d.e` shows that the data varies, and then trusts it two levels further down. */
export function pastTestedPart({ habits }: Form, spot: Spot, path: Path): Reason | undefined {
  const part = path.base?.base;
  if (!part?.base || path.keys.length > 0 || path.isFixed || isCalled(spot.atom)) return undefined;
  const test = [part, path.base!].flatMap((one) => habits.testsOf(one)).find(({ code }) => code === spot.code);
  const words = (): string => `the code tests a part of ${textOf(spot)}, and not all of it`;
  return test && because(['pastTestedPart'], 'undefined', test, words, causeByLabel(spot, path));
}

function signOf({ tests: { length }, untested }: Habit): Sign {
  if (length >= 2 && length >= 2 * untested) return 'mostlyTested';
  return 2 * length >= untested ? 'oftenTested' : 'seldomTested';
}

/** Other functions test what they read, or get from a call, under the same name. */
export function testedElsewhere({ habits }: Form, spot: Spot, path: Path): Reason | undefined {
  if (!path.base || path.label === undefined || /^(?:\[\]|length|(?:find|findLast|match|exec)?\(\))$/.test(path.label))
    return undefined;
  const own = habits.habitOf(path, spot.code.module);
  const habit = own?.tests.length ? own : habits.habitOf(path);
  const test = habit?.tests.find(({ code }) => code !== spot.code);
  if (!test) return undefined;
  const signs = [signOf(habit!), ...signsOf({ testedInOtherFile: habit !== own })];
  const words = (): string =>
    `other code tests ${textOf({ code: test.code, atom: questionOf(test.atom)!.subject.root })} first`;
  return because(signs, 'missing', test, words, causeByLabel(spot, path));
}
