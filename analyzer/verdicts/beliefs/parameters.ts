// What shows that a parameter may be left out.
import { is, type SsaFunction } from '../../ssa/form.js';
import { commentOf } from '../../types/jsdoc/comments.js';
import { CALLBACK_NAME, OPTIONS_NAME } from '../form/conventions.js';
import type { Form } from '../form/index.js';
import type { Path, Spot } from '../form/paths.js';
import { nameOf } from '../source.js';
import { because, causeOf, textOf, type Reason } from './reason.js';

/** `[name]`, `{Type=} name` or `{?Type} name`. */
function isDocumentedOptional(code: SsaFunction, name: string): boolean {
  const comment = code.written && code.module.docComments.length > 0 ? commentOf(code) : undefined;
  if (!comment) return false;
  const tags = code.module.file.text.slice(comment.start, comment.end).matchAll(/@param\s*\{(.*?)\}\s*(\[?)([\w$.]+)/g);
  return [...tags].some(([, type, bracket, named]) => named === name && (bracket !== '' || /^\?|=$/.test(type)));
}

function optionalInCallee({ callees, habits, paths }: Form, path: Path): Reason | undefined {
  for (const call of habits.callsGiven(path)) {
    const callee = callees.of(call.atom);
    const index = call.atom.inputs.findIndex((input, at) => at > 1 && paths.of(call.code, input) === path) - 2;
    const parameter = callee?.parameters[index];
    if (!parameter || callee === path.code) continue;
    const test = habits.testsOf(paths.of(callee!, parameter.passed))[0];
    if (!test) continue;
    const words = (): string => `${nameOf(callee!)}, which is given ${path.label}, expects that it may be missing`;
    return because(['optionalInCallee'], 'undefined', path, words);
  }
  return undefined;
}

export function reasonForParameter(form: Form, path: Path): Reason | undefined {
  const { code, atom, label: name } = path;
  if (!is(atom, 'parameter') || name === undefined) return undefined;
  const reasons: Reason[] = [];
  if (isDocumentedOptional(code, name))
    reasons.push(because(['documentedOptional'], 'undefined', path, () => `the comment says that ${name} is optional`));
  const isOptions = OPTIONS_NAME.test(name);
  if (isOptions && form.habits.testsOf(path).some(({ asks }) => asks === 'function'))
    reasons.push(because(['argumentsShift'], 'undefined', path, () => `${name} is optional, and has no default`));
  const isLast = atom.op.index > 0 && atom.op.index === code.parameters.length - 1;
  const passedOn = optionalInCallee(form, path);
  if (passedOn) reasons.push(passedOn);
  if (isLast && code.name && (isOptions || CALLBACK_NAME.test(name)))
    reasons.push(because(['optionalByName'], 'undefined', path, () => `callers often leave out a last ${name}`));
  // Each is a sign of its own for the one belief.
  return reasons[0] && { ...reasons[0], signs: reasons.flatMap(({ signs }) => signs), isCallers: true };
}

/** The result of an error-first callback that never looks at its error. */
export function ignoredError({ exposures, callees }: Form, path: Path): Reason | undefined {
  const error = exposures.errorBeside(path);
  if (!error || error.atom.users || callees.callsOf(path.code).length > 0 || !isSecond(path)) return undefined;
  return because(
    ['errorIgnored'],
    'undefined',
    error,
    () => `nothing looks at ${textOf(error)}, with which no result comes`,
  );
}

export const isSecond = ({ atom, code }: Path): boolean =>
  is(atom, 'parameter') && atom.op.index === 1 && code.parameters.length === 2;

/** A function that is passed in can throw anything. */
export function caughtFromCallback({ paths }: Form, spot: Spot): Reason | undefined {
  const { code, atom } = spot;
  const call = code.code.find(
    (one) =>
      one.kind === 'call' &&
      one.block.handler === atom.block &&
      paths.of(code, one.inputs[0]).atom.kind === 'parameter',
  );
  return (
    call &&
    because(
      ['caughtFromCallback'],
      'missing',
      { code, atom: call },
      () => `${textOf({ code, atom: call })} can throw any value`,
      causeOf(spot),
    )
  );
}
