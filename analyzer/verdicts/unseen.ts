// What the analysis did not see, how many checks each part costs, and what would help most.
import type { Gap } from '../project/model.js';
import type { Program } from '../solver/index.js';
import { GapSources } from './gap-sources.js';
import type { Judgement } from './judge.js';
import type { Cause, Unseen } from './model.js';

const MAX_PACKAGES = 4;
const TYPES = / @types\/\S+$/;

const EXPLANATIONS: Record<Gap['kind'], [reason: string, remedy: string]> = {
  unread: ['is not JavaScript, and is not read', 'Test what comes from it.'],
  'not-installed': ['is not installed', 'Install it, or add it to aliases in softtype.config.json if it is one.'],
  'too-large': [
    'has no declarations, and is too large or minified',
    'Give it a .d.ts file, or test what comes from it.',
  ],
  'not-found': ['was not found', 'Build the file, or add its alias to aliases in softtype.config.json.'],
};

export function explainGap({ kind, name, command }: Gap): Pick<Cause, 'reason' | 'remedy'> {
  const [reason, remedy] = EXPLANATIONS[kind];
  return { reason: `${name} ${reason}`, remedy: command ? `Run ${command}` : remedy };
}

/** One command installs the declarations of several packages. `ranked` has the costliest first. */
function adviceFor(ranked: readonly (Gap & { checks: number })[]): Unseen['advice'] {
  const byStart = new Map<string, { command: string; checks: number; packages: number }>();
  for (const { command, checks } of ranked) {
    if (!command) continue;
    const [types = ''] = TYPES.exec(command) ?? [];
    const start = command.replace(TYPES, '');
    const advice = byStart.get(start) ?? { command: start, checks: 0, packages: 0 };
    if (types && (advice.packages++ >= MAX_PACKAGES || checks === 0)) continue;
    byStart.set(start, { ...advice, command: advice.command + types, checks: advice.checks + checks });
  }
  const [best] = [...byStart.values()].sort((a, b) => b.checks - a.checks);
  return best && { command: best.command, checks: best.checks };
}

function whyAllDead({ publicModules }: Program, isOpen: boolean): string {
  if (!isOpen)
    return 'nothing in the project calls this code, and --closed says that nothing outside does. Name the file that does, or leave out --closed';
  if (publicModules.length === 0)
    return 'no file is public, and nothing calls this code. List the public files under entries in softtype.config.json';
  return 'the public files neither call this code nor export it. Name the file that does';
}

export function findUnseen(program: Program, judgements: readonly Judgement[], isOpen: boolean): Unseen {
  const costs = new Map(program.project.gaps.map((gap) => [gap, 0]));
  const sources = new GapSources(program);
  for (const { site, verdict } of judgements) {
    const gap = verdict === 'unproven' ? sources.behind(site)?.gap : undefined;
    if (gap) costs.set(gap, (costs.get(gap) ?? 0) + 1);
  }
  const ranked = [...costs]
    .map(([gap, checks]) => ({ ...gap, checks }))
    .sort((a, b) => b.checks - a.checks || (a.name < b.name ? -1 : 1));
  const advice = adviceFor(ranked);
  const isAllDead = judgements.length > 0 && judgements.every(({ verdict }) => verdict === 'dead');
  return {
    gaps: ranked.map(({ kind, name, checks }) => ({ kind, name, checks })),
    ...(advice && { advice }),
    ...(isAllDead && { allDead: whyAllDead(program, isOpen) }),
  };
}
