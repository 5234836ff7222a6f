// From the evidence on one value to the outermost layer of its type. The parts are filled in by requirements.ts.
import { B } from '../../solver/index.js';
import {
  alternatives,
  arrayOf,
  isCallable,
  literal,
  NEVER,
  NUMBER,
  objectOf,
  primitive,
  STRING,
  union,
  UNKNOWN,
} from '../algebra/build.js';
import { kindsOfType } from '../algebra/kinds.js';
import type { Alternative, Type } from '../algebra/model.js';
import { Strength, type Clue, type Evidence, type PartUses } from './evidence.js';
import type { Knowledge } from './knowledge.js';
import { kindsSuggestedBy, suggestsOptions } from './names.js';
import { ancestorsOf, shortName, type ProgramClass } from './nominal-types.js';

/** Stands for an object with just the members that are used. */
export const RECORD = objectOf([]);
const LIST = arrayOf(UNKNOWN);

/** The built-in classes that members may point to, the likelier first. */
const FAMILIAR = ['Function', 'RegExp', 'Date', 'Promise', 'Set', 'Map', 'Buffer', 'Uint8Array', 'Error'];

/** Too many objects have these for one of them to name a built-in class. */
const COMMON_METHOD = /^(?:add|write|copy|set|clear|length|name|keys|values)$/;

/** Few objects outside the DOM have these. */
const DOM_MEMBER =
  /^(?:node(?:Type|Name)|tagName|classList|dataset|textContent|ownerDocument|(?:inner|outer)HTML|parent(?:Node|Element)|childNodes|\w+(?:Child|Sibling|Attribute)|querySelector(?:All)?|getElement\w+|getBoundingClientRect|(?:offset|client|scroll)(?:Width|Height|Top|Left|X|Y)|preventDefault|stopPropagation|keyCode)$/;

/** No test has narrowed a value of these kinds to just one. */
const isWide = (kinds: number): boolean =>
  [B.OBJECT, B.ARRAY, B.FUNCTION, B.STRING].filter((it) => kinds & it).length > 1;

const isObjectKeyword = (type: Type): boolean => type.kind === 'primitive' && type.name === 'object';

/** So many kinds meet only where values that have nothing to do with each other were merged. */
const isMedley = (type: Type): boolean =>
  alternatives(type).length > 2 || alternatives(type).some((it) => it.kind === 'array' && it.element.kind === 'union');

export class Chooser {
  /** The members that no tested type explains. */
  members: [string, PartUses][] = [];

  constructor(
    private readonly knowledge: Knowledge,
    private readonly evidence: Evidence,
    private readonly name: string,
    /** The class whose method is being typed. */
    private readonly home: ProgramClass | undefined,
  ) {}

  /** Without null and undefined. Empty if nothing is known. */
  choose(): Alternative[] {
    const { evidence } = this;
    const near = evidence.tested.filter(({ at }) => at.distance === 0);
    const demanded = this.demanded(near);
    if (this.isData()) return [];
    // A helper may cope with more than this function can.
    const stands = ({ type, at }: Clue): boolean =>
      at.distance === 0 || !demanded || at.distance <= demanded.distance || !(kindsOfType(type) & demanded.kinds);
    const suffices = ({ type }: Clue): boolean =>
      type.kind === 'object' &&
      this.members.length > 0 &&
      this.members.every(([name]) => this.knowledge.hasMember(type, name));
    const standing = evidence.tested.filter((test) => stands(test) || suffices(test));
    const direct = standing.filter(({ at }) => !at.stored || at.distance === 0 || (!at.mixed && at.distance === 1));
    // Where a function may stand in for the value, the tests of the value itself come later.
    const isLazy = direct.length > 0 && direct.every(({ type }) => isCallable(type)) && !suggestsOptions(this.name);
    const tests = isLazy
      ? standing
      : direct.length > 0 || demanded
        ? direct
        : standing.filter(({ at }) => at.distance <= 1);
    const tested = alternatives(union(tests.map(({ type }) => (isObjectKeyword(type) ? RECORD : type))));
    const rest = tests.length === near.length ? demanded : this.demanded(tests);
    const others = rest?.types ?? this.suggested(tested);
    const testedKinds = kindsOfType(union(tested));
    // What passes the function's own tests and is then kept as it is may be anything.
    const isOpen =
      near.length > 0 && others.length === 0 && (evidence.keptKinds & ~testedKinds & B.PRESENT_PRIMITIVES) !== 0;
    if (isOpen && evidence.keptKinds & B.OBJECTS & ~testedKinds) return [];
    // `typeof value === 'object'` is only the first step to a class or an array.
    const hasObject = [...tested, ...others].some((it) => it !== RECORD && kindsOfType(it) & (B.OBJECT | B.ARRAY));
    // But what a function takes as any object, a helper may go on to tell from an array.
    const { entries } = evidence;
    const isAnyObject =
      (entries.isUsed && near.length > 0 && near.every(({ type }) => isObjectKeyword(type))) ||
      (entries.isDirect && entries.kinds === B.OBJECT);
    // What is no instance of the class is turned into text, and parsed.
    const isParsed =
      tested.some((it) => it.kind === 'object' && it.instanceOf) &&
      evidence.wanted.some(({ type, at }) => type === STRING && !at.stored && isWide(at.kinds));
    const kept = tested.filter((it) => it !== RECORD || !hasObject || isAnyObject);
    const leftOver = [
      ...(isParsed ? [STRING] : []),
      ...(evidence.isParsed && tested.includes(STRING) ? [NUMBER] : []),
      ...(evidence.isLeftAsFlag && tested.length > 1 ? [primitive('boolean')] : []),
    ];
    return distinct([...kept, ...others, ...leftOver]);
  }

