// What the code that sets an object up says of it, where the solve has lost track: wrappers, mixins and loops.
import { clauseOf } from '../../clauses/clause.js';
import {
  atomAt,
  B,
  Goal,
  isOnly,
  NOTHING,
  type Field,
  type HeapObject,
  type Task,
  type Value,
} from '../../solver/index.js';
import { is, type Cell, type Instruction, type SsaFunction } from '../../ssa/form.js';
import type { Spot } from '../usage/flow.js';
import { isCopier } from '../usage/names.js';
import type { Reader } from './reader.js';

const MAX_STEPS = 8;

/** The methods that a loop over Node's `METHODS`, or over the package `methods`, is there for. */
const HTTP_VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options'];

const assignments = new WeakMap<Cell, Spot[]>();

/** The values that a shared variable is given. */
function assignmentsTo(cell: Cell): Spot[] {
  if (!assignments.has(cell)) {
    const { start, end, module } = cell.owner;
    const inside = module.functions.filter((code) => code === cell.owner || (code.start >= start && code.end <= end));
    for (const code of inside) {
      for (const atom of code.code) {
        if (!(is(atom, 'share') || is(atom, 'writeCell')) || atom.op.cell.owner !== cell.owner) continue;
        const known = assignments.get(atom.op.cell) ?? [];
        assignments.set(atom.op.cell, known);
        if (!/^(?:unset|uninitialized)$/.test(atom.inputs[0].kind)) known.push({ code, atom: atom.inputs[0] });
      }
    }
  }
  return assignments.get(cell) ?? [];
}

/** Follows a value back through assignments, and through the variables that are assigned once. */
export function sourceOf(start: Spot): Spot {
  let spot = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    const { root } = spot.atom;
    const given = is(root, 'readCell') ? assignmentsTo(root.op.cell) : [];
    if (given.length === 1) spot = given[0];
    else if (is(root, 'store')) spot = { ...spot, atom: root.inputs[1] };
    else if (is(root, 'share') || is(root, 'writeCell')) spot = { ...spot, atom: root.inputs[0] };
    else return { ...spot, atom: root };
  }
  return spot;
}

/** The atoms that write a field. */
export function writesOf({ solve }: Reader, field: Field | undefined): Spot[] {
  const tasks = (field?.log ?? []).filter((entry): entry is Task => typeof entry === 'number' && entry >= 0);
  return tasks.flatMap((task) => {
    const at = atomAt(solve.solver, task);
    return at ? { code: at.goal.clause.code, atom: at.atom } : [];
  });
}

/** The expression that a write gives to the member of this name. */
export function writtenBy({ code, atom }: Spot, key: Field['key']): Spot | undefined {
  if (is(atom, 'store')) return { code, atom: atom.inputs[1] };
  if (!is(atom, 'object') || atom.op.entries.length !== atom.inputs.length) return undefined;
  const input = atom.inputs[atom.op.entries.findIndex(({ name }) => name === key)] as Instruction | undefined;
  return input && { code, atom: input };
}

export function birthOf({ maker, position }: HeapObject): Spot | undefined {
  const atom = maker instanceof Goal ? (maker.clause.atoms[position] as Instruction | undefined) : undefined;
  return atom && { code: (maker as Goal).clause.code, atom };
}

export interface Wrapping {
  /** The function that does the work. */
  readonly inner: SsaFunction;
  /** The wrapper gives a promise when it gets no callback. */
  readonly promises: boolean;
}

const isWithin = (code: SsaFunction | undefined, outer: SsaFunction): boolean =>
  !!code && code.module === outer.module && code.start >= outer.start && code.end <= outer.end;

