// Finds the smallest graph with the same unfolding, by partition refinement.
//
// There are two sorts of state. A *node* is a type that is no union; it has a label and leads to places, in order. A
// *place* is wherever a type stands, and leads to the set of its alternatives. So `A | B` equals `A` once `B` does.
import { alternatives, NEVER } from './build.js';
import { childrenOf, idOf, mapChildren } from './graph.js';
import type { Origin, Signature, Type, Variable } from './model.js';

interface State {
  type: Type;
  isPlace: boolean;
  next: State[];
  previous: State[];
  block: Block;
}

interface Block {
  id: number;
  states: Set<State>;
}

const flags = (...all: unknown[]): string => all.map((flag) => (flag ? 1 : 0)).join('');
const variablesLabel = (variables: Variable[] = []): unknown => variables.map((it) => [it.name, flags(it.bound)]);

/** Names and comments count, because a reader would miss them. */
function signatureLabel({ typeParameters, receiver, params, predicate, doc }: Signature): unknown {
  const labels = params.map(({ name, optional, rest }) => [name, flags(optional, rest)]);
  return [variablesLabel(typeParameters), flags(receiver), labels, predicate?.parameter, doc];
}

function labelOf(type: Type): unknown {
  switch (type.kind) {
    case 'primitive':
      return type.name;
    case 'literal':
      return type.value;
    case 'variable':
      return variablesLabel([type]);
    case 'array':
      return flags(type.readonly, type.written);
    case 'tuple':
      return flags(type.rest);
    case 'reference':
      return type.id;
    case 'object':
      return [
        [...type.members].map(([key, it]) => [
          key,
          flags(it.optional, it.readonly, it.written, it.method, it.isProtected, it.refines),
          it.doc,
        ]),
        type.calls.map(signatureLabel),
        type.constructs.map(signatureLabel),
        flags(type.stringIndex, type.numberIndex, type.base),
        [type.instanceOf, type.constructorOf].map((identity) => identity && idOf(identity)),

        type.doc,
      ];
    default:
      return null;
  }
}

function withSortedMembers(type: Type): Type {
  if (type.kind !== 'object' || type.members.size < 2) return type;
  return { ...type, members: new Map([...type.members].sort(([a], [b]) => (a < b ? -1 : 1))) };
}

class Partition {
  readonly states: State[] = [];
  readonly places = new Map<Type, State>();
  private readonly nodes = new Map<Type, State>();
  private readonly byLabel = new Map<string, Block>();
  private blockCount = 0;

  constructor(roots: readonly Type[]) {
    for (const root of roots) this.stateOf(root, true);
    for (const state of this.states) {
      const next = state.isPlace ? alternatives(state.type) : childrenOf(withSortedMembers(state.type));
      state.next = next.map((type) => this.stateOf(type, !state.isPlace));
      for (const target of state.next) target.previous.push(state);
    }
    for (let dirty = new Set(this.states); dirty.size > 0;) dirty = this.refine(dirty);
  }

  private stateOf(type: Type, isPlace: boolean): State {
    const table = isPlace ? this.places : this.nodes;
    let state = table.get(type);
    if (state) return state;
    const label = isPlace ? '' : type.kind + JSON.stringify(labelOf(withSortedMembers(type)));
    const block = this.byLabel.get(label) ?? { id: this.blockCount++, states: new Set<State>() };
    state = { type, isPlace, next: [], previous: [], block };
    this.byLabel.set(label, block);
    block.states.add(state);
    table.set(type, state);
    this.states.push(state);
    return state;
  }

  /** Splits the blocks of states whose successors have moved, and gives the states that this affects in turn. */
  private refine(dirty: Set<State>): Set<State> {
    const splits = new Map<Block, Map<string, State[]>>();
    for (const state of dirty) {
      const ids = state.next.map(({ block }) => block.id);
      const key = (state.isPlace ? [...new Set(ids)].sort((a, b) => a - b) : ids).join();
      const parts = splits.get(state.block) ?? new Map<string, State[]>();
      splits.set(state.block, parts);
      if (!parts.has(key)) parts.set(key, []);
      parts.get(key)?.push(state);
    }
    const affected = new Set<State>();
    for (const [block, byKey] of splits) {
      // The largest part stays, so a state moves at most log n times.
      const parts = [...byKey.values()].sort((a, b) => b.length - a.length);
      const untouched = parts.reduce((count, part) => count - part.length, block.states.size);
      if (untouched < parts[0].length) parts[0] = [...block.states].filter((state) => !dirty.has(state));
      for (const part of parts) {
        const target = { id: this.blockCount++, states: new Set(part) };
        for (const state of part) {
          block.states.delete(state);
          state.block = target;
          for (const previous of state.previous) affected.add(previous);
        }
      }
    }
    return affected;
  }
}

function inheritOrigin(target: Type, source: Type): void {
  if (['primitive', 'literal', 'variable', 'this'].includes(target.kind)) return;
  const { hint, file, scattered } = source as Origin;
  if (hint) (target as Origin).hint ??= hint;
  if (file) (target as Origin).file ??= file;
  if (scattered || (file && file !== (target as Origin).file)) (target as Origin).scattered = true;
}

/** Equal types among the results are the same node, and each union is flat and has two members or more. */
export function minimise(roots: readonly Type[]): Type[] {
  const { states, places } = new Partition(roots);
  const results = new Map<Block, Type>();
  const resultOf = (state: State | undefined): Type => (state && results.get(state.block)) ?? NEVER;
  const originals = new Map<Type, Type>();
  for (const { type, block, isPlace } of states) {
    if (isPlace) continue;
    if (!results.has(block)) {
      const copy = mapChildren(type, (child) => child);
      results.set(block, copy);
      originals.set(copy, type);
    }
    inheritOrigin(results.get(block) as Type, type);
  }
  for (const state of states) {
    if (!state.isPlace) continue;
    if (!results.has(state.block)) {
      const members = [...new Set(state.next.map(resultOf))];
      results.set(state.block, members.length > 1 ? { kind: 'union', members } : (members[0] ?? NEVER));
    }
    if (state.type.kind === 'union') inheritOrigin(resultOf(state), hintedUnion(state.type));
  }
  for (const [copy, original] of originals) {
    const filled = mapChildren(copy, (child) => resultOf(places.get(child)));
    if (copy !== original) Object.assign(copy, filled);
  }
  return roots.map((root) => resultOf(places.get(root)));
}

/** `unfold` wraps each type in a union of one, which hides the hint of a union inside it. */
function hintedUnion(type: Type): Type {
  const chain = new Set([type]);
  for (const link of chain) {
    if (link.kind !== 'union' || link.hint) return link;
    if (link.members.length === 1) chain.add(link.members[0]);
  }
  return type;
}