  /** It is kept whatever it is, and nothing is asked of it but which kind of object it may be. */
  private isData(): boolean {
    const { tested, wanted, calls, keptFurther, entries } = this.evidence;
    if (!isWide(keptFurther) || !(keptFurther & B.NUMBER) || suggestsOptions(this.name)) return false;
    if (entries.isDirect && tested.some(({ type }) => type.kind === 'array')) return true;
    const isDemanded =
      wanted.some(({ strength, at }) => strength >= Strength.Fair && !at.mixed) ||
      calls.some(({ mixed }) => !mixed) ||
      this.members.some(([, { isDirect }]) => isDirect);
    return !isDemanded && tested.some(({ type }) => !isObjectKeyword(type) && kindsOfType(type) & (B.OBJECT | B.ARRAY));
  }

  /** What the uses demand that the tested types do not supply. */
  private demanded(tests: readonly Clue[]): { types: Alternative[]; distance: number; kinds: number } | undefined {
    const { evidence, knowledge } = this;
    const tested = tests.flatMap(({ type }) => (isObjectKeyword(type) ? [] : alternatives(type)));
    const testedKinds = tested.reduce((all, it) => all | (kindsOfType(it) & ~B.OBJECT), 0);
    const isOpen = (kinds: number): boolean => (kinds & B.OBJECT) !== 0 || isWide(kinds & ~testedKinds);
    const isExplained = (name: string, { kinds }: PartUses): boolean =>
      tested.some((it) => kindsOfType(it) & kinds && knowledge.hasMember(it, name));
    const unexplained = [...evidence.members].filter(([name, it]) => isOpen(it.kinds) && !isExplained(name, it));
    // The branch that a test for objects leaves may treat the value as a string.
    const textual = unexplained.filter(([name, { kinds }]) => !(kinds & B.OBJECT) && knowledge.hasMember(STRING, name));
    this.members =
      textual.length < unexplained.length ? unexplained.filter((it) => !textual.includes(it)) : unexplained;
    const indexed = [evidence.elements, evidence.entries, ...evidence.positions.values()].filter(
      ({ kinds }) => isOpen(kinds) && !(kinds & testedKinds & (B.ARRAY | B.STRING)),
    );
    const parts = [...this.members.map(([, it]) => it), ...indexed];
    const clues = evidence.wanted.filter(
      ({ type, strength, at }) => strength >= Strength.Fair && kindsOfType(type) & at.kinds & ~testedKinds,
    );
    const calls = evidence.calls.filter(({ kinds }) => kinds & B.FUNCTION & ~testedKinds && isWide(kinds));
    const spots = [...parts, ...clues.map(({ at }) => at), ...calls];
    if (spots.length === 0) return undefined;
    const distance = Math.min(...spots.map((it) => it.distance));
    const kinds = spots.reduce((all, it) => (it.distance === distance ? all | it.kinds : all), 0);
    const best = this.agreed(clues);
    const isNear = (it: { distance: number }): boolean => it.distance <= distance + 1;
    const isFirm = clues.some(({ strength, at }) => at.distance === distance && strength === Strength.Strong);
    if (calls.some(isNear) && !isFirm) return { types: [knowledge.anyFunction], distance, kinds };
    const objectKinds = parts.reduce((all, it) => all | it.kinds, 0) & ~testedKinds;
    const isObject = parts.some(isFirm ? (it) => it.distance === distance : isNear);
    if (!isObject) return { types: best, distance, kinds };
    const others = [...best, ...(this.members.length < unexplained.length ? [STRING] : [])];
    const inOtherBranches = others.filter((it) => !(kindsOfType(it) & (objectKinds | B.OBJECTS)));
    return { types: [...inOtherBranches, ...this.fitParts(best, objectKinds, indexed)], distance, kinds };
  }

