// Functions that use `this`, and are handed to something that calls them with another.
import { clauseOf, type Atom } from '../../clauses/clause.js';
import { NOTHING, valueOf, type Solver } from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { isCalled } from '../beliefs/reads.js';
import { CALLS_UNBOUND, ITERATES, LISTENS } from '../form/conventions.js';
import type { Form } from '../form/index.js';
import { methodOf, type Spot } from '../form/paths.js';
import { signsOf } from '../score.js';
import { nameOf, placeOf, quote } from '../source.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import { causeAt, type Fault, type Scene } from './fault.js';

type Call = InstructionOf<'call'>;

const isEmitters = (name: string): boolean =>
  /^(?:emit|on|once|off|remove\w*Listeners?|destroy|end|close|write|read)$/.test(name);

interface OwnMember extends Spot {
  readonly name: string;
}

/** The members of `this` that a function or its arrows use, and those used by a function that it lends `this` to. */
function membersUsedBy(form: Form, code: SsaFunction, follows = true): OwnMember[] {
  const inside = code.module.functions.filter(({ start, end }) => start >= code.start && end <= code.end);
  return inside.flatMap((inner) =>
    inner.code.flatMap((atom): OwnMember[] => {
      const isThis = (input: Atom | undefined): boolean => {
        const path = input && form.paths.of(inner, input);
        return path?.code === code && path.atom.kind === 'receiver';
      };
      if ((is(atom, 'load') || is(atom, 'store')) && typeof atom.op.name === 'string' && isThis(atom.inputs[0]))
        return [{ code: inner, atom, name: atom.op.name }];
      if (!follows || !/^(?:call|apply)$/.test(methodOf(atom) ?? '') || !isThis(atom.inputs[2])) return [];
      const { op } = form.paths.of(inner, atom.inputs[1]).atom;
      const used = op.kind === 'closure' ? membersUsedBy(form, op.code, false) : [];
      return used.map(({ name }) => ({ code: inner, atom, name }));
    }),
  );
}

/** Whether the code round a callback gives its own `this` a member of that name. */
function isOuterMember({ habits, paths, callees }: Form, callback: SsaFunction, name: string): boolean {
  const { module } = callback;
  const isOutside = (code: SsaFunction): boolean =>
    code.module === module && (code.start < callback.start || code.end > callback.end);
  const isOwn = ({ code, atom }: Spot): boolean =>
    atom.kind === 'store' && paths.of(code, atom.inputs[0]).atom.kind === 'receiver';
  return (
    habits.changesOf(name).some((change) => isOutside(change.code) && isOwn(change)) ||
    callees.named(name).some(isOutside)
  );
}

/** How a call treats the functions among its arguments: it gives them no `this`, or its own receiver, or that is not seen. */
type Binding = 'none' | 'emitter' | 'unseen';

