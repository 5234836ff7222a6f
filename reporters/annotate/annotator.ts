// What the forms of `annotate` have in common.
import type { Analysis } from '../../analyzer/analysis.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import type { Output } from '../rewrite/output.js';

export interface AnnotateOptions {
  cwd: string;
  /** The folder that the outputs go to, if not beside their sources. */
  out?: string;
  /** Files that a person wrote may be replaced. */
  force: boolean;
  /** With `--to ts`, CommonJS becomes ES modules where that keeps the behaviour. */
  modules?: 'esm';
  /** With `--to ts`, constructor functions become classes where the project's own code allows it. */
  classes?: boolean;
}

export interface Annotation {
  outputs: Output[];
  /** The sources of outputs that must run. */
  program?: readonly SourceFile[];
  /** How much is typed, and the places that need a person, as lines. */
  summary: string[];
}

export type Annotator = (analysis: Analysis, options: AnnotateOptions) => Annotation | Promise<Annotation>;
