// What a finished solve says of each atom, over all the goals of its function: kinds, callees, and who reads its writes.
import { clauseOf, type Atom } from '../../clauses/clause.js';
import {
  B,
  Goal,
  goalsOf,
  NOTHING,
  ofObjects,
  REACHED,
  textsOf,
  union,
  unionOf,
  type Field,
  type HeapObject,
  type Native,
  type Solver,
  type Value,
} from '../../solver/index.js';
import { is, type Block, type Cell, type Key, type SsaFunction, type SsaModule } from '../../ssa/form.js';

/** An atom, with the function that it belongs to. */
export interface Spot {
  readonly code: SsaFunction;
  readonly atom: Atom;
}

interface Callees {
  /** `sources` are the atoms that give the receiver and then each argument. */
  readonly functions: { code: SsaFunction; sources: readonly (Atom | undefined)[] | undefined }[];
  /** The ids of the declared functions. */
  readonly natives: string[];
}

/** Evidence is a sample, so that its cost does not grow with the program. */
const MAX = { goals: 8, objects: 6, readers: 24 };

/** The part of a value that does not stand for ignorance. */
const knownPart = (value: Value): Value => (value.bits & B.VAGUE ? ofObjects(value.objects) : value);

/** A built-in may call others with arguments of its own, as `console.log` does `JSON.stringify`. */
function nativesGiven(natives: readonly Native[], callee: Value): readonly Native[] {
  const direct = natives.filter((native) => callee.objects.some((object) => object.native === native));
  return direct.length > 0 ? direct : natives;
}

export class Flow {
  private readonly samples = new Map<SsaFunction, readonly Goal[]>();
  private readonly doomed = new Map<SsaFunction, Set<Block>>();
  private readonly fieldReaders = new Map<Field, Spot[]>();
  private readonly cellReaders = new Map<SsaModule, Map<Cell, Spot[]>>();
  private readonly callees = new Map<Atom, Callees>();

  constructor(readonly solver: Solver) {}

  /** The kinds that an atom can have. Where the code never runs, any. */
  kindsAt(code: SsaFunction, { id }: Atom): number {
    let kinds = 0;
    for (const goal of this.goals(code)) kinds |= goal.values[id].all;
    return kinds & B.MEMBERS || B.MEMBERS;
  }

  /** What the program itself is seen to put in an atom. */
  seenAt(code: SsaFunction, { id }: Atom): Value {
    let seen = NOTHING;
    for (const goal of this.goals(code)) seen = union(seen, knownPart(goal.values[id]));
    return seen;
  }

  /** The strings that an atom can be, if it can be nothing else. */
  textsAt(code: SsaFunction, { id }: Atom): string[] | undefined {
    return textsOf(unionOf(this.goals(code).map(({ values }) => values[id])));
  }

  objectsAt(code: SsaFunction, atom: Atom): readonly HeapObject[] {
    return this.seenAt(code, atom).objects.slice(0, MAX.objects);
  }

  calleesOf(code: SsaFunction, call: Atom): Callees {
    let found = this.callees.get(call);
    if (found) return found;
    this.callees.set(call, (found = { functions: [], natives: [] }));
    for (const goal of this.goals(code)) {
      const activity = goal.activities?.get(call.id);
      for (const { name } of nativesGiven(activity?.natives ?? [], goal.values[call.inputs[0].id]))
        if (!found.natives.includes(name)) found.natives.push(name);
      for (const link of activity?.links.slice(0, MAX.objects) ?? []) {
        const callee = link.goal.clause.code;
        if (found.functions.length < MAX.objects && !found.functions.some((it) => it.code === callee))
          found.functions.push({ code: callee, sources: link.call.sources });
      }
    }
    return found;
  }

  /** What the program's functions among some values are seen to give. */
  resultsOf({ objects }: Value): Value {
    const goals = objects.slice(0, MAX.objects).flatMap(({ code }) => (code ? this.goals(code) : []));
    return goals.reduce((all, { result }) => union(all, knownPart(result.value)), NOTHING);
  }

