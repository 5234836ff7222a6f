import type { Command } from 'commander';
import { idleIgnores, standingOf } from '../../analyzer/policy/findings.js';
import { UserError } from '../../analyzer/project/errors.js';
import { count } from '../../analyzer/project/wording.js';
import type { Audit } from '../../reporters/check/audit.js';
import { EXIT_FAILURE, EXIT_FINDINGS } from '../messages.js';
import { type AnalysisFlags, choice, commander, runAnalysis, withAnalysisOptions } from '../options.js';
import { notify, print, wantsColor } from '../terminal.js';

const FORMATS = ['text', 'json', 'sarif', 'html', 'github'] as const;

export interface CheckFlags extends AnalysisFlags {
  format: (typeof FORMATS)[number];
  output?: string;
  failOn: 'error' | 'warning' | 'never';
  risks?: boolean;
  all?: boolean;
  baseline?: string;
  updateBaseline?: boolean;
  profile?: string;
  watch?: boolean;
}

export function registerCheck(program: Command): void {
  const command = program
    .command('check')
    .description('list what can fail, and count the run-time checks that are proved safe')
    .addOption(choice('--format <name>', 'the form of the report', FORMATS).default('text'))
    .option('--output <file>', 'write the report to a file')
    .addOption(
      choice('--fail-on <level>', 'the findings that give exit status 1', ['error', 'warning', 'never']).default(
        'error',
      ),
    )
    .option('--risks', 'also list the unproven checks that are likeliest to fail')
    .option('--all', 'also list the unproven checks, grouped by cause')
    .option('--baseline <file>', 'leave out the findings and risks that this file records')
    .option('--update-baseline', "record today's findings in the --baseline file")
    .option('--profile <file>', 'mark what failed in a recorded run, and count what it never reached')
    .addOption(new commander.Option('--watch', 'report again after each change').conflicts('updateBaseline'));
  withAnalysisOptions(command, [
    ['check', 'Audit the project in this folder'],
    ['check main.js --closed', 'Audit a program and all that it imports'],
    ['check --risks', 'See what deserves a look after the findings'],
    ['check --watch', 'Report again after each change'],
    ['check --format html --output audit.html', 'Write a report to browse'],
    ['check --baseline known.json --update-baseline', "Accept today's findings"],
    ['check --baseline known.json --fail-on warning', 'Fail on any new finding'],
  ]).action(async (paths: string[], flags: CheckFlags) => {
    await (flags.watch ? (await import('../live/watch.js')).watch(paths, flags) : check(paths, flags));
  });
}

export async function check(paths: string[], flags: CheckFlags): Promise<Audit> {
  if (flags.updateBaseline && !flags.baseline) throw new UserError('--update-baseline needs --baseline FILE.');
  const audit = await (flags.baseline ? auditAgainst(flags.baseline, paths, flags) : auditOf(paths, flags));
  const report = await render(audit, flags);
  if (flags.output) {
    const { saveReport } = await import('../../reporters/check/save.js');
    saveReport(flags.output, report, audit.analysis.files);
    notify(`Wrote ${flags.output}, with ${count(audit.findings.length, 'finding')}.`);
  } else {
    print(report);
  }
  const fails = audit.findings.some(({ severity }) => flags.failOn === 'warning' || flags.failOn === severity);
  if (audit.analysis.lacksFindings) process.exitCode = EXIT_FAILURE;
  else if (fails) process.exitCode = EXIT_FINDINGS;
  return audit;
}

async function auditOf(paths: string[], flags: CheckFlags): Promise<Audit> {
  const profile = flags.profile && (await import('../../reporters/run/profile/format.js')).readProfile(flags.profile);
  const { analysis, config } = await runAnalysis(paths, flags, { reportsGaps: true });
  const run = profile ? (await import('../../reporters/run/confirm.js')).auditRun(analysis, profile) : undefined;
  for (const notice of run?.notices ?? []) notify(notice);
  const results = run ? { ...run, files: analysis.files } : analysis;
  const { findings, risks } = standingOf(results, config);
  if (!analysis.lacksFindings) for (const notice of idleIgnores(results)) notify(notice);
  return {
    analysis,
    findings,
    risks,
    silenced: results.findings.length - findings.length,
    known: 0,
    unreached: run?.unreached,
  };
}

async function auditAgainst(file: string, paths: string[], flags: CheckFlags): Promise<Audit> {
  const { readBaseline, subtractBaseline, updateBaseline } = await import('../../reporters/check/baseline.js');
  // Read first, so that a bad file is refused before the long work.
  const recorded = readBaseline(file, { mayBeAbsent: flags.updateBaseline === true });
  const audit = await auditOf(paths, flags);
  if (!flags.updateBaseline) return subtractBaseline(audit, recorded);
  const updated = updateBaseline(file, recorded, audit);
  const risks = audit.risks.length > 0 ? ` and ${count(audit.risks.length, 'risk')}` : '';
  notify(`Recorded ${count(audit.findings.length, 'finding')}${risks} in ${file}.`);
  return subtractBaseline(audit, updated);
}

async function render(audit: Audit, { format, all, risks, output }: CheckFlags): Promise<string> {
  switch (format) {
    case 'text':
      return (await import('../../reporters/check/text.js')).renderText(audit, {
        all,
        risks,
        color: !output && wantsColor(),
      });
    case 'json':
      return (await import('../../reporters/check/json.js')).renderJson(audit);
    case 'sarif':
      return (await import('../../reporters/check/sarif.js')).renderSarif(audit);
    case 'github':
      return (await import('../../reporters/check/github.js')).renderGithub(audit, {
        risks,
        workspace: process.env.GITHUB_WORKSPACE,
      });
    case 'html':
      return (await import('../../reporters/html/render.js')).renderHtml(audit);
  }
}
