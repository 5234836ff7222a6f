// The uses of a value in a call: as the callee, and as an argument of the program's functions or of built-ins.
import { clauseOf, type Atom } from '../../clauses/clause.js';
import { B, ITEMS } from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { arrayOf, NUMBER, STRING, UNKNOWN } from '../algebra/build.js';
import { partAt, Strength, type Point } from './evidence.js';
import { copyInto, useMethod, visitElements } from './members.js';
import { isCopier } from './names.js';
import { forEachComparedName, testByPosition, testFor, testInTable } from './tests.js';
import type { Walk } from './walk.js';

type Call = InstructionOf<'call'>;

/** `index` counts the arguments from 0, and is -1 for a receiver that `call` or `apply` gives. */
type NativeUse = (walk: Walk, point: Point, call: Call, index: number) => void;

const dictionary: NativeUse = ({ evidence }, point, _, index) => {
  if (index > 0) return evidence.want(STRING, Strength.Fair, point);
  evidence.entries.usedAt(point);
  evidence.refuseMissing(point);
};

const assign: NativeUse = (walk, point, call, index) => {
  if (index === 0) walk.next(point, call);
  else copyInto(walk, point, call.inputs.slice(2), call);
};

/** The object is the argument before the key, or else the receiver. */
const hasOwn: NativeUse = (walk, point, call, index) => {
  dictionary(walk, point, call, index);
  if (index > 0) testInTable(walk, point, call.inputs.at(-2)!, call);
};

const append: NativeUse = (walk, point, call, index) => {
  if (index < 0) return walk.evidence.want(arrayOf(UNKNOWN), Strength.Fair, point);
  walk.keep(point);
  for (const { elements, fields } of walk.flow.objectsAt(point.code, call.inputs[1]))
    walk.throughField(point, elements ?? fields.get(ITEMS));
};

/** For built-ins whose declarations take anything, or say less than their use does. */
const NATIVE_USES: Record<string, NativeUse> = {
  StringConstructor: ({ evidence }, point) => evidence.want(STRING, Strength.Weak, point),
  NumberConstructor: ({ evidence }, point) => evidence.want(NUMBER, Strength.Weak, point),
  BooleanConstructor: ({ evidence }) => void (evidence.truthTested = true),
  'typeof isNaN': ({ evidence }, point) => evidence.want(NUMBER, Strength.Seen, point),
  'ObjectConstructor.keys': dictionary,
  'ObjectConstructor.values': dictionary,
  'ObjectConstructor.entries': dictionary,
  'ObjectConstructor.hasOwn': hasOwn,
  'Object.hasOwnProperty': (walk, point, call, index) => hasOwn(walk, point, call, index + 1),
  'ObjectConstructor.assign': assign,
  'ObjectConstructor.freeze': (walk, point, call) => walk.next(point, call),
  'Array.push': append,
  'Array.unshift': append,
  'Set.add': append,
  'ArrayConstructor.from': (walk, point, call, index) => {
    if (index > 0) return;
    walk.evidence.elements.usedAt(point);
    if (call.inputs.length > 3) visitElements(walk, point, call.inputs[3], 0);
    else walk.next(point, call);
  },
  'Object.toString': (walk, point, call) =>
    forEachComparedName(call, (text, test, outcome) => {
      const type = walk.knowledge.typeNamed(text.slice('[object '.length, -1));
      if (type) testFor(walk, point, type, test, outcome);
    }),
};
for (const name of ['isFinite', 'isInteger', 'isSafeInteger'])
  NATIVE_USES[`NumberConstructor.${name}`] = (walk, point, call) => testFor(walk, point, NUMBER, call);

const methodName = ({ inputs: [{ root }] }: Call): string =>
  is(root, 'load') && typeof root.op.name === 'string' ? root.op.name : '';

