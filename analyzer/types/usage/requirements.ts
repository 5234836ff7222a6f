// The type that a value must have, from all its uses and those of its parts.
import { B, union as unionOfValues } from '../../solver/index.js';
import { is } from '../../ssa/form.js';
import { alternatives, arrayOf, functionOf, objectOf, primitive, union, UNKNOWN } from '../algebra/build.js';
import { idOf } from '../algebra/graph.js';
import { kindsOfType, primitivesIn } from '../algebra/kinds.js';
import type { Alternative, Member, Signature, Type, UnionType } from '../algebra/model.js';
import { Chooser, RECORD } from './choose.js';
import { partAt, PartUses, Strength, type Evidence, type Point } from './evidence.js';
import type { Knowledge } from './knowledge.js';
import { suggestsOptions } from './names.js';
import type { ProgramClass } from './nominal-types.js';
import { Walk } from './walk.js';

export interface Requirement {
  /** Without `undefined`. It is empty until the outermost requirement is complete. */
  readonly type: UnionType;
  readonly optional: boolean;
  /** False if nothing is known. */
  readonly isKnown: boolean;
  readonly evidence: Evidence;
}

/** What one parameter may cost: the depth of its type, and the number of parts that are followed. */
const MAX_DEPTH = 4;
const MAX_PARTS = 80;
const MAX_READS = 16;
/** Options are read in many places, and one that is missed cannot be passed. */
const EFFORT_FOR_OPTIONS = 4;

/** The calls that the program makes of each function that it is given. They say what the function receives. */
export const callsOfCallback = new WeakMap<Signature, readonly Point[]>();

/** What the program does with the elements of each array that it is given. */
export const usesOfElements = new WeakMap<Type, Evidence>();

/** Data that is taken apart level by level ends in leaves, which can be anything. */
function isWalked({ evidence: { entries, tested, members } }: Requirement): boolean {
  const kinds = tested.reduce((all, { type }) => all | kindsOfType(type), 0);
  return entries.isUsed && (members.size === 0 || (kinds & B.ARRAY) !== 0);
}

/** Lists that elements are put in have been mistaken for the elements themselves. */
const isRegrouped = ({ evidence: { elements } }: Requirement): boolean => elements.isUsed && !elements.isDirect;

export class Requirements {
  /** A part that is read by the same atoms as another is the same, which closes the cycles. */
  private readonly parts = new Map<string, Requirement>();
  private budget = 0;
  private depth = 0;
  private home: ProgramClass | undefined;
  private file = '';

  constructor(private readonly knowledge: Knowledge) {}

  of(uses: PartUses, name: string, home: ProgramClass | undefined, file: string): Requirement {
    this.budget = MAX_PARTS;
    this.home = home;
    this.file = file;
    return this.require(uses, name) as Requirement;
  }

  private require(uses: PartUses, name: string): Requirement | undefined {
    const { knowledge } = this;
    const reads = uses.reads.slice(0, MAX_READS);
    const key = reads.map(({ atom, context }) => `${idOf(atom)} ${context ? idOf(context.atom) : ''}`).join();
    const known = this.depth > 0 && key ? this.parts.get(key) : undefined;
    if (known || this.depth > MAX_DEPTH || this.budget-- <= 0) return known;

    const walk = new Walk(knowledge);
    const { evidence } = walk;
    evidence.wanted.push(...uses.clues);
    evidence.seen = reads.reduce((all, it) => unionOfValues(all, knowledge.flow.seenAt(it.code, it.atom)), uses.peers);
    walk.run(reads, this.depth === 0 && suggestsOptions(name) ? EFFORT_FOR_OPTIONS : 1);
    const chooser = new Chooser(knowledge, evidence, name, this.home);
    const chosen = chooser.choose();
    const accepted = (evidence.allowed & ~evidence.refused) | evidence.expected;
    const requirement = {
      type: { kind: 'union', members: [] } as UnionType,
      optional: (accepted & B.UNDEFINED) !== 0,
      isKnown: chosen.length > 0,
      evidence,
    };
    this.parts.set(key, requirement);
    this.depth++;
    const completed = chosen.map((type) => this.complete(type, requirement, chooser, name));
    const types = evidence.concatenations.length > 0 ? this.withItems(completed, evidence, name) : completed;
    requirement.isKnown = types.length > 0;
    this.depth--;
    const nulls = accepted & ~evidence.refusedLater & B.NULL ? [primitive('null')] : [];
    const defaults = uses.defaulted && !evidence.rejectsOthers ? primitivesIn(uses.peers.all) : [];
    requirement.type.members = types.length > 0 ? [...types, ...defaults, ...nulls] : [UNKNOWN];
    return requirement;
  }

