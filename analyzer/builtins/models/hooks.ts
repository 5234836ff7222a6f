// Hooks: the properties through which a built-in runs the program's code, as `exec` for `test` or `then` for `catch`.
// A model names those that it skips. Where an operand may have one of its own, the call is also a call of unknown code.
import {
  argument,
  argumentsFrom,
  B,
  callUnknown,
  getProperty,
  isAccessor,
  isOurs,
  mayInterceptElements,
  only,
  union,
  type HeapObject,
  type Invocation,
  type Model,
  type Native,
  type Slot,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import type { Key } from '../../ssa/form.js';

/** The key of a property, or a test of whether an operand is as the model takes it to be. */
export type Hook = Key | ((solver: Solver, operand: Value) => boolean);

/** The hooks that a model skips: on its receiver, on its first argument, and on all of its arguments. */
export interface Skipped {
  readonly receiver?: readonly Hook[];
  readonly first?: readonly Hook[];
  readonly all?: readonly Hook[];
}

/** Whether `isChanged` holds of no object on the prototype chains of `value`, and unknown code can have changed none. */
function isUnchanged(solver: Solver, value: Value, isChanged: (link: HeapObject) => boolean): boolean {
  const isHostile = solver.settings.outside === 'hostile';
  if (isHostile && value.bits & B.OBJECTS) return false;
  const chain = new Set(value.objects);
  for (const link of chain) {
    solver.read(link.state);
    if (link.escapedBy >= 0 || isChanged(link)) return false;
    for (const prototype of solver.read(link.prototypes).objects) chain.add(prototype);
  }
  return true;
}

const holds = (solver: Solver, slot: Slot | undefined, test: (object: HeapObject) => boolean): boolean =>
  !!slot && solver.read(slot).objects.some(test);

const isCode = (object: HeapObject): boolean => object.kind === B.FUNCTION || isAccessor(object);

function redefines(solver: Solver, link: HeapObject, key: Key): boolean {
  if (link.fields.get(key)?.written) return link.flavor !== 'arguments' || key !== Symbol.iterator;
  return holds(solver, typeof key === 'symbol' ? link.anySymbol : link.anyText, isCode);
}

/** Whether the objects of `value` have these hooks only as the language gave them. */
export function hasStandard(solver: Solver, value: Value, hooks: readonly Hook[]): boolean {
  if (!(value.all & B.OBJECTS)) return true;
  return hooks.every((hook) =>
    typeof hook === 'function'
      ? hook(solver, value)
      : isUnchanged(solver, value, (link) => redefines(solver, link, hook)),
  );
}

function accessorsAt(isRelevant: (key: Key, isNumeric: boolean) => boolean): (solver: Solver, value: Value) => boolean {
  return (solver, value) =>
    isUnchanged(solver, value, ({ accessorFields = [], anyText, anyIndex, anySymbol }) =>
      [...accessorFields.filter(({ key, isNumeric }) => isRelevant(key, isNumeric)), anyText, anyIndex, anySymbol].some(
        (slot) => holds(solver, slot, isAccessor),
      ),
    );
}

/** Any getter or setter. */
export const ACCESSORS: Hook = accessorsAt(() => true);

const hasPlainElements = accessorsAt((key, isNumeric) => isNumeric || key === 'length');

/** A getter or setter in the place of an element or of `length`. */
export const ELEMENT_ACCESSORS: Hook = (solver, value) =>
  !mayInterceptElements(solver) || hasPlainElements(solver, value);

/** `constructor[Symbol.species]`. A subclass that leaves it alone is standard, and the model must follow it. */
export const SPECIES: Hook = (solver, value) => {
  if (hasStandard(solver, value, ['constructor'])) return true;
  return hasStandard(solver, getProperty(solver, value, 'constructor'), [Symbol.species]);
};

/** The receiver of a static method, which makes its result with it. Only the built-in of this shape, or a subclass, is standard. */
export function receiverClass(shape: string): Hook {
  const isOther = (link: HeapObject): boolean =>
    isOurs(link) ? !link.code?.derived : !!link.native?.construct && link.provider?.shape !== shape;
  return (solver, value) => isUnchanged(solver, only(value, B.FUNCTION), isOther);
}

function meetsHook(solver: Solver, call: Invocation, { receiver, first, all }: Skipped): boolean {
  // With `new` the receiver is the object that is being made.
  if (receiver && !call.newTarget && !hasStandard(solver, call.receiver, receiver)) return true;
  if (first && !hasStandard(solver, argument(call, 0), first)) return true;
  return !!all && !hasStandard(solver, argumentsFrom(call, 0), all);
}

/** The model runs in any case, since its result must only grow. */
export function skipping(skipped: Skipped, model: Model): Model {
  return (solver, call) => {
    const result = model(solver, call);
    if (!meetsHook(solver, call, skipped)) return result;
    // The steps that are skipped keep to no contract.
    solver.abandon(union(call.receiver, argumentsFrom(call, 0)));
    const unknown = callUnknown(solver, call);
    // A constructor gives the object that it was given, if it returns at all.
    return call.newTarget ? result : union(result, unknown);
  };
}

/** What a table says of a built-in. All that it leaves out comes from the declaration. */
export interface ModelEntry extends Partial<Native> {
  readonly skips?: Skipped;
  /** It applies to the host's subclasses too, whose methods are otherwise only declared. */
  readonly isInherited?: boolean;
  /** Adds to what the declaration does, and gives the result in the place of the declared one. */
  readonly amends?: (solver: Solver, call: Invocation, declared: Value) => Value;
}
