// What `analyze` takes and gives. Reporters read an Analysis, and never the solver.
import type { Surroundings } from './alone/surroundings.js';
import type { Graph } from './project/graphs.js';
import type { Environment, Gap, SourceFile } from './project/model.js';
import type { ProjectOptions } from './project/options.js';
import type { TypeQueries } from './types/queries.js';
import type {
  Assertion,
  Boundary,
  Cause,
  ConditionCheck,
  Explanation,
  Finding,
  FunctionReport,
  Guard,
  Limit,
  Proofs,
  Route,
  SilentSite,
  Site,
  TypedRange,
  Unseen,
  Verdict,
} from './verdicts/model.js';

export interface AnalysisOptions extends ProjectOptions {
  /** Nothing outside the analysed files calls in. */
  closed?: boolean;
  /** Called now and then, with a few words on the work in hand. */
  onProgress?: (activity: string) => void;
  /** Called when a fault of ours loses a part of the results. */
  onFailure?: (message: string) => void;
}

export interface Summary {
  files: number;
  sites: Record<Verdict, number>;
}

export type DumpStage = 'ssa' | 'clauses' | 'graph';
export type GraphStage = 'modules' | 'calls';

export interface GraphNode {
  label: string;
  /** A file's role, what else an import leads to, or a function's kind. */
  kind: string;
}

export type ExportedGraph = Graph<GraphNode>;

/** Lists are in order of file name and position. Each is worked out when it is first read, so read only what you need. */
export interface Analysis {
  readonly environment: Environment;
  /** The project's own files, by name. */
  readonly files: readonly SourceFile[];
  readonly notices: readonly string[];
  readonly gaps: readonly Gap[];
  readonly summary: Summary;
  readonly sites: readonly Site[];
  readonly proofs: Proofs;
  readonly silentSites: readonly SilentSite[];
  readonly conditionChecks: readonly ConditionCheck[];
  readonly boundary: Boundary;
  readonly guards: readonly Guard[];
  readonly assertions: readonly Assertion[];
  readonly functions: readonly FunctionReport[];
  /** The costliest first. */
  readonly findings: readonly Finding[];
  /** Places that are no findings, where a failing value may well arrive. The likeliest first. */
  readonly risks: readonly Finding[];
  /** A fault of ours has lost the findings that have been read, so that their being none says nothing. */
  readonly lacksFindings: boolean;
  readonly limits: readonly Limit[];
  /** The causes of the unproven sites, the costliest first. */
  readonly causes: readonly Cause[];
  readonly unseen: Unseen;
  /** The named types that the signatures mention, each as a TypeScript declaration. */
  readonly typeDefinitions: readonly { name: string; text: string }[];
  readonly types: TypeQueries;
  /** How the values that can fail a site get there. */
  routesTo(site: Site): Route[];
  /** The expressions on a line, or the innermost one at a column. */
  explain(file: string, line: number, column?: number): Explanation[];
  typesIn(file: string): TypedRange[];
  /** What `analyzerAlone` needs for one of the files. Read the findings first, since this takes the solve further. */
  surroundingsOf(file: string): Surroundings;
  dump(stage: DumpStage): string;
  graph(stage: GraphStage): ExportedGraph;
}
