// Adds what a run has seen to the type of a parameter: the kinds that it lacks, and the parts that it leaves unknown.
import type { Shape, ValueKind } from '../../project/observed.js';
import type { SsaFunction } from '../../ssa/form.js';
import { alternatives, arrayOf, objectOf, primitive, UNDEFINED, union, UNKNOWN } from '../algebra/build.js';
import { kindsOfType } from '../algebra/kinds.js';
import type { Alternative, Member, Parameter, Type } from '../algebra/model.js';
import type { Knowledge } from './knowledge.js';

/** A value that has come in more kinds than this is meant to be anything. */
const MAX_KINDS = 3;

const isPresent = (kind: ValueKind): boolean => kind !== 'undefined' && kind !== 'null';

function isTelling({ kinds }: Shape): boolean {
  const present = kinds.filter(isPresent).length;
  return present > 0 && present <= MAX_KINDS;
}

class Learner {
  constructor(private readonly knowledge: Knowledge) {}

  /** Gives `type` itself if the shape adds nothing. */
  learn(type: Type, shape: Shape): Type {
    const known = alternatives(type);
    if (known.includes(UNKNOWN)) return isTelling(shape) ? this.typeOf(shape) : type;
    const detailed = known.map((it) => this.detail(it, shape));
    const added = shape.kinds
      .flatMap((kind) => this.typesOfKind(kind, shape))
      .filter((it) => !(kindsOfType(it) & kindsOfType(type)));
    return added.length > 0 || detailed.some((it, at) => it !== known[at]) ? union([...detailed, ...added]) : type;
  }

  private typeOf(shape: Shape): Type {
    return isTelling(shape) ? union(shape.kinds.flatMap((kind) => this.typesOfKind(kind, shape))) : UNKNOWN;
  }

  private typesOfKind(kind: ValueKind, { elements, members, classes = [] }: Shape): Type[] {
    const { knowledge } = this;
    if (kind === 'function') return [knowledge.anyFunction];
    if (kind === 'array') return [arrayOf(elements ? this.typeOf(elements) : UNKNOWN)];
    if (kind !== 'object') return [primitive(kind)];
    const parts = Object.entries(members ?? {});
    if (classes.includes('object') || (members && parts.length === 0)) return [knowledge.anyObject];
    const record = objectOf(parts.map(([name, part]) => [name, this.member({ type: UNKNOWN }, part)]));
    return [...classes.map((name) => knowledge.typeNamed(name) ?? knowledge.anyObject), ...(members ? [record] : [])];
  }

  private detail(type: Alternative, { elements, members }: Shape): Type {
    if (type.kind === 'array' && elements) {
      const element = this.learn(type.element, elements);
      return element === type.element ? type : { ...type, element };
    }
    if (type.kind !== 'object' || type.instanceOf || !members) return type;
    const learnt = [...type.members].map(
      ([name, it]) => [name, Object.hasOwn(members, name) ? this.member(it, members[name]) : it] as const,
    );
    return learnt.some(([name, it]) => it !== type.members.get(name)) ? { ...type, members: new Map(learnt) } : type;
  }

  /** For a member or a parameter, which is optional where a value would be undefined. */
  member<Part extends Member | Parameter>(part: Part, shape: Shape): Part {
    const isMissed =
      shape.kinds.includes('undefined') && !part.optional && !alternatives(part.type).includes(UNDEFINED);
    const type = this.learn(part.type, { ...shape, kinds: shape.kinds.filter((kind) => kind !== 'undefined') });
    if (isMissed) return { ...part, type, optional: true };
    return type === part.type ? part : { ...part, type };
  }
}

export function withObserved(params: Parameter[], code: SsaFunction, knowledge: Knowledge): Parameter[] {
  const shapes = knowledge.flow.solver.program.project.observed?.(code.module.file)?.get(code.start);
  if (!shapes) return params;
  const learner = new Learner(knowledge);
  return params.map((param, index) => (shapes[index] && !param.rest ? learner.member(param, shapes[index]) : param));
}
