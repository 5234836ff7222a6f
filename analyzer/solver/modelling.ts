// What a built-in model may do. The built-ins import nothing else of this folder.
export * as B from './values/bits.js';
export { equalPart, intersect, outcomesOf } from './values/comparisons.js';
export {
  BOUND_TARGET,
  DELEGATE_RESULTS,
  ESCAPED,
  GETTER,
  HeapObject,
  ITEMS,
  MAP_KEYS,
  OUTCOME,
  SETTER,
  Slot,
  WRAPPED,
  type Flavor,
} from './values/heap.js';
export {
  argument,
  argumentsFrom,
  invocation,
  mayOmit,
  mayPass,
  passedAt,
  withReceiver,
  type Invocation,
} from './values/invocation.js';
export { ANY_INDEX, ANY_NAME, isExact, named, type Keys } from './values/keys.js';
export type { Model, Native, Provider } from './values/natives.js';
export { Goal } from './values/runners.js';
export {
  ABSENT,
  BOOLEAN,
  COUNT,
  INTEGER,
  isNumeric,
  isOnly,
  keepObjects,
  makeValue,
  NOTHING,
  NULL,
  NUMBER,
  ofBits,
  ofConstant,
  ofLiteral,
  ofObjects,
  only,
  QUIET,
  replaceBits,
  STRING,
  textsOf,
  truthValue,
  UNDEFINED,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  Value,
  withBits,
  without,
  withoutLiterals,
  withoutMarks,
  type Literal,
} from './values/value.js';
export {
  append,
  fillPositions,
  isList,
  isTypedArray,
  listOf,
  mayBuffersShrink,
  mayShrinkMeanwhile,
  noteBuffersShrink,
  positionsOf,
  readElements,
  reorder,
  tupleOf,
} from './semantics/arrays.js';
export { markCallbacks } from './semantics/callbacks.js';
export { callUnknown, callValue, constructObject, constructValue } from './semantics/calls.js';
export { convertContents, numberBits, ordinaryToPrimitive, toPrimitive, toText } from './semantics/conversion.js';
export {
  assignProperties,
  defineProperties,
  enumerableNames,
  hasHiddenProperties,
  namesIn,
  overlay,
  Properties,
  propertiesOf,
  valuesIn,
} from './semantics/copying.js';
export { escape, handOut, isOurs } from './semantics/escape.js';
export { anyThrown } from './semantics/exceptions.js';
export {
  define,
  fieldOf,
  isHidden,
  mayBeListed,
  noteInitialization,
  publicSymbol,
  readOwn,
  readSlot,
  writeAny,
  writeOwn,
  writeSlot,
} from './semantics/fields.js';
export { itemsOfIterator, iterate, splitIterable, spread } from './semantics/iteration.js';
export { anyJson } from './semantics/json.js';
export { keysIn } from './semantics/keys.js';
export type { Intrinsic, Library } from './semantics/library.js';
export { allocate, allocateNative, bornHere, inherit, newObject } from './semantics/objects.js';
export { holdStack } from './semantics/patches.js';
export { awaited, fulfil, inheritsFromPromise, newPromise, reject, settlers } from './semantics/promises.js';
export {
  getByKeys,
  getFromObject,
  getProperty,
  isAccessor,
  meetProxies,
  prototypesOf,
  proxiesOf,
  runGetters,
  toObject,
} from './semantics/properties.js';
export { Solver } from './semantics/solver.js';
export { anyBuiltInMember } from './semantics/stand-ins.js';
export {
  deleteByKeys,
  freeze,
  hasAccessors,
  interceptName,
  isIntercepted,
  makeAccessor,
  mayInterceptElements,
  reparent,
  setByKeys,
  setOnObject,
} from './semantics/stores.js';
export { mayHaveMethod } from './semantics/written-keys.js';
export { exposeModules, requireFrom } from './modules/loading.js';
