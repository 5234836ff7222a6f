// The forms in which a function with a callback is called: without it, with it, and with it in an earlier place.
import { alternatives, arrayOf, isCallable, presentIn, primitive, union, UNKNOWN } from '../algebra/build.js';
import type { Parameter, Type } from '../algebra/model.js';
import type { Evidence } from './evidence.js';
import { suggestsCallback } from './names.js';
import { usesOfElements } from './requirements.js';

export interface Forms {
  /** The parameters of each form. The callback is the last in those that have one. */
  readonly lists: Parameter[][];
  /** The positions at which the callback can stand. */
  readonly places: number[];
  /** No one list of parameters says the same. */
  readonly differ: boolean;
}

function withoutFunctions(param: Parameter): Parameter {
  const others = alternatives(param.type).filter((it) => !isCallable(it));
  return { ...param, type: presentIn(union(others)).length > 0 ? union(others) : primitive('object') };
}

/** Where a callback is given the elements of a list, it is the callback that must cope with them. */
function withAnyElements(param: Parameter, callback: number): Parameter {
  const widen = (type: Type): Type => {
    const uses = usesOfElements.get(type);
    if (type.kind !== 'array' || !uses?.givenToCallbacks.some(({ parameter }) => parameter === callback)) return type;
    const list = { ...type, ...arrayOf(UNKNOWN) };
    usesOfElements.set(list, uses);
    return list;
  };
  const [before, after] = [alternatives(param.type), alternatives(param.type).map(widen)];
  return after.every((type, index) => type === before[index]) ? param : { ...param, type: union(after) };
}

/** `uses` has the evidence on each parameter. `isFunction` says which are documented as functions and nothing else. */
export function formsOf(
  params: readonly Parameter[],
  uses: readonly Evidence[],
  isFunction: (index: number) => boolean,
): Forms | undefined {
  const place = params.length - 1;
  const last = params.at(-1);
  if (!last || last.rest || !presentIn(last.type).every(isCallable)) return undefined;
  const calls = new Set(uses[place].calls.map(({ atom }) => atom));
  const isShifted = (index: number): boolean =>
    !suggestsCallback(params[index].name) &&
    !isFunction(index) &&
    uses[index].tested.some(({ type, at }) => isCallable(type) && at.distance <= 1) &&
    (uses[index].calls.some(({ atom }) => calls.has(atom)) || uses[index].calls.length === 0);
  const shifts = [...params.keys()].slice(0, place).filter(isShifted);
  if (!last.optional && shifts.length === 0) return undefined;
  const before = params.slice(0, place).map((it, index) => (shifts.includes(index) ? withoutFunctions(it) : it));
  const open = before.map((it) => withAnyElements(it, place));
  const callback = { ...last, type: union(presentIn(last.type)), optional: false };
  const places = [...shifts, place];
  const shortest = before.map((it, index) => (index >= shifts[0] ? { ...it, optional: true } : it));
  return {
    lists: [...(last.optional ? [shortest] : []), ...places.map((index) => [...open.slice(0, index), callback])],
    places,
    differ: shifts.length > 0 || open.some((it, index) => it !== before[index]),
  };
}
