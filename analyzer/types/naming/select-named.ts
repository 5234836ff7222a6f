// Decides which types get a name: classes, recursive types, and those too large or too common to write out each time.
import { isPlainFunction } from '../algebra/build.js';
import { childrenOf, THIS_NAME } from '../algebra/graph.js';
import type { Origin, Type, Variable } from '../algebra/model.js';

/** Sizes are roughly in characters. */
const NAME_SIZE = 8;
const MAX_INLINE_SIZE = 72;
const MAX_SHARED_SIZE = 30;
const MAX_REPEATED_SIZE = 160;
/** This also bounds the printer's recursion. */
const MAX_DEPTH = 12;

type Free = Map<Type, Map<string, Variable>>;

const isRecord = (type: Type): boolean => type.kind === 'object' && !isPlainFunction(type);
const hasHint = (type: Type): boolean => 'hint' in type && Boolean(type.hint);

function ownSize(type: Type): number {
  if (type.kind === 'primitive' || type.kind === 'variable' || type.kind === 'reference') return type.name.length + 2;
  if (type.kind === 'literal') return String(type.value).length + 4;
  if (type.kind !== 'object') return 2;
  const params = [...type.calls, ...type.constructs].flatMap((signature) => signature.params.map(({ name }) => name));
  return [...type.members.keys(), ...params].reduce((size, name) => size + name.length + 2, 4);
}

/** Only an interface can have a base, say `this`, or carry comments. */
function needsInterface(type: Type, free: Free): boolean {
  if (type.kind !== 'object' || isPlainFunction(type)) return false;
  if (type.instanceOf ?? type.constructorOf ?? type.base ?? type.doc) return true;
  const isCommented = [...type.members.values()].some((member) => member.doc);
  return isCommented || childrenOf(type).some((child) => free.get(child)?.has(THIS_NAME));
}

/** Calls `leave` after a node's children, and `cycle` with the path from a node back to itself. It stops at `named` ones. */
function walk(
  starts: Iterable<Type>,
  named: Set<Type>,
  { leave, cycle }: { leave?: (type: Type) => void; cycle?: (path: () => Type[], head: Type) => void },
): void {
  const done = new Set<Type>();
  const depths = new Map<Type, number>();
  for (const start of starts) {
    if (done.has(start)) continue;
    const stack = [{ type: start, waiting: childrenOf(start).reverse() }];
    depths.set(start, 0);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const child = top.waiting.pop();
      if (!child) {
        stack.pop();
        depths.delete(top.type);
        done.add(top.type);
        leave?.(top.type);
      } else if (named.has(child) || done.has(child)) {
        continue;
      } else if (depths.has(child)) {
        const depth = depths.get(child) as number;
        cycle?.(() => stack.slice(depth, depth + MAX_DEPTH).map(({ type }) => type), child);
      } else {
        depths.set(child, stack.length);
        stack.push({ type: child, waiting: childrenOf(child).reverse() });
      }
    }
  }
}

/** A cycle is cut where it is entered, unless a record on it is a better thing to name: `Node | null`. */
function cutCycles(nodes: Set<Type>, named: Set<Type>): void {
  walk(nodes, named, {
    cycle(path, head) {
      if (hasHint(head) && !isPlainFunction(head)) return;
      const record = path().find((type) => isRecord(type) && (hasHint(type) || isPlainFunction(head)));
      if (record) named.add(record);
    },
  });
  // A variable's bound is printed only where the variable is declared.
  const stops = new Set([...named, ...[...nodes].filter(({ kind }) => kind === 'variable')]);
  walk(nodes, stops, { cycle: (_, head) => [named, stops].forEach((set) => set.add(head)) });
}

/** The hint of the union that takes anything, and gives a function's parameters a type. */
export const ANY_ARGUMENT = 'AnyArgument';

function isWorthNaming(type: Type, size: number, uses: number): boolean {
  if (type.kind === 'union' && type.hint === ANY_ARGUMENT) return true;
  // A name from one file would mislead in another that only has the same few members.
  if (isRecord(type)) return size > (uses > 1 && !(type as Origin).scattered ? MAX_SHARED_SIZE : MAX_INLINE_SIZE);
  if (type.kind === 'union' && uses > 1 && size > MAX_INLINE_SIZE / 2) {
    if (type.members.filter(({ kind }) => kind === 'literal').length > 2) return true;
  }
  return uses > 1 && size > MAX_REPEATED_SIZE && type.kind !== 'literal' && type.kind !== 'variable';
}

/** `nodes` is all that the roots reach. */
export function selectNamed(roots: readonly Type[], nodes: Set<Type>, free: Free): Set<Type> {
  const named = new Set([...nodes].filter((type) => needsInterface(type, free)));
  cutCycles(nodes, named);
  const uses = new Map<Type, number>();
  for (const type of [...roots, ...[...nodes].flatMap(childrenOf)]) uses.set(type, (uses.get(type) ?? 0) + 1);
  // A method is written out where it is declared, however many names it has.
  for (const { type, method } of [...nodes].flatMap((it) => (it.kind === 'object' ? [...it.members.values()] : []))) {
    if (method) uses.set(type, (uses.get(type) ?? 1) - 1);
  }
  const measures = new Map<Type, { size: number; depth: number }>();
  walk(nodes, named, {
    leave(type) {
      let size = ownSize(type);
      let depth = 1;
      for (const child of type.kind === 'variable' ? [] : childrenOf(type)) {
        const measure = named.has(child) ? undefined : measures.get(child);
        size += measure?.size ?? NAME_SIZE;
        depth = Math.max(depth, 1 + (measure?.depth ?? 0));
      }
      measures.set(type, { size, depth });
      const isWanted = !free.get(type)?.has(THIS_NAME) && isWorthNaming(type, size, uses.get(type) ?? 0);
      if (isWanted || depth > MAX_DEPTH) named.add(type);
    },
  });
  return named;
}
