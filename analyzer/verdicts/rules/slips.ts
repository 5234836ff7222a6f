// A name that the project spells in one place, beside a near one that it spells often. No value need be known.
import { B, valueOf } from '../../solver/index.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { signsOf } from '../score.js';
import { holds, UNKNOWN_MEMBER } from '../traces/members.js';
import { propertyCause } from './blame.js';
import type { Fault, Scene } from './fault.js';
import { namesOn, suggesting, withPrototypes } from './spellings.js';

type Access = InstructionOf<'load'> | InstructionOf<'store'>;

const SHORT = 5;
/** How far from a name, in characters, another counts as in the same statement. */
const BESIDE = 60;

const wordsOf = (name: string): string[] => name.split(/(?=[A-Z][a-z])|[^A-Za-z]+/).map((word) => word.toLowerCase());

/** Whether the near name is used on the same object, or in the same statement. */
function standsBeside({ form }: Scene, code: SsaFunction, access: Access, meant: string): boolean {
  const { label } = form.paths.of(code, access.inputs[0]);
  const isOnSame = (other: SsaFunction): boolean =>
    other.code.some(
      (atom) =>
        (is(atom, 'load') || is(atom, 'store')) &&
        atom.op.name === meant &&
        (Math.abs(atom.op.at.start - access.op.at.start) < BESIDE ||
          (!!label && form.paths.of(other, atom.inputs[0]).label === label)),
    );
  return code.module.functions.some(isOnSame);
}

/** `a.referrer || a.referer` spells both on purpose. */
const isAlternativeTo = ({ code, module }: SsaFunction, access: Access, meant: string): boolean =>
  code.some((atom) => {
    if (!is(atom, 'load') || atom.op.name !== meant) return false;
    const between = module.file.text.slice(Math.min(atom.end, access.end), Math.max(atom.start, access.start));
    return /^\s*(?:\|\||\?\?)\s*$/.test(between);
  });

export function checkSpelling(scene: Scene, code: SsaFunction, access: Access): Fault | undefined {
  const { solver, spellings } = scene;
  const { name, at } = access.op;
  if (typeof name !== 'string' || !spellings.isRare(name)) return undefined;
  const meant = spellings.commonNear(name);
  if (!meant) return undefined;
  const isRead = is(access, 'load');
  const owner = valueOf(solver, code, access.inputs[0]);
  const value = valueOf(solver, code, access);
  // A declaration or a dependency may spell it too.
  const isKnown = isRead
    ? !holds(value, UNKNOWN_MEMBER) &&
      value.all & B.MEMBERS & ~B.UNDEFINEDS &&
      owner.objects.some(({ provider }) => !provider?.closed)
    : scene.form.paths.of(code, access.inputs[0]).label === 'exports' || access.inputs[1].root.kind === 'closure';
  const isDeclared = namesOn(
    [...withPrototypes(solver, owner)].filter(({ provider }) => provider && !provider.closed),
  ).has(name);
  if (isKnown || isDeclared || isAlternativeTo(code, access, meant)) return undefined;
  const odd = wordsOf(name).find((word) => !wordsOf(meant).includes(word));
  return {
    rule: isRead ? 'missing-property' : 'misspelt-assignment',
    severity: 'warning',
    module: code.module,
    span: isRead ? access : at,
    signs: signsOf({
      rareSpelling: true,
      unheardWord: odd !== undefined && spellings.isRareWord(odd, name),
      nearNameBeside: standsBeside(scene, code, access, meant),
      differsInNumber: `${name}s` === meant || name === `${meant}s` || /[dr]$/.test(name) !== /[dr]$/.test(meant),
      shortName: name.length < SHORT || name[0] !== meant[0],
    }),
    message: suggesting(`nothing else in the project is called ${name}`, meant),
    cause: propertyCause(name),
  };
}
