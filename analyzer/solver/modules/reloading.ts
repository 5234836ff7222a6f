// Which modules can run more than once, and so make more than one of each of their objects.
import path from 'node:path';
import { is, type Instruction, type SsaModule } from '../../ssa/form.js';
import type { Program } from '../semantics/program.js';
import type { Solver } from '../semantics/solver.js';
import { leadingText } from '../values/keys.js';

/** What the path of a module certainly starts with, if its specifier starts with `text`. */
export const pathPrefix = (from: SsaModule, text: string): string =>
  /^\.\.?\//.test(text) ? path.join(path.dirname(from.file.path), text.replace(/[?#].*/s, '')) : '';

export const modulesUnder = (program: Program, start: string): SsaModule[] =>
  program.modules.filter(({ file }) => file.role !== 'usage' && file.path.startsWith(start));

const isRequire = ({ root: { op } }: Instruction): boolean =>
  (op.kind === 'moduleValue' && op.name === 'require') || (op.kind === 'readCell' && /require/i.test(op.cell.name));

/** With `node:module` a file has the loader's `_cache`, and can make a `require` under any name. */
function readsCache(atom: Instruction, hasLoader: boolean): boolean {
  if (!is(atom, 'load')) return false;
  return atom.op.name === 'cache' ? hasLoader || isRequire(atom.inputs[0]) : hasLoader && atom.op.name === '_cache';
}

interface Reloads {
  /** ES modules that are imported with a query, each of which names another instance. */
  readonly certain: Set<SsaModule>;
  /** What a computed specifier can name, and all of CommonJS once the program reaches into the cache. */
  readonly possible: Set<SsaModule>;
}

const found = new WeakMap<Program, Reloads>();

function findReloads(program: Program): Reloads {
  const certain = new Set<SsaModule>();
  const starts = new Set<string>();
  let usesCache = false;
  for (const module of program.modules) {
    for (const { specifier } of module.requests) {
      const target = /.[?#]/.test(specifier) && program.esModule(program.resolve(module, specifier)!);
      if (target) certain.add(target);
    }
    const hasLoader = module.requests.some(({ specifier }) => /^(?:node:)?module$/.test(specifier));
    for (const { code } of module.functions) {
      for (const atom of code) {
        usesCache ||= readsCache(atom, hasLoader);
        if (atom.op.kind === 'importLater' && atom.inputs[0].root.op.kind !== 'constant')
          starts.add(pathPrefix(module, leadingText(atom.inputs[0])));
      }
    }
  }
  const named = [...starts]
    .flatMap((start) => modulesUnder(program, start))
    .filter(({ file }) => file.format === 'esm');
  const cached = usesCache ? program.modules.filter(({ file }) => file.format === 'commonjs') : [];
  return { certain, possible: new Set([...named, ...cached]) };
}

export function mayLoadAgain({ program, settings }: Solver, module: SsaModule): boolean {
  if (!found.has(program)) found.set(program, findReloads(program));
  const { certain, possible } = found.get(program)!;
  return certain.has(module) || (settings.outside === 'hostile' && possible.has(module));
}
