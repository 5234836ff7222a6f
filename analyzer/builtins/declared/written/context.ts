// What the parts that turn syntax into `Declared` share.
import type * as t from '@babel/types';
import type { ShapeType, ShapeView } from '../shapes.js';
import type { Declared, Shape } from '../model.js';
import type { Entity, Scope } from './entities.js';
import type { Meaning, Target } from './names.js';

/** Where a type is written. */
export interface Place {
  readonly scope: Scope;
  /** The id for a shape that has no name. */
  readonly id: string;
  /** What each type parameter stands for. */
  readonly variables: ReadonlyMap<string, Declared>;
  /** What `this` stands for. */
  readonly self: Declared;
}

export const placeIn = (scope: Scope, id: string): Place => ({
  scope,
  id,
  variables: new Map(),
  self: { kind: 'this' },
});

export const further = (place: Place, step: string): Place => ({ ...place, id: place.id + step });

export interface Context {
  /** A missing annotation gives unknown. */
  convert(node: t.Node | null | undefined, place: Place): Declared;
  find(scope: Scope, path: readonly string[], meaning: Meaning, specifier?: string): Target | undefined;
  typeOf(target: Target | undefined, args: readonly Declared[]): Declared;
  valueOf(target: Target | undefined): Declared;
  /** The id of the shape that `key` stands for, which is made when it is first asked for. */
  shapeFor(key: unknown, id: string, make: (id: string) => Shape): string;
  view(type: ShapeType): ShapeView;
  /** The exports that may be values, each with a way to its type. */
  valuesIn(entity: Entity): [name: string, type: () => Declared][];
}

/** Gives an object a property that is worked out when it is first read. A package is mostly not used. */
export function defineLazily<Value>(object: object, key: string, make: () => Value): void {
  const settle = (value: Value): Value => {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true });
    return value;
  };
  Object.defineProperty(object, key, { get: () => settle(make()), enumerable: true, configurable: true });
}
