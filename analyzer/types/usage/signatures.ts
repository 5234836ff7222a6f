// What a function that outside code calls asks of its callers: from its doc comment and from the uses of its parameters.
import { clauseOf } from '../../clauses/clause.js';
import { B, goalsOf } from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import { alternatives, isCallable, NULL, presentIn, primitive, UNDEFINED, union, UNKNOWN } from '../algebra/build.js';
import { kindsOfType } from '../algebra/kinds.js';
import type { Parameter, Type } from '../algebra/model.js';
import { paramTag } from '../jsdoc/comments.js';
import { parametersAt } from './calls.js';
import { errorType, httpType, mayBeLeftOut, toleratesMissing } from './conventions.js';
import { combine, documented, isStatedAsAnything } from './documented.js';
import { PartUses, startAt, type Evidence } from './evidence.js';
import { formsOf, type Forms } from './forms.js';
import type { Knowledge } from './knowledge.js';
import { parameterName } from './names.js';
import type { ProgramClass } from './nominal-types.js';
import { withObserved } from './observed.js';
import { merged, Requirements, typeRequired, type Requirement } from './requirements.js';
import { Walk } from './walk.js';

export interface Inputs {
  receiver?: Type;
  params: Parameter[];
  /** The position of the parameter on whose kind the function branches. */
  dispatch?: number;
  /** What a true result says of the first parameter, for a function that only tests it. */
  predicate?: Type;
  /** The positions that take null only because no use is seen to fail on it. */
  tolerant?: number[];
  forms?: Forms;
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
      inputs = this.infer(code);
      if (!inputs.predicate) inputs.params = withObserved(inputs.params, code, this.knowledge);
      this.inputs.set(code, inputs);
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
    if (forwarded) return { params: this.of(forwarded).params, tolerant: this.of(forwarded).tolerant };
    const hasRest = code.parameters.length > arity;
    const unnamed = hasRest ? [] : [...(list?.positions.keys() ?? [])].filter((index) => index < MAX_UNNAMED);
    const inputs: Inputs = { params: [], receiver: this.receiverOf(code), tolerant: [] };
    const count = Math.max(arity, ...unnamed.map((it) => it + 1));
    const uses: Evidence[] = [];
    const spare = new Set<number>();
    let isCallback = false;
    for (let index = 0; index < count; index++) {
      const required = this.requirementAt(code, index, parameterName(code, index));
      const error = index === 0 ? errorType(this.knowledge, parameterName(code, 0), required) : undefined;
      const parameter = this.parameter(code, required, inputs, count, error);
      isCallback ||= error !== undefined;
      const isCounted = index >= arity || (index > 0 && list?.members.has('length') && !list.elements.isUsed);
      // A flag that follows an optional parameter is optional too.
      const isTrailing = parameter.type === primitive('boolean') && inputs.params.at(-1)?.optional;
      const isSpare = isCallback || mayBeLeftOut(this.knowledge, code, parameter, required.evidence, inputs.params);
      if (isSpare && !parameter.optional) spare.add(index);
      inputs.params.push(isCounted || isTrailing || isSpare ? { ...parameter, optional: true } : parameter);
      uses.push(required.evidence);
    }
    const isFunction = (index: number): boolean =>
      isCallable(union(presentIn(union(documented(this.knowledge, code, index)))));
    inputs.forms = this.knowledge.classes.all.has(code) ? undefined : formsOf(inputs.params, uses, isFunction);
    // Nothing can be left out before what is needed.
    const needed = inputs.params.findLastIndex(({ optional }) => !optional);
    for (const index of spare) if (index < needed) inputs.params[index] = { ...inputs.params[index], optional: false };
    if (
      list &&
      (hasRest || list.elements.isUsed || list.entries.isUsed || list.wanted.length + list.spreads.length > 0)
    )
      inputs.params.push(this.rest(code, list));
    if (!inputs.params.at(-1)?.rest) return inputs;
    inputs.forms = undefined;
    // It takes a list, or the items one by one.
    const [only] = arity === 1 && !hasRest && uses[0].tested.length > 0 ? presentIn(inputs.params[0].type) : [];
    if (only?.kind === 'array') {
      inputs.params[0].type = union([inputs.params[0].type, only.element]);
      inputs.params[1].type = union([inputs.params[1].type, only.element]);
    }
    return inputs;
  }

  /** The next parameter of `inputs`, of which there will be `count`. */
  private parameter(code: SsaFunction, required: Requirement, inputs: Inputs, count: number, error?: Type): Parameter {
    const index = inputs.params.length;
    const written = code.parameters[index] as SsaFunction['parameters'][number] | undefined;
    const name = parameterName(code, index);
    const all = documented(this.knowledge, code, index);
    const optional = written?.defaultValue !== undefined || all.includes(UNDEFINED) || required.optional;
    const stated = all.filter((it) => it !== UNDEFINED);
    const { evidence } = required;
    const tested = evidence.tested.filter(({ at }) => at.distance === 0 && !at.stored);
    if (index === 0 && stated.length === 0 && this.isPredicate(code, required)) {
      const isSimple = evidence.members.size === 0 && new Set(tested.map(({ type }) => type)).size === 1;
      if (isSimple && !alternatives(tested[0].type).includes(primitive('object'))) inputs.predicate = tested[0].type;
      return { name, type: UNKNOWN };
    }
    const isVague = stated.every((it) => it === primitive('object'));
    const usual = isVague ? (error ?? httpType(this.knowledge, code, index, evidence)) : undefined;
    if (usual) return { name, type: usual, optional };
    if (isStatedAsAnything(code, index) && !evidence.refused && evidence.calls.length === 0)
      return { name, type: UNKNOWN, optional };
    const type = combine(stated, required);
    const kinds = new Set(presentIn(type).map(kindsOfType));
    if (tested.length > 0 && kinds.size > 1 && kinds.size <= MAX_OVERLOADS) inputs.dispatch ??= index;
    const isTolerant = inputs.dispatch !== index || (kinds.size === 2 && !(kindsOfType(type) & B.NUMBER));
    if (!isTolerant || type === UNKNOWN || !toleratesMissing(evidence, index === count - 1))
      return { name, type, optional };
    inputs.tolerant?.push(index);
    return { name, type: union([type, NULL, ...(optional ? [] : [UNDEFINED])]), optional };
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

  private rest(code: SsaFunction, { elements, entries, positions, spreads }: Evidence): Parameter {
    const index = code.parameters.findIndex(({ rest }) => rest);
    const name = code.parameters[index]?.name ?? 'args';
    const uses = merged([elements, entries, ...(index < 0 ? [] : positions.values())]);
    const required = this.requirements.of(uses, name.replace(/s$/, ''), this.homeOf(code), code.module.file.name);
    const stated = (index < 0 ? [] : documented(this.knowledge, code, index)).filter((it) => it !== UNDEFINED);
    const isList = stated.length === 1 && !paramTag(code, index)?.type.startsWith('...');
    const each = isList && stated[0].kind === 'array' ? alternatives(stated[0].element) : stated;
    // What is passed on whole is seen at no one position.
    if (stated.length === 0 && spreads.length > 0 && uses.clues.length === 0)
      return { name, type: UNKNOWN, rest: true };
    return {
      name,
      type: combine(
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
