// Findings for what throws: the sites whose verdict is `error` or `warning`.
import { loadDeclarations } from '../../builtins/declared/load.js';
import type { Declarations } from '../../builtins/declared/model.js';
import type { Environment, SourceFile } from '../../project/model.js';
import type { Solver } from '../../solver/solver.js';
import { is, type Block, type Instruction, type SsaFunction } from '../../ssa/form.js';
import type { SiteKind } from '../model.js';
import type { SiteRecord, Visit } from '../sites.js';
import { quote } from '../source.js';
import { describeMember } from '../traces/members.js';
import { isCalledAmongMany, testsBefore } from '../traces/obstacles.js';
import type { Tracer } from '../traces/tracer.js';
import { blame } from './blame.js';
import { accountOf, findEvidence, type Evidence } from './evidence.js';
import type { Fault, Scene } from './fault.js';
import { slipFor, suggesting } from './spellings.js';
import type { Rule } from './table.js';

/** For a check on a value, what follows "x is null". */
const ON_VALUES: Partial<Record<SiteKind, [Rule, string]>> = {
  property: ['nullish-access', 'which has no properties'],
  destructure: ['nullish-access', 'which cannot be destructured'],
  call: ['not-callable', 'which cannot be called'],
  construct: ['not-constructible', 'which is not a constructor'],
  iterate: ['not-iterable', 'which is not iterable'],
  in: ['invalid-operand', 'but in needs an object'],
  instanceof: ['invalid-operand', 'but instanceof needs a class or function'],
  argument: ['invalid-argument', 'but the call needs'],
};

/** For the other checks, what follows the operand. */
const ON_CODE: Partial<Record<SiteKind, [Rule, string]>> = {
  brand: ['invalid-operand', 'is used on an object that does not have it'],
  bigint: ['invalid-operand', 'mixes a BigInt with a number'],
  assign: ['const-assignment', 'is a constant, and cannot be assigned to'],
  name: ['undeclared-name', 'is not declared'],
  initialized: ['use-before-declaration', 'is used before its declaration has run'],
  'class-call': ['not-callable', 'is a class, and needs new'],
};

const otherEnvironments = new Map<Environment, Declarations>();

function isGlobalElsewhere({ program }: Solver, name: string): boolean {
  const other = program.project.environment === 'node' ? 'browser' : 'node';
  if (!otherEnvironments.has(other)) otherEnvironments.set(other, loadDeclarations(other));
  return otherEnvironments.get(other)!.global(name) !== undefined;
}

/** A global is there when it is meant to be if the file tests for it, anything sets it, or it is another environment's and behind a test. */
function isExpectedGlobal(solver: Solver, { atom, code }: SiteRecord, failures: readonly Visit[]): boolean {
  if (!atom || !is(atom, 'readGlobal')) return false;
  const { name } = atom.op;
  const probes = ({ op }: Instruction): boolean =>
    op.kind === 'readGlobal'
      ? op.name === name && op.use === 'typeof'
      : op.kind === 'load' && op.name === name && op.use !== 'plain';
  return (
    solver.library.global.fields.get(name)?.written === true ||
    code.module.functions.some((other) => other.code.some(probes)) ||
    (failures.every(({ goal }) => testsBefore(solver, goal, atom.block) > 0) && isGlobalElsewhere(solver, name))
  );
}

const blockOf = ({ atom, code, checks }: SiteRecord): Block => (atom ?? code.code[checks[0].position]).block;

/** Why a site that is not proved to fail deserves a warning, if it does. A check that is not on a value needs no trace. */
export function groundsFor(tracer: Tracer, site: SiteRecord, failures: readonly Visit[]): Evidence | boolean {
  if (site.kind === 'name') return !site.code.module.file.isForeign && !isExpectedGlobal(tracer.solver, site, failures);
  if (!ON_VALUES[site.kind]) return failures.some(({ passes }) => !passes);
  return findEvidence(tracer, failures, blockOf(site)) ?? false;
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

/** A warning comes with its evidence, and for an error an account is found here. */
export function faultAt(
  scene: Scene,
  site: SiteRecord,
  isError: boolean,
  failures: readonly Visit[],
  evidence?: Evidence,
): Fault {
  const { module } = site.code;
  const text = quote(module, site);
  const place = { severity: isError ? 'error' : 'warning', module, span: site } as const;
  const onCode = ON_CODE[site.kind];
  if (onCode) {
    const [rule, message] = [onCode[0], `${text} ${onCode[1]}`];
    if (site.kind !== 'name') return { ...place, rule, message };
    const meant = nameMeant(site.code, text);
    const advice = meant ? '' : adviceOn(scene.solver, module.file, text);
    return { ...place, rule, message: suggesting(message, meant) + advice, cause: `name ${text}` };
  }
  const [rule, words] = ON_VALUES[site.kind]!;
  const { solver, tracer } = scene;
  const block = blockOf(site);
  const clear = evidence ?? findEvidence(tracer, failures, block);
  const account = clear ?? accountOf(tracer, failures);
  const wanted = site.atom && failures[0] && solver.failures.get(failures[0].goal.base + site.atom.id)?.expected;
  const value = account ? describeMember(account.point.member) : 'a value';
  const fact = `${text === value ? 'the value' : text} ${isError ? 'is' : 'may be'} ${value}`;
  const use = { ...place, rule, fact, message: `${fact}, ${words}${site.atom ? ` ${wanted ?? 'another'}` : ''}` };
  // A site that cannot pass is often one that no run gets to, for a reason that the analysis does not see.
  const mayBeDead = ({ goal }: Visit): boolean =>
    isCalledAmongMany(goal) || (!account?.lack && (block.inLoop || testsBefore(solver, goal, block) > 0));
  const fault = account ? blame(scene, account, use) : use;
  return !clear && failures.every(mayBeDead) ? doubted(fault) : fault;
}

export const doubted = (fault: Fault): Fault =>
  fault.severity === 'error'
    ? { ...fault, severity: 'warning', message: `${fault.message}, if this is ever reached` }
    : fault;
