// Shorthand for building types by hand, and random cyclic types.
import fc from 'fast-check';
import { loadDeclarations } from '../../dist/analyzer/builtins/declared/load.js';
import {
  arrayOf,
  functionOf,
  literal,
  objectOf,
  primitive,
  THIS,
  unfold,
  union,
} from '../../dist/analyzer/types/algebra/build.js';
import { defineAll } from '../../dist/analyzer/types/naming/definitions.js';
import { DeclaredTypes } from '../../dist/analyzer/types/algebra/from-declared.js';
import { nameTypes } from '../../dist/analyzer/types/naming/naming.js';
import { Printer } from '../../dist/analyzer/types/naming/print.js';
import { simplify } from '../../dist/analyzer/types/algebra/simplify.js';

export const declarations = loadDeclarations('node');
export const declared = new DeclaredTypes(declarations);
export const [number, string, boolean, nil] = ['number', 'string', 'boolean', 'null'].map(primitive);
export const or = (...types) => union(types);

/** Each value is a type or a whole member. */
export function record(members, others) {
  const entries = Object.entries(members).map(([key, value]) => [key, value.kind ? { type: value } : value]);
  return objectOf(entries, others);
}

export function signature(params, returns, others) {
  const list = Object.entries(params).map(([name, value]) => ({ name, ...(value.kind ? { type: value } : value) }));
  return { params: list, returns, ...others };
}

export const fn = (...args) => functionOf(signature(...args));
export const method = (...args) => ({ type: fn(...args), method: true });
export const recursive = (make) => unfold([0], (key, refer) => make(refer(key)))[0];

/** The simplified type, then the definitions that it needs. */
export function show(type, hint = 'value', declared = undefined) {
  const [simple] = simplify([type], declared);
  const printer = new Printer(nameTypes([{ type: simple, hint }]));
  return [printer.type(simple), ...defineAll(printer, declared).map(({ text }) => text)];
}

const CLASSES = [{ name: 'Cat' }, { name: 'Dog' }];

/** With `exact`, only the features under which subtyping is transitive and merging only widens. */
export function randomType({ exact = false } = {}) {
  const index = fc.nat(7);
  const flag = exact ? fc.constant(false) : fc.boolean();
  const odd = ['new', 'class', 'a-b', '0', '@@iterator', "it's\n", 'constructor', 'this'];
  const key = fc.constantFrom('a', 'b', 'c', ...(exact ? [] : odd));
  const member = fc.record({ to: index, optional: flag, readonly: flag, written: flag, method: flag });
  const param = fc.record({ name: key, to: index, optional: flag });
  const leaves = [number, string, nil, boolean, primitive('undefined'), literal(1), literal('a'), literal(true)];
  const node = fc.oneof(
    fc.constantFrom(...leaves, ...(exact ? [] : [THIS, primitive('unknown'), literal(-1)])).map((leaf) => () => leaf),
    fc.array(index, { maxLength: 4 }).map((all) => (refer) => union(all.map(refer))),
    fc.tuple(index, flag).map(([to, readonly]) => (refer) => ({ ...arrayOf(refer(to)), readonly })),
    fc.array(index, { maxLength: 2 }).map((all) => (refer) => ({ kind: 'tuple', elements: all.map(refer) })),
    fc
      .tuple(fc.array(param, { minLength: exact ? 1 : 0, maxLength: exact ? 1 : 3 }), index)
      .map(([params, to]) => (refer) => {
        return functionOf({ params: params.map((it) => ({ ...it, type: refer(it.to) })), returns: refer(to) });
      }),
    fc
      .tuple(fc.array(fc.tuple(key, member), { maxLength: 3 }), index, flag)
      .map(([members, to, isFancy]) => (refer) => {
        const fancy = [
          { instanceOf: CLASSES[0] },
          { instanceOf: CLASSES[1], base: refer(0) },
          { stringIndex: refer(to) },
        ];
        const typed = members.map(([name, it]) => [name, { ...it, type: refer(it.to) }]);
        return objectOf(typed, isFancy ? fancy[to % 3] : {});
      }),
  );
  return fc.array(node, { minLength: 8, maxLength: 8 }).map((nodes) => unfold([0], (at, refer) => nodes[at](refer))[0]);
}
