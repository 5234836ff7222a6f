// The program without the tests that always go one way.
import type * as T from '@babel/types';
import type { Analysis } from '../../analyzer/analysis.js';
import type { SourceFile } from '../../analyzer/project/model.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import { Bindings } from '../rewrite/bindings.js';
import { groupByFile } from '../group.js';
import { EMBEDDED, type Output } from '../rewrite/output.js';
import { Hooks } from './hooks.js';
import { Proofs } from './proofs.js';
import { Pruner } from './pruner.js';
import { type Suspicions, suspicionsOf } from './suspects.js';

export type Guarded = Pick<Analysis, 'files' | 'guards' | 'assertions' | 'sites'> & Suspicions;

interface PrunedFile {
  output: Output;
  removals: number;
  /** Why the file is left as it is, though it has removable guards. */
  skipped?: string;
}

/** One entry for each of the project's files, changed or not. */
export function removeGuards(analysis: Guarded): PrunedFile[] {
  const trees = new Map<SourceFile, T.File | undefined>(analysis.files.map((file) => [file, parseSource(file)]));
  const hooks = new Hooks([...trees.values()].flatMap((ast) => ast?.program ?? []));
  const removable = [...analysis.guards, ...analysis.assertions].filter((guard) => guard.removable);
  const suspicionOf = suspicionsOf(analysis);
  const guards = groupByFile(removable.filter((guard) => !suspicionOf(guard)));
  const sites = groupByFile(analysis.sites);

  return [...trees].map(([file, ast]) => {
    const output = { name: file.name, text: file.text, source: file };
    if (!ast || !guards.has(file.name)) return { output, removals: 0 };
    if (file.embedded) return { output, removals: 0, skipped: EMBEDDED };
    const proofs = new Proofs(guards.get(file.name)!, sites.get(file.name) ?? [], new Bindings(ast.program), hooks);
    const pruner = new Pruner(file.text, ast, proofs);
    const text = pruner.run();
    if (!parseSource({ ...file, text })) return { output, removals: 0, skipped: 'it would not parse after the edit' };
    return { output: { ...output, text }, removals: pruner.removals };
  });
}
