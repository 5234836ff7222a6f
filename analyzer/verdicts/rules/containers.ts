// A member that arrays, Sets or Maps lack, on a field that is only ever given one of them. No value need be known.
import type { Atom } from '../../clauses/clause.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { placeOf, quote } from '../source.js';
import { propertyCause } from './blame.js';
import type { Fault, Scene } from './fault.js';
import { hasPatchedBuiltIns } from './owners.js';
import { slipFor, suggesting } from './spellings.js';

const CONTAINERS = { Array, Set, Map };

function containerMadeBy({ root: { op, inputs } }: Atom): keyof typeof CONTAINERS | undefined {
  if (op.kind === 'array') return 'Array';
  const callee = op.kind === 'call' && op.mode === 'new' ? inputs[0].root : undefined;
  return callee && is(callee, 'readGlobal') && (callee.op.name === 'Set' || callee.op.name === 'Map')
    ? callee.op.name
    : undefined;
}

export function checkContainer(
  { solver, form, spellings }: Scene,
  code: SsaFunction,
  read: InstructionOf<'load'>,
): Fault | undefined {
  const { name } = read.op;
  const { base, label = '' } = form.paths.of(code, read.inputs[0]);
  if (typeof name !== 'string' || !/^[a-z]/i.test(name) || base?.atom.kind !== 'receiver') return undefined;
  const changes = form.habits.changesOf(label).filter(({ clears }) => !clears);
  const container = changes[0]?.value && containerMadeBy(changes[0].value);
  if (!container || name in CONTAINERS[container].prototype) return undefined;
  if (!changes.every(({ value }) => value && containerMadeBy(value) === container)) return undefined;
  const counted = name === 'length' ? 'size' : name === 'size' ? 'length' : undefined;
  const isAdded = form.habits
    .changesOf(name)
    .some(
      (change) => change.atom.kind === 'store' && form.paths.of(change.code, change.atom.inputs[0]).label === label,
    );
  if (isAdded || (!counted && read.op.use !== 'plain') || hasPatchedBuiltIns(solver, spellings, name)) return undefined;
  const meant = counted ?? slipFor(name, Object.getOwnPropertyNames(CONTAINERS[container].prototype));
  const [made] = changes;
  const noun = container === 'Array' ? 'an array' : `a ${container}`;
  return {
    rule: 'missing-property',
    severity: 'warning',
    module: code.module,
    span: read,
    signs: ['lacksName', 'ofFreshValue'],
    message: suggesting(`${label} is ${noun}, which has no property ${name}`, meant),
    cause: propertyCause(name),
    trace: () => [
      {
        ...placeOf(made.code.module, made.value!),
        message: `${label} is given ${quote(made.code.module, made.value!)}`,
      },
    ],
  };
}
