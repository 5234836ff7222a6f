// Between types and the solver's bits.
import { B, type Value } from '../../solver/index.js';
import { alternatives, primitive, primitiveOf } from './build.js';
import type { Alternative, PrimitiveName, Type } from './model.js';

const PRESENT: readonly (readonly [PrimitiveName, number])[] = [
  ['string', B.STRING],
  ['number', B.NUMBER],
  ['bigint', B.BIGINT],
  ['boolean', B.BOOLEAN],
  ['symbol', B.SYMBOL],
];

const KINDS = new Map<PrimitiveName, number>([
  ...PRESENT,
  ['undefined', B.UNDEFINEDS],
  ['void', B.UNDEFINEDS],
  ['null', B.NULLS],
  ['object', B.OBJECTS],
  ['unknown', B.MEMBERS],
]);

/** The primitives among some bits, null and undefined aside. */
export function primitivesIn(bits: number): Type[] {
  return PRESENT.filter(([, kind]) => bits & kind).map(([name]) => primitive(name));
}

function kindOf(type: Alternative): number {
  switch (type.kind) {
    case 'primitive':
    case 'literal':
      return KINDS.get((type.kind === 'literal' ? primitiveOf(type) : type).name) ?? 0;
    case 'array':
    case 'tuple':
      return B.ARRAY;
    case 'object':
      return type.calls.length + type.constructs.length > 0 ? B.FUNCTION : B.OBJECT;
    case 'reference':
      return type.id === 'Function' ? B.FUNCTION : B.OBJECT;
    default:
      return B.MEMBERS;
  }
}

/** The kinds of value that a type admits. */
export const kindsOfType = (type: Type): number => alternatives(type).reduce((all, it) => all | kindOf(it), 0);

/** Whether bits stand for ignorance of so many kinds that to list them would say nothing. */
export const isUnknown = (bits: number): boolean => (bits & B.VAGUE) !== 0 && primitivesIn(bits).length >= 3;

/** Equal for values whose kinds a glance would not tell apart. */
export const outlineOf = ({ all }: Value): number =>
  [B.STRING, B.NUMBER, B.BOOLEAN, B.OBJECT, B.ARRAY, B.FUNCTION].reduce(
    (kinds, it) => (all & it ? kinds | it : kinds),
    0,
  );
