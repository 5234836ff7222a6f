// Names that nothing declares: which of them deserve a finding, and what may have been meant.
import { loadDeclarations } from '../../builtins/declared/load.js';
import type { Declarations } from '../../builtins/declared/model.js';
import type { Environment, SourceFile } from '../../project/model.js';
import { LIBRARY_GLOBALS } from '../../project/tools/conventions.js';
import { B, goalsReaching, type Program, type Solver } from '../../solver/index.js';
import {
  is,
  type Instruction,
  type InstructionOf,
  type Mention,
  type SsaFunction,
  type SsaModule,
} from '../../ssa/form.js';
import { GLOBAL_OBJECT, UNDECLARED_GLOBALS } from '../form/conventions.js';
import type { Visit } from '../sites.js';
import { testsBefore } from '../traces/obstacles.js';
import type { Fault, Scene } from './fault.js';
import { slipFor, suggesting } from './spellings.js';

const otherEnvironments = new Map<Environment, Declarations>();

function isGlobalElsewhere({ realms }: SourceFile, name: string): boolean {
  const other = realms.includes('node') ? 'browser' : 'node';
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

/** A variable that is used outside its scope, or a misspelling, is no other script's. */
function looksLikeSlip(program: Program, code: SsaFunction, name: string): boolean {
  const { file, functions } = code.module;
  const isName = ({ declares, start, end }: Mention): boolean => declares && file.text.slice(start, end) === name;
  const isLocal = /^[a-z]\w/.test(name) && functions.some(({ mentions }) => mentions.some(isName));
  return isLocal || nameMeant(program, code, name) !== undefined;
}

/** Whether a tool, or a script that is not read, may well define a name. */
function mayBeSupplied(program: Program, code: SsaFunction, name: string): boolean {
  const { project } = program;
  const { file } = code.module;
  if (project.importsNamesFor(file)) return !looksLikeSlip(program, code, name);
  if (file.realms.every((realm) => realm === 'node')) return false;
  const own = project.pages.filter(({ scripts }) => scripts.includes(file));
  const pages = own.length > 0 ? own : project.pages;
  const unread = pages.flatMap((page) => page.unread);
  if (name.length > 2 && unread.some((address) => address.toLowerCase().includes(name.toLowerCase()))) return true;
  if (name === 'chrome' || name === 'browser') return true;
  const hasCompany =
    unread.length > 0 || (own.length === 0 && project.hasUnreadScripts) || file.text.includes('importScripts(');
  // A module imports what it needs, so only the best-known libraries count for it.
  if (file.format !== 'script') return hasCompany && LIBRARY_GLOBALS.has(name);
  return LIBRARY_GLOBALS.has(name) ? hasCompany || own.length === 0 : hasCompany && !looksLikeSlip(program, code, name);
}

/** Whether a global is likely to be there when it is meant to be, or its absence is provided for. */
export function isExpectedGlobal(
  { solver, form, spellings }: Scene,
  code: SsaFunction,
  atom: Instruction,
  failures: readonly Visit[],
): boolean {
  if (!is(atom, 'readGlobal')) return false;
  const { name } = atom.op;
  const mayBeGlobal = (home: SsaFunction, object: Instruction): boolean => {
    const { label = '', atom: made, code: maker } = form.paths.of(home, object);
    return (
      (GLOBAL_OBJECT.test(label) && made.kind !== 'receiver') || (made.kind === 'receiver' && maker.kind === 'module')
    );
  };
  const probes = (home: SsaFunction, { op, inputs }: Instruction): boolean =>
    op.kind === 'readGlobal'
      ? op.name === name && op.use === 'typeof'
      : op.kind === 'load' && op.name === name && op.use !== 'plain' && mayBeGlobal(home, inputs[0]);
  const { module } = code;
  const { file } = module;
  // One of the file's realms has it, or it is missed only after a `delete` whose key is not known.
  const fields = solver.library.globalsOf(file).map((global) => global.fields.get(name));
  if (fields.some((field) => field?.written || (field?.provided && !(field.value.bits & B.ABSENT)))) return true;
  if (UNDECLARED_GLOBALS.has(name) || spellings.mayBeCopiedToGlobal(name)) return true;
  if (mayBeSupplied(solver.program, code, name)) return true;
  if (module.functions.some((other) => other.code.some((one) => probes(other, one)))) return true;
  if (isLoose(module) && isDeclaredInLooseFile(solver.program, name)) return true;
  const isGuarded = ({ goal }: Visit): boolean => !!atom.block.handler || testsBefore(solver, goal, atom.block) > 0;
  return failures.every(isGuarded) && isGlobalElsewhere(file, name);
}

/** The names that a function and those round it declare. */
export function localNamesOf(code: SsaFunction): string[] {
  const names: string[] = [];
  for (let scope: SsaFunction | undefined = code; scope; scope = scope.parent)
    for (const { start, end, declares } of scope.mentions)
      if (declares) names.push(code.module.file.text.slice(start, end));
  return names;
}

export const isHostGlobal = (solver: Solver, file: SourceFile, name: string): boolean =>
  file.globals.has(name) ||
  name in Object.prototype ||
  solver.library.globalsOf(file).some(({ provider }) => solver.as(0, () => provider!.member(name)).all & B.MEMBERS);

function nameMeant({ modules }: Program, code: SsaFunction, name: string): string | undefined {
  const names = localNamesOf(code);
  const scripts = code.module.file.format === 'script' ? modules.filter(({ file }) => file.format === 'script') : [];
  for (const { op } of scripts.flatMap(({ functions: [body] }) => body?.code ?? []))
    if (op.kind === 'writeGlobal' && op.declares) names.push(op.name);
  return slipFor(name, names) ?? slipFor(name, Object.getOwnPropertyNames(globalThis));
}

/** Where an undeclared name may come from, as a sentence to append. */
function adviceOn(file: SourceFile, name: string): string {
  if (isGlobalElsewhere(file, name))
    return `. It is a global under --env ${file.realms.includes('node') ? 'browser' : 'node'}`;
  return file.format === 'script' ? `. If another script defines it, add /* global ${name} */` : '';
}

export function withAdvice(solver: Solver, code: SsaFunction, name: string, message: string): string {
  const meant = nameMeant(solver.program, code, name);
  return meant ? suggesting(message, meant) : message + adviceOn(code.module.file, name);
}

/** A name in code that the solve does not reach, and so has no site for. */
export function checkUnreachedName(
  scene: Scene,
  code: SsaFunction,
  read: InstructionOf<'readGlobal'>,
): Fault | undefined {
  const { solver, spellings } = scene;
  const { module } = code;
  const { name, use } = read.op;
  if (use === 'typeof' || goalsReaching(solver, code, read).length > 0 || isHostGlobal(solver, module.file, name))
    return undefined;
  if (spellings.isSetAsGlobal(name) || isExpectedGlobal(scene, code, read, [])) return undefined;
  const message = withAdvice(solver, code, name, `${name} is not declared`);
  return { rule: 'undeclared-name', severity: 'warning', module, span: read, message, cause: `name ${name}` };
}
