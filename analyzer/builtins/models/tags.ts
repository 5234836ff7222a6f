// `Object.prototype.toString`, which much code uses as a type test.
import {
  B,
  getProperty,
  meetProxies,
  ofBits,
  ofLiteral,
  union,
  unionOf,
  type HeapObject,
  type Intrinsic,
  type Native,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { hasStandard } from './hooks.js';
import { overObjects } from './kit.js';

const TAGS = new Set([
  'Date',
  'RegExp',
  'Error',
  'Map',
  'Set',
  'WeakMap',
  'WeakSet',
  'Promise',
  'String',
  'Number',
  'Boolean',
  'Symbol',
  'BigInt',
  'ArrayBuffer',
  'DataView',
]);
const PRIMITIVE_TAGS: readonly (readonly [number, string])[] = [
  [B.UNDEFINEDS, 'Undefined'],
  [B.NULLS, 'Null'],
  [B.BOOLEAN, 'Boolean'],
  [B.NUMBER, 'Number'],
  [B.STRING, 'String'],
  [B.BIGINT, 'BigInt'],
  [B.SYMBOL, 'Symbol'],
];
const ANY_TAG = ofBits(B.TEXT);
const tagged = (name: string): Value => ofLiteral(`[object ${name}]`);

/** Whether the program has neither given an object a tag nor deleted the one that it had. */
function keepsTag(solver: Solver, { value }: HeapObject): boolean {
  const tag = getProperty(solver, value, Symbol.toStringTag);
  return hasStandard(solver, value, [Symbol.toStringTag]) && !(tag.all & B.STRING && tag.all & B.UNDEFINEDS);
}

function tagOfObject(solver: Solver, object: HeapObject): Value {
  const custom = getProperty(solver, object.value, Symbol.toStringTag);
  if (object.flavor === 'declared' || object.flavor === 'stand-in' || object.code?.isAsync || object.code?.isGenerator)
    return object.provider?.closed && object.kind === B.OBJECT ? tagged('Object') : ANY_TAG;
  const chain = new Set([object]);
  for (const link of chain) for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  const classes = [...chain].flatMap(({ provider }) =>
    provider && provider.shape !== 'Object' && provider.shape !== 'Function' && provider.shape !== 'Array'
      ? [provider.shape]
      : [],
  );
  // Only what the built-in itself has made is sure to have the internal slots that give the tag.
  const isGenuine =
    classes.length === 1 &&
    TAGS.has(classes[0]) &&
    chain.size === 3 &&
    !object.births?.some(
      ({ atom }) => atom.op.kind === 'object' || (atom.op.kind === 'call' && atom.op.mode === 'call'),
    ) &&
    !object.madeBy?.code;
  if (isGenuine && keepsTag(solver, object)) return tagged(classes[0]);
  if (classes.length > 0 || custom.all & B.STRING) return ANY_TAG;
  return tagged(
    object.kind === B.ARRAY
      ? 'Array'
      : object.kind === B.FUNCTION
        ? 'Function'
        : object.flavor === 'arguments'
          ? 'Arguments'
          : 'Object',
  );
}

/** What `Object.prototype.toString` gives. */
function tagOf(solver: Solver, value: Value): Value {
  if (value.bits & B.HOSTED) return ANY_TAG;
  const primitives = PRIMITIVE_TAGS.filter(([bits]) => value.all & bits).map(([bits, name]) =>
    bits & B.NULLISH || keepsTag(solver, solver.library.prototypeOf(name as Intrinsic)) ? tagged(name) : ANY_TAG,
  );
  return union(
    unionOf(primitives),
    overObjects(value, ANY_TAG, (object) => tagOfObject(solver, object)),
  );
}

export const toStringModel: Partial<Native> = {
  total: true,
  classifies: { operand: 0, result: tagOf },
  run: (solver, { receiver }) => (meetProxies(solver, receiver), tagOf(solver, receiver)),
  converts: (solver, { value }) => (getProperty(solver, value, Symbol.toStringTag), ANY_TAG),
};
