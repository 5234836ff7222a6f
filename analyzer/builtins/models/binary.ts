// Typed arrays and their buffers, where the declarations leave out what the receiver's class does.
import {
  argumentsFrom,
  isOurs,
  mayBuffersShrink,
  noteBuffersShrink,
  ofObjects,
  UNDEFINED,
  union,
  UNKNOWN_OBJECT,
  type Model,
} from '../../solver/modelling.js';
import { reduce } from './arrays.js';
import { type Hook, type ModelEntry } from './hooks.js';
import { convertBothWays, methods, type ModelTable } from './kit.js';

const TYPED_ARRAYS = 'Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64'.split(' ');

/** A callback is given undefined for an element that has gone meanwhile. */
const KEEPS_ELEMENTS: Hook = (solver) => !mayBuffersShrink(solver);

const BUILT_IN_CLASS: Hook = (_, { objects }) => !objects.some(isOurs);

const shrinking =
  (result = UNKNOWN_OBJECT): Model =>
  (solver, call) => (convertBothWays(solver, argumentsFrom(call, 0)), noteBuffersShrink(solver), result);

/** The declarations give the base class, where the result is of the receiver's. */
const OF_SPECIES: ModelEntry = {
  skips: { receiver: ['constructor', KEEPS_ELEMENTS] },
  isInherited: true,
  // A declared object, such as a `Buffer`, stands for all of its class.
  amends: (_, { receiver }, declared) => {
    const ofHost = ofObjects(receiver.objects.filter(({ flavor }) => flavor === 'declared'));
    return ofHost.objects.length === receiver.objects.length && receiver.bits === 0 ? ofHost : union(declared, ofHost);
  },
};

const typedArrayMethods = (name: string): ModelTable => ({
  ...methods(`${name}Array`, {
    // Their declarations take it on trust that the reducer gives a number.
    'reduce reduceRight': { run: reduce, skips: { receiver: [KEEPS_ELEMENTS] } },
    'slice subarray map filter': OF_SPECIES,
    'forEach some every find findLast findIndex findLastIndex at': { skips: { receiver: [KEEPS_ELEMENTS] } },
  }),
  ...methods(`${name}ArrayConstructor`, { 'from of': { skips: { receiver: [BUILT_IN_CLASS] } } }),
});

export const BINARY: ModelTable = {
  ...Object.fromEntries(TYPED_ARRAYS.flatMap((name) => Object.entries(typedArrayMethods(name)))),
  ...methods('ArrayBuffer', {
    slice: OF_SPECIES,
    resize: shrinking(UNDEFINED),
    'transfer transferToFixedLength': shrinking(),
  }),
  'SharedArrayBuffer.slice': OF_SPECIES,
};