  /** The strongest and nearest clue, narrowed by the others that it overlaps with. */
  private agreed(clues: readonly Clue[]): Alternative[] {
    const rank = ({ strength, at }: Clue): number => at.distance - 2 * strength;
    const ordered = [...clues.toSorted((a, b) => rank(a) - rank(b)), ...this.evidence.wanted];
    if (clues.length === 0) return [];
    let types = alternatives(ordered[0].type).filter((it) => kindsOfType(it) & ordered[0].at.kinds);
    for (const { type, strength, at } of ordered) {
      // What a conversion gives, and what one branch wants, say nothing of the others.
      if (strength === Strength.Seen && this.evidence.tested.length > 0) continue;
      const kept = types.filter((it) => kindsOfType(it) & kindsOfType(type) || !(kindsOfType(it) & at.kinds));
      if (kept.length > 0) types = kept;
    }
    const { literals, rejectsOthers } = this.evidence;
    if (rejectsOthers && literals.size > 1) return alternatives(union([...literals].map(literal)));
    const isAddend = types.length === 2 && types.includes(STRING) && types.includes(NUMBER);
    const hint = this.evidence.seen.all & (B.STRING | B.NUMBER) || kindsSuggestedBy(this.name);
    return isAddend ? [hint & B.STRING && !(hint & B.NUMBER) ? STRING : NUMBER] : types;
  }

  /** With no demand: what the program is seen to pass, or what the weak clues agree on. */
  private suggested(tested: readonly Alternative[]): Alternative[] {
    const { evidence, knowledge } = this;
    const testedKinds = kindsOfType(union(tested));
    // Objects of other classes pass a test for one class, and so say nothing of the branch that a clue is in.
    const explained = tested.includes(RECORD) ? testedKinds : testedKinds & ~B.OBJECT;
    const clues = evidence.wanted.filter(
      ({ type, at }) => kindsOfType(type) & at.kinds & ~testedKinds && !(at.kinds & explained),
    );
    const stated = clues.filter(({ strength }) => strength !== Strength.Seen);
    const isOrdered = stated.length > 0 && stated.every(({ type }) => type === knowledge.comparable);
    const isNumeric = kindsSuggestedBy(this.name) === B.NUMBER;
    const isConverted = stated.some(({ type }) => type === STRING) && !/^.$/.test(this.name);
    if (tested.length === 0 && (isNumeric ? isConverted : isOrdered)) return alternatives(knowledge.comparable);
    const passed = tested.length === 0 ? knowledge.roughTypeOf(evidence.seen) : undefined;
    const rough = passed && !isMedley(passed) ? passed : undefined;
    // A flag that is read from a mixed list is seen to be all that the list holds.
    const isMixed = evidence.truthTested && clues.length === 0 && rough?.kind === 'union';
    const seen = isMixed ? undefined : rough;
    const agreed = this.agreed(clues);
    const confirmed = alternatives(seen ?? NEVER).filter(
      (it) => agreed.length === 0 || kindsOfType(it) & kindsOfType(union(agreed)),
    );
    if (confirmed.length > 0 && (clues.length > 0 || evidence.keptKinds === 0)) return confirmed;
    if (agreed.length > 0 || tested.length > 0) return agreed.map((it) => (isObjectKeyword(it) ? RECORD : it));
    if (seen && evidence.truthTested) return alternatives(seen);
    const isFlag = evidence.truthTested && !(evidence.keptFurther & B.OBJECT) && !evidence.isHandedOn;
    return isFlag ? [primitive('boolean')] : [];
  }

