// The package's public interface. All that is exported here must keep working, so it is kept small.
import { analyze as runStages } from './index.js';
import { readConfig, withConfig } from './policy/config.js';
import { standingOf } from './policy/findings.js';
import { type Report, reportOf } from './report.js';

export type { Report } from './report.js';

export interface AnalyzeOptions {
  /** Entry files or folders. The default is `cwd`. */
  paths?: readonly string[];
  /** The folder that paths and results are relative to, and that may hold softtype.config.json. */
  cwd?: string;
  /** Nothing outside the analysed files calls in. */
  closed?: boolean;
  /** The default is decided from the project. */
  env?: 'node' | 'browser';
  /** Globs of callers that are evidence for signatures only. */
  usage?: readonly string[];
}

/**
 * Gives what `softtype check --format json` prints. It works on the calling thread, and never runs the code that it reads.
 * Throws if a path does not exist or the configuration is wrong.
 */
export function analyze({ paths, cwd = process.cwd(), closed, env, usage }: AnalyzeOptions = {}): Report {
  const config = readConfig(cwd);
  const analysis = runStages(withConfig({ paths, cwd, closed, env, usage }, config));
  return reportOf(analysis, standingOf(analysis, config));
}