  /** Some of the calls of a function that the program makes. */
  callersOf(code: SsaFunction): Spot[] {
    const links = this.goals(code).flatMap(({ callers }) => callers.slice(0, MAX.objects));
    return links.flatMap(({ caller, position, call }) =>
      caller instanceof Goal && call.sources ? { code: caller.clause.code, atom: caller.clause.atoms[position] } : [],
    );
  }

  /** The atoms that read a field, by `name` if it has one. */
  readersOf(field: Field | undefined, name?: Key): Spot[] {
    if (!field) return [];
    let spots = this.fieldReaders.get(field);
    if (spots) return spots;
    this.fieldReaders.set(field, (spots = []));
    const found = new Set<Atom>();
    for (const task of field.allReaders()) {
      const goal = this.solver.runnerOf(task);
      if (!(goal instanceof Goal)) continue;
      const atom = goal.clause.atoms[task - goal.base];
      const reads = is(atom, 'load') ? name === undefined || atom.op.name === name : is(atom, 'iterate');
      if (!reads || found.has(atom)) continue;
      found.add(atom);
      if (spots.push({ code: goal.clause.code, atom }) === MAX.readers) break;
    }
    return spots;
  }

  /** What else the program writes to a field. */
  peersIn(field: Field | undefined): Value {
    let peers = NOTHING;
    const log = field?.log ?? [];
    for (let index = 1; index < log.length && index < MAX.readers; index += 2)
      peers = union(peers, knownPart(log[index] as Value));
    return peers;
  }

  readersOfCell(cell: Cell): Spot[] {
    const { module } = cell.owner;
    let cells = this.cellReaders.get(module);
    if (!cells) {
      this.cellReaders.set(module, (cells = new Map()));
      for (const code of module.functions) {
        for (const atom of code.code) {
          if (!is(atom, 'readCell')) continue;
          const spots = cells.get(atom.op.cell) ?? [];
          cells.set(atom.op.cell, spots);
          if (spots.length < MAX.readers) spots.push({ code, atom });
        }
      }
    }
    return cells.get(cell) ?? [];
  }

  /** Whether every way on from a block ends in a throw. */
  isDoomed(code: SsaFunction, block: Block): boolean {
    let doomed = this.doomed.get(code);
    if (!doomed) this.doomed.set(code, (doomed = this.findDoomed(code)));
    return doomed.has(block);
  }

  private findDoomed(code: SsaFunction): Set<Block> {
    const { atoms } = clauseOf(code);
    const doomed = new Set<Block>();
    const isReached = (id: number): boolean =>
      this.goals(code).some(({ base }) => this.solver.flags[base + id] & REACHED);
    for (const block of code.blocks.toReversed()) {
      const op = atoms[block.last]?.op;
      const throws =
        op?.kind === 'throw' ||
        (op?.kind === 'jump' && doomed.has(op.target)) ||
        (op?.kind === 'branch' && doomed.has(op.yes) && doomed.has(op.no)) ||
        // It calls a function that always throws.
        (!isReached(block.last) && isReached(block.first));
      if (throws) doomed.add(block);
    }
    // A function that does nothing but throw has no good way to tell from the bad ones.
    return doomed.has(code.blocks[0]) ? new Set() : doomed;
  }

  /** The widest goals come first: those that were given unknown arguments. */
  private goals(code: SsaFunction): readonly Goal[] {
    const all = goalsOf(this.solver, code);
    if (all.length <= MAX.goals) return all;
    let sample = this.samples.get(code);
    if (!sample) {
      const vagueness = ({ args }: Goal): number => args.filter(({ value }) => value.bits & B.VAGUE).length;
      const widest = all.toSorted((a, b) => vagueness(b) - vagueness(a)).slice(0, MAX.goals / 2);
      this.samples.set(code, (sample = [...new Set([...widest, ...all.slice(0, MAX.goals / 2)])]));
    }
    return sample;
  }
}
