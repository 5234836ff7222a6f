// Names that nothing declares: which of them deserve a finding, and what may have been meant.
import { loadDeclarations } from '../../builtins/declared/load.js';
import type { Declarations } from '../../builtins/declared/model.js';
import type { Environment, SourceFile } from '../../project/model.js';
import { B, type Program, type Solver } from '../../solver/index.js';
import { is, type Instruction, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import type { SiteRecord, Visit } from '../sites.js';
import { testsBefore } from '../traces/obstacles.js';
import { slipFor, suggesting } from './spellings.js';

const otherEnvironments = new Map<Environment, Declarations>();

function isGlobalElsewhere({ program }: Solver, name: string): boolean {
  const other = program.project.environment === 'node' ? 'browser' : 'node';
  if (!otherEnvironments.has(other)) otherEnvironments.set(other, loadDeclarations(other));
  return otherEnvironments.get(other)!.global(name) !== undefined;
}

/** A file that neither imports nor exports is of use only as a script, or joined to others. */
const isLoose = ({ file, requests }: SsaModule): boolean =>
  file.format === 'commonjs' && requests.length === 0 && !/\bexports\b/.test(file.text);

const looseNames = new WeakMap<Program, Set<string>>();

function isDeclaredInLooseFile(program: Program, name: string): boolean {
  const namesIn = ({ file, functions: [body] }: SsaModule): string[] =>
    body?.mentions.flatMap(({ declares, start, end }) => (declares ? file.text.slice(start, end) : [])) ?? [];
  if (!looseNames.has(program)) looseNames.set(program, new Set(program.modules.filter(isLoose).flatMap(namesIn)));
  return looseNames.get(program)!.has(name);
}

/** Whether a global is likely to be there when it is meant to be, or its absence is provided for. */
export function isExpectedGlobal(solver: Solver, { atom, code }: SiteRecord, failures: readonly Visit[]): boolean {
  if (code.module.file.isForeign) return true;
  if (!atom || !is(atom, 'readGlobal')) return false;
  const { name } = atom.op;
  const probes = ({ op }: Instruction): boolean =>
    op.kind === 'readGlobal'
      ? op.name === name && op.use === 'typeof'
      : op.kind === 'load' && op.name === name && op.use !== 'plain';
  const { module } = code;
  const field = solver.library.global.fields.get(name);
  // The environment's own globals are missed only after a `delete` whose key is not known.
  if (field?.written || (field?.provided && !(field.value.bits & B.ABSENT))) return true;
  if (module.functions.some((other) => other.code.some(probes))) return true;
  if (isLoose(module) && isDeclaredInLooseFile(solver.program, name)) return true;
  const isGuarded = ({ goal }: Visit): boolean => !!atom.block.handler || testsBefore(solver, goal, atom.block) > 0;
  return failures.every(isGuarded) && isGlobalElsewhere(solver, name);
}

function nameMeant(code: SsaFunction, name: string): string | undefined {
  const names: string[] = [];
  for (let scope: SsaFunction | undefined = code; scope; scope = scope.parent)
    for (const { start, end, declares } of scope.mentions)
      if (declares) names.push(code.module.file.text.slice(start, end));
  return slipFor(name, names) ?? slipFor(name, Object.getOwnPropertyNames(globalThis));
}

/** Where an undeclared name may come from, as a sentence to append. */
function adviceOn(solver: Solver, { format }: SourceFile, name: string): string {
  const isInNode = solver.program.project.environment === 'node';
  if (isGlobalElsewhere(solver, name)) return `. It is a global under --env ${isInNode ? 'browser' : 'node'}`;
  return format === 'script' ? `. If another script defines it, add /* global ${name} */` : '';
}

export function withAdvice(solver: Solver, code: SsaFunction, name: string, message: string): string {
  const meant = nameMeant(code, name);
  return meant ? suggesting(message, meant) : message + adviceOn(solver, code.module.file, name);
}