function passToNative(walk: Walk, point: Point, call: Call, id: string, index: number, count: number): void {
  const { evidence, knowledge } = walk;
  if (Object.hasOwn(NATIVE_USES, id)) return NATIVE_USES[id](walk, point, call, index);
  if (index < 0) {
    const [owner, name] = id.split('.');
    const type = knowledge.typeNamed(owner);
    if (type && owner !== 'Object') evidence.want(type, Strength.Fair, point);
    return useMethod(walk, point, name ?? '', call, call.inputs.slice(3));
  }
  const receiver = call.inputs[1].root;
  if (id === 'Array.concat' && is(receiver, 'array') && receiver.inputs.length === 0 && !point.mixed)
    return void evidence.concatenations.push(partAt(point, call));
  evidence.isParsed ||= /^typeof parse(?:Int|Float)$/.test(id) && index === 0 && (point.kinds & B.NUMBER) !== 0;
  if (id === 'Array.includes') testInTable(walk, point, call.inputs[1], call);
  if (id === 'Array.indexOf') testByPosition(walk, point, call.inputs[1], call);
  const wanted = knowledge.parameterOf(id, index, count);
  evidence.passedAsOptional ||= wanted?.optional === true && !wanted.tests;
  evidence.isHandedOn ||= point.kinds & B.OBJECT ? knowledge.takesOptions(id, index) : false;
  if (wanted?.tests) return testFor(walk, point, wanted.type, call);
  if (wanted) evidence.want(wanted.type, Strength.Fair, point);
  if (wanted && !wanted.optional) evidence.refuseMissing({ ...point, stored: true });
}

/** The atoms that hold what a function is given at a position, where -1 is the receiver. */
export function parametersAt(code: SsaFunction, index: number): Atom[] {
  const { atoms, variadic } = clauseOf(code);
  if (index < 0) return atoms.filter((atom) => is(atom, 'receiver'));
  const parameter = code.parameters[index];
  const named = parameter && !parameter.rest ? [parameter.passed] : [];
  const isRead = (atom: Atom): boolean =>
    is(atom, 'load') && atom.op.name === String(index) && is(atom.inputs[0].root, 'arguments');
  return variadic ? [...named, ...atoms.filter(isRead)] : named;
}

function passAsArgument(walk: Walk, point: Point, call: Call, position: number): void {
  const { code, atom } = point;
  const { functions, natives } = walk.flow.calleesOf(code, call);
  const name = methodName(call);
  const shift = name === 'call' || name === 'apply' ? 1 : 0;
  const [index, count] = [position - shift, call.inputs.length - 2 - shift];
  if (call.op.spreads?.[position] || (name === 'apply' && index === 0)) {
    const { elements, spreads } = walk.evidence;
    const wanted = natives.length > 0 ? walk.knowledge.parameterOf(natives[0], index, Infinity) : undefined;
    if (wanted) elements.clues.push({ type: wanted.type, strength: Strength.Fair, at: { ...point, kinds: B.MEMBERS } });
    elements.usedAt(point);
    return void spreads.push({ ...point, atom: call });
  }
  for (const id of natives) passToNative(walk, point, call, id, index, count);
  const callee = call.inputs[0].root;
  const calleeText = code.module.file.text.slice(call.op.callee.start, call.op.callee.end);
  if (isCopier(calleeText) && count > 1 && !natives.includes('ObjectConstructor.assign')) {
    if (functions.length === 0) return assign(walk, point, call, index);
    assign(walk, point, call, index);
  }
  if (is(callee, 'parameter') && point.distance === 0) {
    if (calleeText === 'resolve') walk.keep(point);
    else walk.evidence.givenToCallbacks.push({ parameter: callee.op.index, position: index });
  }
  // Nothing is known of the receiver, but few types have a method of this name.
  const isBlind = functions.length + natives.length === 0 && name !== '' && !shift;
  const guessed = isBlind ? walk.knowledge.methodNamed(name) : undefined;
  const likely =
    isBlind && !guessed ? walk.knowledge.ownMethodsNamed(name).map((it) => ({ code: it, sources: undefined })) : [];
  walk.evidence.isHandedOn ||= functions.length + natives.length + likely.length === 0 && !!(point.kinds & B.OBJECT);
  if (guessed) passToNative(walk, point, call, guessed, index, count);
  for (const { code: target, sources } of [...functions, ...likely]) {
    // With no sources it is a callback or a conversion, unless the program calls it directly.
    if (!sources && natives.length > 0) continue;
    const source = sources?.indexOf(atom, shift ? 0 : 1) ?? -1;
    const context = { code, atom: call, outer: point.context };
    for (const parameter of parametersAt(target, source < 0 ? index : source - 1))
      walk.add({ ...point, code: target, atom: parameter, context, distance: point.distance + 1 });
  }
}

export function useInCall(walk: Walk, point: Point, call: Call): void {
  const { inputs } = call;
  if (inputs[0] === point.atom) {
    walk.evidence.calls.push({ ...point, atom: call });
    walk.evidence.refuseMissing(point);
  }
  const end = call.op.mode === 'super' ? inputs.length - 1 : inputs.length;
  for (let input = 2; input < end; input++)
    if (inputs[input] === point.atom) passAsArgument(walk, point, call, input - 2);
}
