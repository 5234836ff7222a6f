// Node's functions that need a model, and the page's that share one.
import {
  argument,
  B,
  NOTHING,
  propertiesOf,
  STRING,
  textsOf,
  truthValue,
  valuesIn,
  withBits,
  without,
  hasHiddenProperties,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { isCautious, release } from '../host-exchange.js';
import { accepted, methods, walk, type ModelTable } from './kit.js';
import { EMITTERS } from './node/emitters.js';
import { MODULES } from './node/modules.js';
import { PRINTING } from './node/printing.js';

const rejectsPath = (solver: Solver, call: Invocation, index: number): boolean =>
  accepted(solver, call, index, B.MEMBERS & ~B.STRING, 'a string') === NOTHING;

/** A function of `path`, which throws if one of its first `arity` arguments is not a string. */
function onPaths(arity: number): Model {
  return (solver, call) =>
    call.args.slice(0, arity).some((_, index) => rejectsPath(solver, call, index)) ? NOTHING : STRING;
}

const mayBeAbsolute = (part: Value): boolean => textsOf(part)?.some((text) => /^(?:[/\\]|\w:)/.test(text)) ?? true;

/** `path.resolve` starts at the end, and stops at the first part that is absolute. */
const resolvePath: Model = (solver, call) => {
  let isReached = call.rest === NOTHING;
  for (let index = call.args.length - 1; index >= 0; index--) {
    const part = argument(call, index);
    // A part that may be a string is worth a warning even where it may be passed over.
    if ((isReached || part.all & B.STRING) && rejectsPath(solver, call, index)) return NOTHING;
    isReached &&= !mayBeAbsolute(part);
  }
  return STRING;
};

/** A `Buffer` is anything that has its prototype. */
function isBuffer(solver: Solver, value: Value): Value {
  const mayBeOne = (object: HeapObject): boolean =>
    !object.births ||
    !!object.madeBy ||
    (solver.read(object.prototypes).bits & B.OBJECTS) !== 0 ||
    hasHiddenProperties(object);
  return truthValue((value.all & B.OBJECT) !== 0 && (value.bits !== 0 || value.objects.some(mayBeOne)), true);
}

/** A copy has the data of the original, and none of its classes or accessors. */
const structuredClone: Model = (solver, call) => {
  const original = without(argument(call, 0), B.FUNCTION | B.SYMBOL);
  const reached = walk(original, (object) => valuesIn(propertiesOf(solver, object.value)));
  const losesClass = reached.objects.some((object) =>
    solver.read(object.prototypes).objects.some(({ flavor }) => flavor === 'plain'),
  );
  if (!losesClass && !isCautious(solver)) return original;
  release(solver, original);
  const kinds = original.all & B.OBJECTS;
  return kinds ? withBits(without(original, B.OBJECTS), kinds | B.VAGUE) : original;
};

export const HOST: ModelTable = {
  ...EMITTERS,
  ...MODULES,
  ...PRINTING,
  ...methods('node:path.PlatformPath', {
    join: onPaths(Infinity),
    relative: onPaths(2),
    'dirname extname normalize': onPaths(1),
    resolve: resolvePath,
  }),
  'BufferConstructor.isBuffer': {
    total: true,
    classifies: { operand: 1, result: isBuffer },
    run: (solver, call) => isBuffer(solver, argument(call, 0)),
  },
  'typeof structuredClone': structuredClone,
};
