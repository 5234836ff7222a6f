// What a function that outside code calls asks of its callers: from its doc comment and from the uses of its parameters.
import { clauseOf } from '../../clauses/clause.js';
import { B, goalsOf } from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import { alternatives, primitive, UNDEFINED, union, UNKNOWN } from '../algebra/build.js';
import { kindsOfType, primitivesIn } from '../algebra/kinds.js';
import type { Alternative, Parameter, Type } from '../algebra/model.js';
import { docOf, paramTag } from '../jsdoc/comments.js';
import { DocTypes } from '../jsdoc/doc-types.js';
import { parametersAt } from './calls.js';
import { PartUses, startAt, Strength, type Evidence } from './evidence.js';
import type { Knowledge } from './knowledge.js';
import { parameterName } from './names.js';
import type { ProgramClass } from './nominal-types.js';
import { merged, Requirements, typeRequired, type Requirement } from './requirements.js';
import { Walk } from './walk.js';

export interface Inputs {
  receiver?: Type;
  params: Parameter[];
  /** The position of the parameter on whose kind the function branches. */
  dispatch?: number;
  /** What a true result says of the first parameter, for a function that only tests it. */
  predicate?: Type;
}

const MAX_OVERLOADS = 4;
const MAX_UNNAMED = 8;

export class Signatures {
  private readonly requirements: Requirements;
  private readonly inputs = new Map<SsaFunction, Inputs>();

  /** What `earlier` has inferred stands. */
  constructor(
    readonly knowledge: Knowledge,
    private readonly earlier?: Signatures,
  ) {
    this.requirements = new Requirements(knowledge);
  }

  of(code: SsaFunction): Inputs {
    let inputs = this.inputs.get(code) ?? this.earlier?.inputs.get(code);
    if (!inputs) {
      // A function that passes its arguments on to itself finds this.
      this.inputs.set(code, { params: [] });
      this.inputs.set(code, (inputs = this.infer(code)));
    }
    return inputs;
  }

  /** The uses of what a function is given at a position. */
  private requirementAt(code: SsaFunction, index: number, name: string): Requirement {
    const uses = new PartUses();
    uses.reads.push(...parametersAt(code, index).map((atom) => startAt({ code, atom })));
    return this.requirements.of(uses, name, this.homeOf(code), code.module.file.name);
  }

  private infer(code: SsaFunction): Inputs {
    const { arity, variadic } = clauseOf(code);
    const list = variadic ? this.listOf(code) : undefined;
    const forwarded = arity === 0 && list ? this.forwardedTo(list) : undefined;
    if (forwarded) return { params: this.of(forwarded).params };
    const hasRest = code.parameters.length > arity;
    const unnamed = hasRest ? [] : [...(list?.positions.keys() ?? [])].filter((index) => index < MAX_UNNAMED);
    const inputs: Inputs = { params: [], receiver: this.receiverOf(code) };
    for (let index = 0; index < Math.max(arity, ...unnamed.map((it) => it + 1)); index++) {
      const parameter = this.parameter(code, index, inputs);
      const isCounted = index >= arity || (index > 0 && list?.members.has('length') && !list.elements.isUsed);
      // A flag that follows an optional parameter is optional too.
      const isTrailing = parameter.type === primitive('boolean') && inputs.params.at(-1)?.optional;
      inputs.params.push(isCounted || isTrailing ? { ...parameter, optional: true } : parameter);
    }
    if (list && (hasRest || list.elements.isUsed || list.entries.isUsed || list.wanted.length > 0))
      inputs.params.push(this.rest(code, list));
    return inputs;
  }

  private parameter(code: SsaFunction, index: number, inputs: Inputs): Parameter {
    const written = code.parameters[index] as SsaFunction['parameters'][number] | undefined;
    const name = parameterName(code, index);
    const documented = this.documented(code, index);
    const isOptional = written?.defaultValue !== undefined || documented.includes(UNDEFINED);
    const stated = documented.filter((it) => it !== UNDEFINED);
    const required = this.requirementAt(code, index, name);
    const { evidence } = required;
    const tested = evidence.tested.filter(({ at }) => at.distance === 0 && !at.stored);
    if (index === 0 && stated.length === 0 && this.isPredicate(code, required)) {
      const isSimple = evidence.members.size === 0 && new Set(tested.map(({ type }) => type)).size === 1;
      if (isSimple && !alternatives(tested[0].type).includes(primitive('object'))) inputs.predicate = tested[0].type;
      return { name, type: UNKNOWN };
    }
    const type = this.combine(stated, required);
    const kinds = new Set(
      alternatives(type)
        .map(kindsOfType)
        .filter((it) => it & ~B.NULLISH),
    );
    if (tested.length > 0 && kinds.size > 1 && kinds.size <= MAX_OVERLOADS) inputs.dispatch ??= index;
    return { name, type, optional: isOptional || (required.optional && stated.length === 0) };
  }

