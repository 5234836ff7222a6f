// The reports of softtype and TypeScript on one program, and the probes that they are held against.
import { observeProject } from '../oracle/run.js';
import { softtypeReport } from './softtype.js';
import { typescriptReport } from './typescript.js';

/** The kinds of site that a TypeScript type can be said to decide. */
const SHARED_KINDS = new Set(['property', 'call', 'construct', 'iterate', 'destructure']);

const REPORTERS = { softtype: softtypeReport, 'TypeScript 6': typescriptReport };

export const forEachTool = (measure) =>
  Object.fromEntries(Object.entries(REPORTERS).map(([tool, report]) => [tool, measure(report)]));

export function observe(folder) {
  const { run, probes } = observeProject(folder, 'main.js');
  return { run, probes: probes.filter(({ what, kind }) => what !== 'site' || SHARED_KINDS.has(kind)) };
}

/** The probes outside `main.js`, after a run that must succeed. */
export function observeLibrary(folder) {
  const { run, probes } = observe(folder);
  if (run.status !== 0) throw new Error(`the program itself failed: ${run.stderr}`);
  return probes.filter(({ file }) => file !== 'main.js');
}
