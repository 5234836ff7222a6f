// The events of a class that extends `EventEmitter`, as overloads of `on` and `once`.
import { B, textsOf } from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { anyCall, functionOf, literal, primitive, STRING, THIS, union, VOID } from '../algebra/build.js';
import type { Member, Signature, Type } from '../algebra/model.js';
import type { Spot } from '../usage/flow.js';
import { ancestorsOf, shortName, type ProgramClass } from '../usage/nominal-types.js';
import { receivedParameters } from './functions.js';
import type { Reader } from './reader.js';

/** Where the receiver is not known, its name may tell. */
function isEmitter(reader: Reader, found: ProgramClass, code: SsaFunction, call: InstructionOf<'call'>): boolean {
  const { objects, bits } = reader.valueAt(code, call.inputs[1]);
  if (objects.some((object) => reader.classes.classOf(object) === found)) return true;
  const callee = code.module.file.text.slice(call.op.callee.start, call.op.callee.end).toLowerCase();
  return (bits & B.VAGUE) !== 0 && callee === `${shortName(found.code).toLowerCase()}.emit`;
}

function emissionsOf(reader: Reader, found: ProgramClass): Map<string, Spot[]> {
  const byEvent = new Map<string, Spot[]>();
  for (const code of found.code.module.functions) {
    for (const atom of code.code) {
      if (!is(atom, 'call') || atom.inputs.length < 3) continue;
      const callee = atom.inputs[0].root;
      if (!is(callee, 'load') || callee.op.name !== 'emit' || !isEmitter(reader, found, code, atom)) continue;
      for (const event of textsOf(reader.valueAt(code, atom.inputs[2])) ?? [])
        byEvent.set(event, [...(byEvent.get(event) ?? []), { code, atom }]);
    }
  }
  return byEvent;
}

const listening = (event: Type, listener: Signature): Signature => ({
  params: [
    { name: 'event', type: event },
    { name: 'listener', type: functionOf(listener) },
  ],
  returns: THIS,
});

/** Other events are allowed, since users and other files may emit them. */
export function eventMembers(reader: Reader, found: ProgramClass): [string, Member][] {
  const { declared } = reader.solve;
  const id = ancestorsOf(found).find(({ declaredBase }) => declaredBase)?.declaredBase;
  const base = id ? declared.instance(id) : undefined;
  if (base?.kind !== 'reference' || !/EventEmitter$/.test(base.name)) return [];
  const overloads = [...emissionsOf(reader, found)].map(([event, calls]) => {
    const params =
      event === 'error' ? [{ name: 'error', type: declared.instance('Error') }] : receivedParameters(reader, calls, 1);
    return listening(literal(event), { params, returns: VOID });
  });
  if (overloads.length === 0) return [];
  const type = functionOf(
    ...overloads,
    listening(union([STRING, primitive('symbol')]), { ...anyCall(), returns: VOID }),
  );
  return ['on', 'once'].map((name) => [name, { type, method: true, refines: true }]);
}