/** The position of the parameter that a function's closures pass all their arguments on to. */
function wrappedPosition(maker: SsaFunction): { index: number; promises: boolean } | undefined {
  const nested = maker.module.functions.filter((code) => code !== maker && isWithin(code, maker));
  if (!nested.some((code) => code.parent === maker && clauseOf(code).variadic && clauseOf(code).arity === 0))
    return undefined;
  const promises = nested.some(({ code }) => code.some((it) => is(it, 'readGlobal') && it.op.name === 'Promise'));
  for (const code of nested) {
    for (const atom of code.code) {
      if (!is(atom, 'call')) continue;
      const callee = atom.inputs[0].root;
      const isApplied = is(callee, 'load') && callee.op.name === 'apply';
      const list = isApplied ? atom.inputs[3] : atom.op.spreads?.length === 1 ? atom.inputs[2] : undefined;
      const target = list && sourceOf({ code, atom: isApplied ? atom.inputs[1] : callee });
      if (target?.code !== maker || !is(target.atom, 'parameter')) continue;
      if (/^(?:arguments|rest)$/.test(sourceOf({ code, atom: list! }).atom.kind))
        return { index: target.atom.op.index, promises };
    }
  }
  return undefined;
}

/** For an expression such as `once(handler)`, whose result takes what its argument takes. */
export function wrappingAt(reader: Reader, spot: Spot): Wrapping | undefined {
  const { code, atom } = sourceOf(spot);
  if (!is(atom, 'call') || atom.op.mode !== 'call') return undefined;
  const soleFunction = (input: Instruction | undefined): SsaFunction | undefined => {
    const value = input ? reader.valueAt(code, input) : NOTHING;
    return isOnly(value, B.FUNCTION) && new Set(value.objects.map((it) => it.code)).size === 1
      ? value.objects[0].code
      : undefined;
  };
  const maker = soleFunction(atom.inputs[0]);
  const wrapped = maker && wrappedPosition(maker);
  const inner = wrapped && soleFunction(atom.inputs[wrapped.index + 2]);
  return inner && { inner, promises: wrapped.promises };
}

/** The objects whose members are copied to an object, or become its prototype, where it is made. */
export function mixinsOf(reader: Reader, object: HeapObject): HeapObject[] {
  const birth = birthOf(object);
  if (!birth || !(is(birth.atom, 'closure') || is(birth.atom, 'object'))) return [];
  const { code } = birth;
  return code.code.flatMap((call) => {
    if (!is(call, 'call') || call.inputs.length < 4) return [];
    const callee = code.module.file.text.slice(call.op.callee.start, call.op.callee.end);
    if (!isCopier(callee) && !callee.endsWith('setPrototypeOf')) return [];
    if (sourceOf({ code, atom: call.inputs[2] }).atom !== birth.atom) return [];
    return call.inputs.slice(3).flatMap((input) => reader.valueAt(code, input).objects);
  });
}

/** The methods that a loop over the verbs of HTTP adds to some objects. */
export function verbsOf(reader: Reader, objects: Iterable<HeapObject>): [string, Value][] {
  for (const { anyText } of objects) {
    for (const { code, atom } of writesOf(reader, anyText)) {
      if (!is(atom, 'store') || !is(atom.inputs[1].root, 'closure')) continue;
      const { requests, imports, functions } = code.module;
      const listsVerbs =
        requests.some(({ specifier }) => specifier === 'methods') ||
        imports.some(({ name }) => name === 'METHODS') ||
        functions[0].code.some((it) => is(it, 'load') && it.op.name === 'METHODS');
      if (listsVerbs) return HTTP_VERBS.map((verb) => [verb, reader.valueAt(code, atom.inputs[1])]);
    }
  }
  return [];
}

/** The functions that the callbacks of a constructor store in a field under a computed name. */
export function addedBy(reader: Reader, constructor: SsaFunction, field: Field): Value[] {
  return writesOf(reader, field).flatMap(({ code, atom }) => {
    const isAdded = code.parent === constructor && is(atom, 'store') && atom.op.name === undefined;
    return isAdded && is(atom.inputs[1].root, 'closure') ? reader.valueAt(code, atom.inputs[1]) : [];
  });
}

/** Whether some write of a field is meant for its object, and not for others that were merged with it. */
export function isAimedAt(reader: Reader, field: Field | undefined): boolean {
  return writesOf(reader, field).some(({ code, atom }) => {
    const target = is(atom, 'store') ? atom.inputs[0] : is(atom, 'call') ? atom.inputs[2] : undefined;
    if (!target) return true;
    const { objects, bits } = reader.valueAt(code, target);
    return !(bits & B.WIDENED) && objects.every((it) => it.code === field?.owner?.code);
  });
}