  /** The comment has the say, except where it is vague or the code contradicts it. */
  private combine(stated: Alternative[], required: Requirement): Type {
    const { evidence, isKnown } = required;
    const inferred = alternatives(typeRequired(required));
    if (stated.length === 0) {
      const passed = isKnown ? primitivesIn(evidence.seen.all & ~kindsOfType(required.type)) : [];
      return union([...inferred, ...passed]);
    }
    const isFirm = evidence.wanted.some(({ strength, at }) => strength === Strength.Strong && at.distance === 0);
    const callsMethod = [...evidence.members.values()].some(({ called, distance }) => called && distance === 0);
    const contradicts = !(kindsOfType(union(stated)) & kindsOfType(required.type) & ~B.NULLISH);
    if (contradicts && (isFirm || callsMethod) && stated.every(({ kind }) => kind === 'primitive'))
      return union(inferred);
    const refusesNull = (evidence.refused | evidence.refusedLater) & B.NULL;
    const detailed = stated.flatMap((type) => {
      if (type === primitive('null')) return refusesNull ? [] : [type];
      const better = isKnown && this.isVague(type) ? inferred.filter((it) => kindsOfType(it) & kindsOfType(type)) : [];
      return better.length > 0 ? better : [type];
    });
    return union(detailed.length > 0 ? detailed : inferred);
  }

  private isVague(type: Alternative): boolean {
    const isLoose = type.kind === 'array' && type.element === UNKNOWN;
    return isLoose || type === primitive('object') || type === this.knowledge.anyFunction;
  }

  private documented(code: SsaFunction, index: number): Alternative[] {
    const tag = code.module.docComments.length > 0 ? paramTag(code, index) : undefined;
    const doc = tag && docOf(code);
    if (!doc) return [];
    const types = new DocTypes(code.module, this.knowledge.resolve, doc.templates);
    const prefix = `${tag.name}.`;
    const properties = doc.params.flatMap((it) =>
      it.name.startsWith(prefix) ? { ...it, name: it.name.slice(prefix.length) } : [],
    );
    const type =
      properties.length > 0 ? types.ofProperties(properties, tag.name) : types.ofTag({ ...tag, optional: false });
    return [...alternatives(type).filter((it) => it !== UNKNOWN), ...(tag.optional ? [UNDEFINED] : [])];
  }

  /** It takes anything, tests its type, and answers yes or no. */
  private isPredicate(code: SsaFunction, { evidence }: Requirement): boolean {
    if (code.parameters.length !== 1 || evidence.refused || !evidence.tested.some(({ at }) => at.distance === 0))
      return false;
    // A function that goes on to use the value is no mere test, unless its name says that it is.
    const usesValue = evidence.members.size > 0 || evidence.tested.some(({ at }) => at.distance > 0);
    if (usesValue && !/(?:^|\.)_?is[A-Z_]/.test(code.name)) return false;
    const results = goalsOf(this.knowledge.flow.solver, code).map(({ result }) => result.value.all);
    return results.length > 0 && results.every((kinds) => !(kinds & B.MEMBERS & ~B.BOOLEAN));
  }

  /** The uses of `arguments` or of the rest parameter. */
  private listOf(code: SsaFunction): Evidence {
    const lists = clauseOf(code).atoms.filter((atom) => is(atom, 'arguments') || is(atom, 'rest'));
    return new Walk(this.knowledge).run(lists.map((atom) => startAt({ code, atom })));
  }

  private forwardedTo({ spreads, positions, elements }: Evidence): SsaFunction | undefined {
    const [spread] = spreads;
    if (spreads.length !== 1 || spread.distance > 0 || positions.size + elements.reads.length > 0) return undefined;
    const { functions } = this.knowledge.flow.calleesOf(spread.code, spread.atom);
    const passesOthers = is(spread.atom, 'call') && (spread.atom.op.spreads?.length ?? 1) > 1;
    return functions.length === 1 && !passesOthers ? functions[0].code : undefined;
  }

  private rest(code: SsaFunction, { elements, entries, positions }: Evidence): Parameter {
    const index = code.parameters.findIndex(({ rest }) => rest);
    const name = code.parameters[index]?.name ?? 'args';
    const uses = merged([elements, entries, ...(index < 0 ? [] : positions.values())]);
    const required = this.requirements.of(uses, name.replace(/s$/, ''), this.homeOf(code), code.module.file.name);
    const stated = (index < 0 ? [] : this.documented(code, index)).filter((it) => it !== UNDEFINED);
    const isList = stated.length === 1 && !paramTag(code, index)?.type.startsWith('...');
    const each = isList && stated[0].kind === 'array' ? alternatives(stated[0].element) : stated;
    return {
      name,
      type: this.combine(
        each.filter((it) => it !== UNKNOWN),
        required,
      ),
      rest: true,
    };
  }

  /** Only a function that is handed out on its own needs to say what `this` is. */
  private receiverOf(code: SsaFunction): Type | undefined {
    const { flow, classes } = this.knowledge;
    if (code.kind !== 'function' || !clauseOf(code).usesReceiver || classes.all.has(code)) return undefined;
    const isOwned = goalsOf(flow.solver, code).some(({ receiver }) =>
      receiver.value.objects.some(({ flavor }) => flavor === 'plain'),
    );
    const required = isOwned ? undefined : this.requirementAt(code, -1, 'context');
    return required?.isKnown ? typeRequired(required) : undefined;
  }

  private homeOf(code: SsaFunction): ProgramClass | undefined {
    const { flow, classes } = this.knowledge;
    const receiver = goalsOf(flow.solver, code)[0]?.receiver.value.objects[0];
    return receiver && classes.classOf(receiver);
  }
}
