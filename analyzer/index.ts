// The pipeline: source → project → SSA → clauses → solver → types and verdicts. Each result is worked out when first read.
import { openAlone } from './alone/project.js';
import { type Surroundings, Surveyor } from './alone/surroundings.js';
import type { Analysis, AnalysisOptions, Summary } from './analysis.js';
import { loadDeclarations } from './builtins/declared/load.js';
import { withOtherEnvironment } from './builtins/declared/mixed.js';
import type { Declarations } from './builtins/declared/model.js';
import { dump } from './dump.js';
import { callGraph, moduleGraph } from './graphs.js';
import { declaredImports, failureNotices, filesOf, lowerProject } from './lower-project.js';
import type { Project } from './project/model.js';
import { openProject } from './project/open.js';
import type { Program } from './solver/index.js';
import type { SsaModule } from './ssa/form.js';
import { withSummaries } from './summaries/summarize.js';
import { defineAll } from './types/naming/definitions.js';
import { Printer } from './types/naming/print.js';
import { ProjectTypes } from './types/project-types.js';
import { findAssertions } from './verdicts/assertions.js';
import { Auditor } from './verdicts/audit.js';
import { findBoundary } from './verdicts/boundary.js';
import { reportFunctions } from './verdicts/functions.js';
import { findGuards } from './verdicts/guards.js';
import type { Judgement } from './verdicts/judge.js';
import { findLimits, limitsOfPhases } from './verdicts/limits.js';
import { Phases, type Phase } from './verdicts/phases.js';
import { findProofs } from './verdicts/proofs.js';
import { Solutions } from './verdicts/solutions.js';
import { findUnseen } from './verdicts/unseen.js';

function lazily<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= work());
}

const startOf = ({ file }: SsaModule): number => file.embedded?.scripts[0]?.range[0] ?? 0;

function summarize(files: number, judgements: readonly Judgement[]): Summary {
  const sites = { safe: 0, contract: 0, unproven: 0, warning: 0, error: 0, dead: 0 };
  for (const { verdict } of judgements) sites[verdict]++;
  return { files, sites };
}

function declarationsOf(program: Program, summaries?: Surroundings['summaries']): Declarations {
  const { project } = program;
  const declared = loadDeclarations(project.environment, declaredImports(program));
  return withSummaries(withOtherEnvironment(declared, project), project, summaries);
}

export const analyze = (options: AnalysisOptions): Analysis => runStages(openProject(options), options, declarationsOf);

/** Analyses one file for each new text of it. What is declared round it is read once. */
export function analyzerAlone(surroundings: Surroundings): (text: string) => Analysis {
  let declarations: Declarations | undefined;
  const declare = (program: Program): Declarations =>
    (declarations ??= declarationsOf(program, surroundings.summaries));
  return (text) => runStages(openAlone(surroundings, text), {}, declare);
}

function runStages(project: Project, options: AnalysisOptions, declare: (program: Program) => Declarations): Analysis {
  const program = lowerProject(project, options.onProgress);
  const modules = program.modules
    .filter(({ file }) => file.role === 'own')
    .sort((a, b) => (a.file.name === b.file.name ? startOf(a) - startOf(b) : a.file.name < b.file.name ? -1 : 1));
  const phases = new Phases(options.onFailure);
  const solutions = new Solutions(program, declare(program), !options.closed, phases, options.onProgress);

  const auditor = new Auditor(solutions, modules);
  /** A list that is empty if its phase fails. */
  const listOf = <Entry>(phase: Phase, work: () => readonly Entry[]): (() => readonly Entry[]) =>
    lazily(() => phases.attempt(phase, work, () => []));
  const findings = listOf('findings', () => auditor.findings);
  const risks = listOf('risks', () => auditor.risks);
  const causes = listOf('causes', () => auditor.causes);
  const assertions = listOf('guards', () => findAssertions(solutions, modules));
  const guards = listOf('guards', () => findGuards(solutions, modules));
  const types = lazily(() => new ProjectTypes(solutions.typed, modules));
  // The expressions of a large program would take most of the time, and change no signature but for its names.
  const signatures = solutions.budgets.isLarge ? lazily(() => new ProjectTypes(solutions.typed, modules, true)) : types;
  const definitions = lazily(() => defineAll(new Printer(signatures().names), signatures().declared));
  const functions = lazily(() =>
    phases.attempt(
      'signatures',
      () => {
        const reports = reportFunctions(modules, solutions.proof, signatures());
        if (signatures().isCoarse)
          phases.noteCoarse(
            'signatures',
            'the budget for reading types is spent, so some objects are shown by kind alone',
          );
        return reports;
      },
      () => reportFunctions(modules),
    ),
  );
  const proofs = lazily(() => findProofs(solutions.proof, modules));
  const boundary = lazily(() => findBoundary(solutions, modules, auditor.judgements, auditor.sites));
  const surveyor = lazily(() => new Surveyor(solutions.contract));
  const unseen = lazily(() => findUnseen(program, auditor.judgements, !options.closed));
  const limits = listOf('limits', () => [
    ...findLimits([solutions.proof, solutions.contract], modules),
    ...auditor.limits,
  ]);

  return {
    environment: project.environment,
    files: filesOf(modules),
    notices: [...project.notices, ...failureNotices(program)],
    gaps: project.gaps,
    get unseen() {
      return unseen();
    },
    get summary() {
      return summarize(this.files.length, auditor.judgements);
    },
    get sites() {
      return auditor.sites;
    },
    get proofs() {
      return proofs();
    },
    get guards() {
      return guards();
    },
    get assertions() {
      return assertions();
    },
    get limits() {
      return [...limits(), ...limitsOfPhases(phases, modules)];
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
      return findings();
    },
    get risks() {
      return risks();
    },
    get lacksFindings() {
      return phases.failures.has('findings') || phases.failures.has('verdicts');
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
      return causes();
    },
    routesTo: (site) => auditor.routesTo(site),
    explain(file, line, column) {
      return auditor.explain(this.typesIn(file), file, line, column);
    },
    surroundingsOf: (name) => surveyor().surroundingsOf(modules.find(({ file }) => file.name === name)!),
    dump: (stage) => dump(stage, solutions.proof, modules),
    graph: (stage) => (stage === 'modules' ? moduleGraph(program) : callGraph(solutions.contract, modules)),
  };
}
