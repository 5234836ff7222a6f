// A promise that is used as if it were its value.
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf, isOnly, valueOf, type HeapObject } from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { methodOf } from '../form/paths.js';
import { isEquality, isHandWritten } from '../form/tests.js';
import { placeOf, quote } from '../source.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import type { Fault, Scene } from './fault.js';

const isPromise = ({ prototypes }: HeapObject): boolean =>
  prototypes.value.objects.length === 1 && prototypes.value.objects[0].provider?.shape === 'Promise';

function givesPromise({ solver, form }: Scene, code: SsaFunction, call: Atom): boolean {
  const callee = form.callees.of(call)?.isAsync ? form.callees.surelyOf(code, call) : undefined;
  if (!callee?.isAsync && !goalsOf(solver, code)[0]?.values[call.id].objects.slice(0, 1).some(isPromise)) return false;
  const value = valueOf(solver, code, call);
  if (callee?.isAsync && !callee.isGenerator && value.objects.every(isPromise)) return true;
  return (
    !holds(value, UNKNOWN_MEMBER) &&
    isOnly(value, B.OBJECT) &&
    value.objects.length > 0 &&
    value.objects.every(isPromise)
  );
}

/** What an atom makes of the promise that is its input number `input`. */
function misuseBy({ form, spellings }: Scene, code: SsaFunction, user: Atom, input: number): string | undefined {
  const { op, inputs } = user;
  switch (op.kind) {
    case 'branch':
      return op.test === 'truthy' && isHandWritten(code, user) ? 'which is always true' : undefined;
    case 'unary':
      return op.operator === '!' ? 'which is always true' : 'which is no number';
    case 'template':
      return 'which gives the text "[object Promise]"';
    case 'binary': {
      if (!isEquality(user)) return 'which is neither a number nor a text';
      const other = inputs[1 - input];
      return other.kind === 'constant' && other.present ? 'which is never equal to that' : undefined;
    }
    case 'load': {
      const { name = '0' } = op;
      const isOwn =
        typeof name !== 'string' || name in Promise.prototype || (spellings.isAssigned(name) && op.use !== 'plain');
      return input === 0 && !isOwn
        ? `which has no property ${op.name === undefined ? 'by that key' : name}`
        : undefined;
    }
    case 'keys':
      return 'which has no keys';
    case 'call': {
      const callee = form.paths.of(code, inputs[0]);
      const converts =
        callee.base?.label === 'Math' || /^(?:Number|String|parseInt|parseFloat)$/.test(callee.label ?? '');
      return input === 2 && (converts || methodOf(user) === 'stringify') ? 'which is not the value' : undefined;
    }
    default:
      return undefined;
  }
}

export function checkPromise(scene: Scene, code: SsaFunction, call: InstructionOf<'call'>): Fault | undefined {
  if (!call.users || call.op.mode !== 'call' || !givesPromise(scene, code, call)) return undefined;
  const versions = [call as Atom];
  for (const version of versions)
    for (const user of version.users ?? []) if (is(user, 'filter') && user.inputs[0] === version) versions.push(user);
  const users = versions.flatMap((version) => (version.users ?? []).map((user) => ({ user, version })));
  // Code that tests for a promise and then waits for it takes either kind of result.
  if (
    users.some(
      ({ user }) => user.kind === 'await' || (is(user, 'load') && /^(?:then|catch)$/.test(String(user.op.name))),
    )
  )
    return undefined;
  for (const { user, version } of users) {
    const misuse = misuseBy(scene, code, user, user.inputs.indexOf(version));
    if (!misuse) continue;
    const { module } = code;
    const isApart = user.start > call.end;
    return {
      rule: 'missing-await',
      severity: 'warning',
      module,
      span: isApart || user.kind === 'load' ? user : call,
      signs: ['promiseAsValue'],
      message: `${quote(module, call)} gives a promise, ${misuse}. Is await missing?`,
      trace: () => (isApart ? [{ ...placeOf(module, call), message: 'the promise is made here' }] : []),
    };
  }
  return undefined;
}