function bindingBy(form: Form, code: SsaFunction, call: Call): Binding | undefined {
  const { label = '', base } = form.paths.of(code, call.inputs[0]);
  // A `this` among the arguments is there to be bound.
  if (call.inputs.slice(3).some((input) => form.paths.of(code, input).atom.kind === 'receiver')) return undefined;
  // Bluebird's `bind` gives a `this` to the rest of its chain.
  if (/\.bind\(/.test(code.module.file.text.slice(call.op.callee.start, call.op.callee.end))) return undefined;
  if (LISTENS.test(label))
    return base && call.inputs.length === 4 && base.atom.kind !== 'receiver' ? 'emitter' : undefined;
  if (form.callees.of(call)) return 'unseen';
  if (
    form.callees
      .nativesAt(code, call)
      .some(({ name }) => /^typeof node:(?:fs|child_process|dns|zlib)\.(?!create|watch)/.test(name))
  )
    return 'none';
  // jQuery's `map` and `filter` give each element as `this`.
  const isOfArray = (): boolean =>
    label === 'forEach' ||
    (base?.atom.kind !== 'receiver' && form.callees.nativesAt(code, call).length > 0 && code.strict);
  return CALLS_UNBOUND.test(label) || (ITERATES.test(label) && call.inputs.length === 3 && isOfArray())
    ? 'none'
    : 'unseen';
}

/** Whether the solve has called a function with no object of the program's as `this`, and with nothing else. */
function getsNoReceiver(solver: Solver, code: SsaFunction): boolean | undefined {
  const receiver = valueOf(
    solver,
    code,
    code.code.find(({ kind }) => kind === 'receiver')!,
  );
  const globals = solver.library.globalsOf(code.module.file);
  if (receiver.objects.some((object) => object.flavor === 'plain' && !globals.includes(object))) return false;
  return receiver !== NOTHING && !holds(receiver, UNKNOWN_MEMBER) ? true : undefined;
}

function checkCallback(
  { form, solver }: Scene,
  code: SsaFunction,
  call: Call,
  callback: SsaFunction,
  binding: Binding,
): Fault[] {
  let method = code;
  while (method.kind === 'arrow') method = method.parent!;
  const isUnbound = binding === 'none' || (binding === 'unseen' ? getsNoReceiver(solver, callback) : undefined);
  if (isUnbound === false || (method.kind === 'module' && binding !== 'none')) return [];
  const outer = isUnbound ? membersUsedBy(form, method, false).map(({ name }) => name) : [];
  const used = membersUsedBy(form, callback);
  const strangers = used.filter(
    ({ name }) => (isUnbound || !isEmitters(name)) && (isOuterMember(form, callback, name) || outer.includes(name)),
  );
  const isAlias = (atom: Atom): boolean =>
    atom.kind === 'readCell' && form.paths.of(callback, atom).atom.kind === 'receiver';
  const signs = signsOf({
    wrongReceiver: true,
    // One name may well be the emitter's too.
    mayBeEmitter: binding === 'emitter' && new Set(strangers.map(({ name }) => name)).size < 2,
    hasOwnMembers: !isUnbound && 2 * strangers.length <= used.filter(({ name }) => !isEmitters(name)).length,
    unseenCaller: binding === 'unseen' && !isUnbound,
    aliasInUse: binding === 'unseen' && callback.code.some(isAlias) && strangers.some(({ atom }) => !isCalled(atom)),
  });
  const { module } = code;
  const how =
    binding === 'emitter'
      ? 'calls the function on the emitter'
      : isUnbound
        ? 'calls the function without it'
        : 'is not given it';
  return strangers.map(({ atom, name }) => ({
    rule: 'wrong-this',
    severity: 'warning',
    module,
    span: atom,
    signs,
    message: `this is not the object that has ${name}, since ${quote(module, call.op.callee)} ${how}`,
    cause: causeAt('this', module, callback),
    trace: () => [{ ...placeOf(module, callback), message: 'a function that is no arrow has a this of its own' }],
  }));
}

function checkMethod(
  { solver, form, spellings }: Scene,
  code: SsaFunction,
  call: Call,
  read: InstructionOf<'load'>,
  isEmitter: boolean,
): Fault[] {
  const { name } = read.op;
  const value = valueOf(solver, code, read);
  if (typeof name !== 'string' || spellings.isBound(name)) return [];
  const known = holds(value, UNKNOWN_MEMBER) ? form.callees.named(name) : value.objects.map((object) => object.code);
  const [method] = known;
  const isThis = form.paths.of(code, read.inputs[0]).atom.kind === 'receiver';
  if (!method || known.some((other) => other !== method) || method.kind === 'arrow') return [];
  if (holds(value, UNKNOWN_MEMBER) && !(isThis && method.module === code.module)) return [];
  const member = membersUsedBy(form, method, false).find(
    (one) => !isEmitter || (!isEmitters(one.name) && isOuterMember(form, method, one.name)),
  );
  if (!member) return [];
  const { module } = code;
  return [
    {
      rule: 'wrong-this',
      severity: 'warning',
      module,
      span: read,
      signs: ['wrongReceiver'],
      message: `${quote(module, read)} uses this, and ${quote(module, call.op.callee)} calls it without its object`,
      trace: () => [{ ...placeOf(method.module, member.atom), message: `${nameOf(method)} uses this.${member.name}` }],
      shows: { module: method.module, span: member.atom },
    },
  ];
}

export function checkReceivers(scene: Scene, code: SsaFunction, call: Call): Fault[] {
  const { form } = scene;
  return call.inputs.slice(2).flatMap((given, index) => {
    const callback =
      is(given, 'closure') && given.op.code.kind === 'function' && clauseOf(given.op.code).usesReceiver
        ? given.op.code
        : undefined;
    const binding = (callback ?? is(given, 'load')) && bindingBy(form, code, call);
    if (!binding) return [];
    if (callback) return checkCallback(scene, code, call, callback, binding);
    if (!is(given, 'load') || binding === 'unseen' || index !== Number(binding === 'emitter')) return [];
    const isOnItself = form.paths.of(code, given.inputs[0]) === form.paths.of(code, call.inputs[1]);
    return binding === 'emitter' && isOnItself ? [] : checkMethod(scene, code, call, given, binding === 'emitter');
  });
}