  private fitParts(clued: Alternative[], kinds: number, indexed: PartUses[]): Alternative[] {
    const { evidence, knowledge, members } = this;
    const names = members.map(([name]) => name);
    const isListed = indexed.some((it) => it !== evidence.entries) || (indexed.length > 0 && names.includes('length'));
    const fits = (type: Alternative): boolean =>
      (kindsOfType(type) & kinds) !== 0 && names.every((name) => knowledge.hasMember(type, name));
    const isDictionary = indexed.length > 0 && !isListed && !(evidence.fallbacks.all & B.ARRAY);
    const fitting = isDictionary && names.length === 0 ? [] : clued.filter(fits);
    if (fitting.length > 0 && (!isListed || fitting.some((it) => kindsOfType(it) & (B.ARRAY | B.STRING))))
      return fitting;
    if (names.length === 0 && !isListed) return [RECORD];

    // Members that are read far away may be those of other values in the same place.
    const nearest = Math.min(...members.map(([, it]) => it.distance));
    const first = members.filter(([, it]) => it.distance === nearest);
    const isTextual = ([name, { called }]: [string, PartUses]): boolean => called && !knowledge.hasMember(LIST, name);
    if (kinds & B.STRING && first.some(isTextual) && first.every(([name]) => knowledge.hasMember(STRING, name)))
      return [STRING];

    const isCertain = names.length === 0 || members.some(([name, it]) => it.called || name === 'length');
    const sequences = isCertain ? [STRING, LIST].filter(fits) : [];
    // `if (list.join) text = list.join()` takes the text too.
    const isAsked = members.some(([name, { probed }]) => probed && name === 'join');
    if (isAsked && sequences.length === 1 && kinds & B.ARRAY) return [STRING, LIST];
    if (sequences.length > 0) return sequences.length === 1 ? sequences : [this.textOrList()];
    const seen = alternatives(knowledge.roughTypeOf(evidence.seen) ?? UNKNOWN).filter(fits);
    const near = members.filter(([, it]) => it.distance <= nearest + 1 && it.called).map(([name]) => name);
    const own =
      (names.length > 0 ? this.fitClass(names, seen) : undefined) ??
      (near.length > 1 ? this.fitClass(near, seen) : undefined);
    if (own) return alternatives(own);
    if (isCertain && names.length > 0) {
      const familiar = [NUMBER, ...FAMILIAR.flatMap((id) => knowledge.typeNamed(id) ?? [])].flatMap(alternatives);
      const found = [...seen, ...familiar].find(fits);
      if (found && (seen.length > 0 || !names.every((name) => COMMON_METHOD.test(name)))) return [found];
    }
    const isTelling =
      names.some((name) => DOM_MEMBER.test(name)) && indexed.length === 0 && !suggestsOptions(this.name);
    const inDom = isTelling ? knowledge.domTypes.flatMap(alternatives).find(fits) : undefined;
    if (inDom) return [inDom];
    if (isListed && kinds & B.ARRAY && members.every(([name, it]) => knowledge.hasMember(LIST, name) || !it.relied))
      return [LIST];
    // Code that probes for members, and also treats the value as a primitive, takes either.
    const isProbed = members.every(([, it]) => !it.relied || it.defaulted);
    return [...(isProbed ? clued.filter((it) => kindsOfType(it) & B.STRING) : []), RECORD];
  }

  /** For a value of which only the length, the elements and the methods of both are used. */
  private textOrList(): Alternative {
    const { evidence, knowledge } = this;
    if (evidence.mutated || evidence.destructured) return LIST;
    const clued = evidence.wanted.reduce((all, { type }) => all | kindsOfType(type), 0);
    const hints = [evidence.seen.all, kindsSuggestedBy(this.name), clued].map((it) => it & (B.STRING | B.ARRAY));
    const hint = hints.find((it) => it !== 0 && !(it & B.STRING && it & B.ARRAY));
    if (hint) return hint & B.ARRAY ? LIST : STRING;
    const searchesText = knowledge.roughTypeOf(evidence.elements.peers) === STRING;
    return searchesText ? STRING : LIST;
  }

  private fitClass(names: string[], seen: Alternative[]): Type | undefined {
    const { knowledge, members, home } = this;
    const candidates = knowledge.classesWith(names);
    const seenClasses = seen.flatMap((it) => {
      const code = it.kind === 'object' ? knowledge.nominals.codeOf(it.instanceOf) : undefined;
      const found = code && knowledge.classes.all.get(code);
      return found ? ancestorsOf(found) : [];
    });
    const seenCandidates = candidates.filter((it) => seenClasses.includes(it));
    if (seenCandidates.length > 0) return union(seenCandidates.flatMap((it) => knowledge.instanceType(it) ?? []));
    if (suggestsOptions(this.name)) return undefined;
    const word = this.name.toLowerCase().replace(/\d+$/, '');
    const named = candidates.find(({ code }) => word.length > 2 && word.endsWith(shortName(code).toLowerCase()));
    const callsMethod = members.some(([, it]) => it.called);
    const relied = members.filter(([, it]) => it.relied && !it.defaulted).length;
    const ownClass = home && relied > 0 ? candidates.find((it) => ancestorsOf(home).includes(it)) : undefined;
    const sole = (callsMethod || relied >= 3) && candidates.length === 1 ? candidates[0] : undefined;
    return knowledge.instanceType(named ?? ownClass ?? sole);
  }
}

/** One array and one function stand for all. */
function distinct(types: Alternative[]): Alternative[] {
  const arrays = types.filter((it) => it.kind === 'array');
  const array = arrays.find((it) => it.element !== UNKNOWN) ?? arrays[0];
  return [...new Set(types.filter((it) => it.kind !== 'array' || it === array))];
}
