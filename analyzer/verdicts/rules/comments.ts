// JSDoc that the code contradicts. Only kinds are compared, and null and undefined are let pass, since comments
// seldom mention them.
import { B, Goal, goalsOf, NOTHING, returnedBy, valueOf, without, type Value } from '../../solver/index.js';
import { is, type SsaFunction } from '../../ssa/form.js';
import type { Type } from '../../types/algebra/model.js';
import { commentOf, docOf, paramTag, type DocTag } from '../../types/jsdoc/comments.js';
import { DocTypes } from '../../types/jsdoc/doc-types.js';
import { describeKinds, kindsIn } from '../kinds.js';
import { nameOf, placeOf, quote } from '../source.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import { callsOneFunction } from '../traces/obstacles.js';
import { causeAt, type Fault, type Scene } from './fault.js';

/** A tag whose type is made of the names of kinds. Parsing every comment would cost more than all the other rules. */
const PLAIN_TAG =
  /@(param|returns?)\s*\{((?:string|number|boolean|function|array|null|undefined|[|=?!\s[\]])+)\}\s*\[?(\w*)/gi;

function bitsOf(type: Type): number {
  if (type.kind === 'union') return type.members.reduce((bits, member) => bits | bitsOf(member), 0);
  if (type.kind === 'array') return B.OBJECT | B.ARRAY;
  if (type.kind !== 'primitive') return B.MEMBERS;
  return type.name === 'null' ? B.NULLS : (B.TYPEOF.find(([name]) => name === type.name)?.[1] ?? B.MEMBERS);
}

/** Whether a value has no kind that the text of a type names, so that the comment is worth parsing. */
function isSuspect(value: Value, type: string): boolean {
  const present = without(value, B.NULLISH);
  const words = type.toLowerCase().replace('[]', 'array');
  return present !== NOTHING && !holds(value, UNKNOWN_MEMBER) && !kindsIn(present).some((kind) => words.includes(kind));
}

function contradicts(code: SsaFunction, tag: DocTag | undefined, value: Value): tag is DocTag {
  const stated = (tag ? bitsOf(new DocTypes(code.module).ofTag(tag)) : B.MEMBERS) & ~B.NULLISH;
  // Any value can stand for its truth.
  return stated !== B.BOOLEAN && !(value.all & stated);
}

function checkParameter({ solver }: Scene, code: SsaFunction, index: number, type: string): Fault[] {
  const { name, rest } = code.parameters[index];
  const links = rest ? [] : goalsOf(solver, code).flatMap(({ callers }) => callers);
  return links.flatMap(({ caller, position, call }): Fault[] => {
    const argument = call.sources?.[index + 1];
    if (!argument || !(caller instanceof Goal) || !isSuspect(call.args[index] ?? NOTHING, type)) return [];
    if (!callsOneFunction(solver, caller.base + position)) return [];
    const { code: from, atoms } = caller.clause;
    const [atom, value, tag] = [atoms[position], valueOf(solver, from, argument), paramTag(code, index)];
    const span = is(atom, 'call') ? atom.op.operands[atom.inputs.indexOf(argument, 2) - 2] : undefined;
    if (!span || from.module.file.role !== 'own' || !isSuspect(value, type) || !contradicts(code, tag, value))
      return [];
    return [
      {
        rule: 'jsdoc-mismatch',
        severity: 'warning',
        module: from.module,
        span,
        message: `${quote(from.module, span)} is ${describeKinds(value)}, but the comment on ${nameOf(code)} says that ${name} is {${tag.type}}`,
        cause: causeAt('comment', code.module, code.parameters[index]),
        trace: () => [{ ...placeOf(code.module, docOf(code)!), message: `${name} is documented here` }],
      },
    ];
  });
}

function checkReturn({ solver }: Scene, code: SsaFunction, type: string): Fault[] {
  const value = code.isAsync || code.isGenerator ? NOTHING : returnedBy(solver, code);
  if (!isSuspect(value, type)) return [];
  const tag = docOf(code)?.returns;
  const span = code.code.find((atom) => is(atom, 'return') && !atom.op.implicit);
  if (!span || !contradicts(code, tag, value)) return [];
  const message = `${nameOf(code)} returns ${describeKinds(value)}, but its comment says {${tag.type}}`;
  return [{ rule: 'jsdoc-mismatch', severity: 'warning', module: code.module, span, message }];
}

export function checkComment(scene: Scene, code: SsaFunction): Fault[] {
  const comment = code.written && code.module.docComments.length > 0 ? commentOf(code) : undefined;
  if (!comment) return [];
  return [...code.module.file.text.slice(comment.start, comment.end).matchAll(PLAIN_TAG)].flatMap(
    ([, tag, type, name]) => {
      if (tag !== 'param') return checkReturn(scene, code, type);
      const index = code.parameters.findIndex((parameter) => parameter.name === name);
      return index < 0 ? [] : checkParameter(scene, code, index, type);
    },
  );
}
