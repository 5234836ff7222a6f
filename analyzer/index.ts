// The pipeline: source → project → SSA → clauses → solver → types and verdicts. Each result is worked out when first read.
import type { Analysis, AnalysisOptions, Summary } from './analysis.js';
import { dump } from './dump.js';
import { callGraph, moduleGraph } from './graphs.js';
import { failureNotices, lowerProject } from './lower-project.js';
import { openProject } from './project/open.js';
import { defineAll } from './types/naming/definitions.js';
import { Printer } from './types/naming/print.js';
import { ProjectTypes } from './types/project-types.js';
import { findAssertions } from './verdicts/assertions.js';
import { Auditor } from './verdicts/audit.js';
import { findBoundary } from './verdicts/boundary.js';
import { reportFunctions } from './verdicts/functions.js';
import { findGuards } from './verdicts/guards.js';
import type { Judgement } from './verdicts/judge.js';
import { findLimits } from './verdicts/limits.js';
import { Solutions } from './verdicts/solutions.js';

function lazily<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= work());
}

function summarize(files: number, judgements: readonly Judgement[]): Summary {
  const sites = { safe: 0, contract: 0, unproven: 0, warning: 0, error: 0, dead: 0 };
  for (const { verdict } of judgements) sites[verdict]++;
  return { files, sites };
}

export function analyze(options: AnalysisOptions): Analysis {
  const project = openProject(options);
  const program = lowerProject(project, options.onProgress);
  const modules = program.modules
    .filter(({ file }) => file.role === 'own')
    .sort((a, b) => (a.file.name < b.file.name ? -1 : 1));
  const solutions = new Solutions(program, !options.closed, options.onProgress);

  const auditor = new Auditor(solutions, modules);
  const assertions = lazily(() => findAssertions(solutions, modules));
  const guards = lazily(() => findGuards(solutions, modules));
  const types = lazily(() => new ProjectTypes(solutions.typed, modules));
  const definitions = lazily(() => defineAll(new Printer(types().names), types().declared));
  const functions = lazily(() => reportFunctions(solutions, types(), modules));
  const boundary = lazily(() => findBoundary(solutions, types(), modules, auditor.judgements, auditor.sites));
  const limits = lazily(() => findLimits([solutions.proof, solutions.contract], modules));

  return {
    environment: project.environment,
    files: modules.map(({ file }) => file),
    notices: [...project.notices, ...failureNotices(program)],
    get summary() {
      return summarize(modules.length, auditor.judgements);
    },
    get sites() {
      return auditor.sites;
    },
    get guards() {
      return guards();
    },
    get assertions() {
      return assertions();
    },
    get limits() {
      return limits();
    },

    get functions() {
      return functions();
    },
    get types() {
      return types();
    },
    get typeDefinitions() {
      return definitions();
    },
    typesIn: (file) => types().typedIn(file),

    get findings() {
      return auditor.findings;
    },
    get silentSites() {
      return auditor.silentSites;
    },
    get conditionChecks() {
      return auditor.conditions.checks;
    },
    get boundary() {
      return boundary();
    },
    get causes() {
      return auditor.causes;
    },
    routesTo: (site) => auditor.routesTo(site),
    explain(file, line, column) {
      return auditor.explain(this.typesIn(file), file, line, column);
    },
    dump: (stage) => dump(stage, solutions.proof, modules),
    graph: (stage) => (stage === 'modules' ? moduleGraph(program) : callGraph(solutions.contract, modules)),
  };
}
