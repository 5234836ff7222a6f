// Declarations for the packages that have none, from one small solve of each. They count for `contract`, as any dependency's do.
import { loadDeclarations } from '../builtins/declared/load.js';
import type { Declarations, Declared, Shape } from '../builtins/declared/model.js';
import { StandardLibrary } from '../builtins/library.js';
import { lowerProject } from '../lower-project.js';
import type { Environment, PackagePart, Project } from '../project/model.js';
import { openPackage } from '../project/open-package.js';
import { exportsOf, newSolver, settle, solve, type Settings } from '../solver/index.js';
import { cached } from './cache.js';
import { describeExports, SUMMARY, type Summary } from './describe.js';

const SETTINGS: Settings = {
  outside: 'polite',
  open: true,
  portable: false,
  forgetsEscaped: false,
  readsDifferences: true,
  gathersEvidence: false,
  budget: { each: 300, instances: 1, inside: 2000, outside: 0, reads: 30_000, tightness: 2 },
};

function summarize(part: PackagePart, environment: Environment): Summary | null {
  try {
    const program = lowerProject(openPackage(part, environment));
    const solver = newSolver(program, SETTINGS);
    solver.library = new StandardLibrary(solver, loadDeclarations(environment));
    solve(solver);
    let summary: Summary | null = null;
    const describe = (): void => void (summary = describeExports(solver, exportsOf(solver, program.entries[0])));
    solver.startOutsideJob(describe, 'a summary reads this');
    settle(solver);
    return summary;
  } catch (error) {
    // Nothing is known of the package then.
    if (process.env.SOFTTYPE_DEBUG) throw error;
    return null;
  }
}

/** A package is summarised when the solver first asks for it. `given` has more summaries, as text, by path. */
export function withSummaries(
  outer: Declarations,
  project: Project,
  given?: ReadonlyMap<string, string>,
): Declarations {
  const modules = new Map<string, Declared | undefined>();
  const shapes = new Map<string, Shape>();

  const textOf = (part: PackagePart): string =>
    cached(part, project.environment, () => JSON.stringify(summarize(part, project.environment)));

  function read(entry: string, text: string): Declared | undefined {
    const place = (key: string, value: unknown): unknown =>
      key === 'id' && typeof value === 'string' && value.startsWith(SUMMARY) ? `${entry} ${value}` : value;
    const summary = JSON.parse(text, place) as Summary | null;
    for (const [id, shape] of Object.entries(summary?.shapes ?? {})) shapes.set(`${entry} ${id}`, shape);
    return summary?.module;
  }

  return {
    ...outer,
    fileModule(path, ...details) {
      const part = project.summarized.get(path);
      if (!part && !given?.has(path)) return outer.fileModule(path, ...details);
      if (!modules.has(path)) modules.set(path, read(path, given?.get(path) ?? textOf(part!)));
      return modules.get(path);
    },
    shape: (id) => shapes.get(id) ?? outer.shape(id),
  };
}
