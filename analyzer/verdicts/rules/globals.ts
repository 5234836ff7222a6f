// Undeclared names that throw nothing: one that sloppy code assigns to, and one that only `typeof` reads.
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import type { Fault, Scene } from './fault.js';
import { isHostGlobal, localNamesOf } from './names.js';
import { slipFor, suggesting } from './spellings.js';

/** A script's names are meant to be global, and so is one that the file tests for or that another file reads. */
export function checkLeak(
  { solver }: Scene,
  code: SsaFunction,
  write: InstructionOf<'writeGlobal'>,
): Fault | undefined {
  const { module } = code;
  const { name, declares } = write.op;
  if (declares || code.strict || module.file.format !== 'commonjs' || isHostGlobal(solver, module.file, name))
    return undefined;
  if (module.requests.length === 0 && !/\bexports\b/.test(module.file.text)) return undefined;
  const reads = (other: SsaFunction, use?: string): boolean =>
    other.code.some((atom) => is(atom, 'readGlobal') && atom.op.name === name && (!use || atom.op.use === use));
  const isShared =
    code.kind === 'module' &&
    solver.program.modules.some(
      (other) => other !== module && other.file.text.includes(name) && other.functions.some((one) => reads(one)),
    );
  if (isShared || module.functions.some((other) => reads(other, 'typeof'))) return undefined;
  return {
    rule: 'implicit-global',
    severity: 'warning',
    module,
    span: write,
    message: suggesting(
      `${name} is not declared, so this makes a global, and throws in strict code`,
      slipFor(name, localNamesOf(code)),
    ),
    cause: `leak ${module.file.id} ${name}`,
  };
}

/** `typeof item` beside a parameter `items`. */
export function checkTypeofName(
  { solver }: Scene,
  code: SsaFunction,
  read: InstructionOf<'readGlobal'>,
): Fault | undefined {
  const { module } = code;
  const { name, use } = read.op;
  const comparedWith = (read.users?.[0]?.users ?? [])
    .flatMap(({ inputs }) => inputs)
    .find(({ kind }) => kind === 'constant')?.op;
  const asksForKind =
    comparedWith?.kind === 'constant' && /^(?:string|number|boolean)$/.test(String(comparedWith.value));
  if (use !== 'typeof' || !asksForKind || isHostGlobal(solver, module.file, name)) return undefined;
  const meant = slipFor(name, localNamesOf(code));
  const message = suggesting(`${name} is not declared, so its type is always 'undefined'`, meant);
  return meant ? { rule: 'undeclared-name', severity: 'warning', module, span: read, message } : undefined;
}