  private complete(type: Alternative, whole: Requirement, chooser: Chooser, name: string): Type {
    const { evidence } = whole;
    if (type === RECORD) return this.record(whole, chooser, name);
    if (type === this.knowledge.anyFunction) return this.callable(evidence, name);
    if (type.kind !== 'array') return type;
    const { elements, entries, positions, destructured } = evidence;
    if (destructured && !elements.isUsed && !evidence.members.has('length')) {
      const at = (_: unknown, index: number): Type => this.typeOf(positions.get(index) ?? new PartUses(), '');
      return { kind: 'tuple', elements: Array.from({ length: Math.max(...positions.keys()) + 1 }, at) };
    }
    const element = this.require(merged([elements, entries, ...positions.values()]), name.replace(/s$/, ''));
    const isOnlyRead = !evidence.mutated && !(evidence.keptKinds & B.ARRAY) && this.depth === 1;
    const isTyped = element?.isKnown && !isWalked(element) && !isRegrouped(element);
    const array = { ...arrayOf(isTyped ? element.type : type.element), readonly: isOnlyRead };
    if (element) usesOfElements.set(array, element.evidence);
    return array;
  }

  /** The values of a dictionary. Tests and conversions pick some of them out, and leave the rest alone. */
  private entryType(uses: PartUses): Type {
    const entry = this.require(uses, '');
    if (!entry || isWalked(entry)) return UNKNOWN;
    const { tested, wanted, members, calls, elements } = entry.evidence;
    const isDemanded = members.size + calls.length > 0 || wanted.some(({ strength }) => strength >= Strength.Fair);
    return tested.length === 0 && (isDemanded || elements.isUsed) ? entry.type : UNKNOWN;
  }

  /** Empty if nothing is known of the items. */
  private withItems(types: Type[], { concatenations }: Evidence, name: string): Type[] {
    const uses = new PartUses();
    uses.reads.push(...concatenations);
    const list = this.require(uses, name)?.type.members.find((it) => it.kind === 'array');
    if (!list || alternatives(list.element).includes(UNKNOWN)) return [];
    return [...types.filter(({ kind }) => kind !== 'array'), list.element, arrayOf(list.element)];
  }

  private typeOf(uses: PartUses, name: string): Type {
    return this.require(uses, name)?.type ?? UNKNOWN;
  }

  private record({ evidence, optional }: Requirement, { members }: Chooser, name: string): Type {
    const isOptions = optional || suggestsOptions(name);
    const member = (key: string, uses: PartUses): Member => {
      const part = this.require(uses, key);
      const isRefused = part !== undefined && (part.evidence.refused & B.UNDEFINED) !== 0 && !part.optional;
      const isNeeded = isRefused && !optional && uses.distance === 0;
      const mayLack = uses.defaulted || part?.optional || !uses.relied || (isOptions && !isNeeded);
      return { type: part?.type ?? UNKNOWN, optional: Boolean(mayLack) || key.startsWith('_'), method: uses.called };
    };
    const record = objectOf(
      members.map(([key, uses]) => [key, member(key, uses)]),
      {
        hint:
          this.depth === 1 && name.length > 2 ? name.replace(/^_+|_+$/g, '').replace(/^opts?$/, 'options') : undefined,
        file: this.file,
      },
    );
    const { entries, elements, positions } = evidence;
    const isCopied = members.some(([, uses]) => uses.defaulted);
    // Options are copied key by key to be read by name. Any other object that is copied may have keys of any name.
    const isAddedTo = this.depth > 1 && members.some(([, { reads }]) => reads.length === 0);
    const isOpen = evidence.isHandedOn || ((entries.isUsed || isAddedTo) && !suggestsOptions(name));
    if (entries.isUsed && !isCopied)
      record.stringIndex = members.length > 0 && isOptions ? UNKNOWN : this.entryType(entries);
    else if (isOpen && members.length > 0) record.stringIndex = UNKNOWN;
    else if ((elements.isUsed || positions.size > 0) && !isCopied)
      record.numberIndex = this.typeOf(merged([elements, ...positions.values()]), '');
    return members.length > 0 || (record.stringIndex ?? record.numberIndex) ? record : primitive('object');
  }

  private callable({ calls, fallbacks }: Evidence, name: string): Type {
    if (calls.length === 0) return this.knowledge.anyFunction;
    const result = new PartUses();
    result.reads.push(...calls.map((call) => partAt(call, call.atom)));
    // It must give what its default gives.
    const { flow } = this.knowledge;
    const usual = this.knowledge.roughTypeOf(flow.resultsOf(fallbacks));
    if (usual) result.clues.push({ type: usual, strength: Strength.Seen, at: result.reads[0] });
    const isUsed = calls.some(({ atom }) => atom.users);
    const constructs = calls.every(({ atom }) => is(atom, 'call') && atom.op.mode !== 'call');
    // A result that one call ignores is not needed of every function.
    const isNeeded = calls.every(({ atom }) => atom.users);
    const required = isNeeded ? this.require(result, `${name}Result`) : undefined;
    const fallback = constructs ? primitive('object') : isUsed ? UNKNOWN : primitive('void');
    const signature = { params: [], returns: required?.isKnown ? required.type : fallback };
    callsOfCallback.set(signature, calls);
    return constructs ? objectOf([], { constructs: [signature] }) : functionOf(signature);
  }
}

export function merged(parts: readonly PartUses[]): PartUses {
  const all = new PartUses();
  for (const { reads, clues, peers } of parts) {
    all.reads.push(...reads);
    all.clues.push(...clues);
    all.peers = unionOfValues(all.peers, peers);
  }
  return all;
}

/** The alternatives of a finished requirement, as one type. */
export const typeRequired = ({ type }: Requirement): Type => union(alternatives(type));
