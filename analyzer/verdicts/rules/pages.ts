// A script that uses, while it loads, what its page has not loaded yet.
import { ModuleGoals, REACHED, type Solver } from '../../solver/index.js';
import { is, type SsaModule } from '../../ssa/form.js';
import { testsBefore } from '../traces/obstacles.js';
import type { Fault } from './fault.js';

const declares = ({ file, functions: [body] }: SsaModule, name: string): boolean =>
  file.format === 'script' &&
  !!body?.code.some((atom) => is(atom, 'writeGlobal') && atom.op.declares && atom.op.name === name);

export function checkScriptOrder(solver: Solver, module: SsaModule): Fault[] {
  const { program, library } = solver;
  const { file } = module;
  const pages = program.project.pages.filter(({ ordered }) => ordered.includes(file));
  const goal = solver.table(ModuleGoals).get(module);
  if (!goal || pages.length === 0) return [];
  const faults = new Map<string, Fault>();
  for (const atom of goal.clause.atoms) {
    if (!is(atom, 'readGlobal') || atom.op.use === 'typeof' || atom.block.handler) continue;
    const { name } = atom.op;
    const isHosts = library
      .globalsOf(file)
      .some(({ provider }) => solver.as(0, () => provider!.member(name)).objects.length > 0);
    if (faults.has(name) || isHosts || file.globals.has(name) || !(solver.flags[goal.base + atom.id] & REACHED))
      continue;
    for (const page of pages) {
      const later = page.ordered.slice(page.ordered.indexOf(file) + 1);
      const home = later.find((other) => declares(program.moduleOf(other), name));
      // Any other script that spells the name may set it.
      const sets = ({ op }: (typeof goal.clause.atoms)[number]): boolean =>
        (op.kind === 'writeGlobal' || op.kind === 'store') && op.name === name;
      const earlier = page.scripts.filter((other) => !later.includes(other)).map((other) => program.moduleOf(other));
      if (!home || earlier.some(({ functions }) => functions.some(({ code }) => code.some(sets)))) continue;
      if (testsBefore(solver, goal, atom.block) > 0) continue;
      const place = home.embedded ? 'a later script' : `${home.name}, which comes later`;
      const message = `${name} is used before its declaration has run: ${page.name} has it in ${place}`;
      faults.set(name, { rule: 'use-before-declaration', severity: 'warning', module, span: atom, message });
    }
  }
  return [...faults.values()];
}
