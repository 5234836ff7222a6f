// Files that cannot be read, and imports of names that are not exported.
import type { Program } from '../../solver/index.js';
import type { ImportedName, SsaModule } from '../../ssa/form.js';
import type { Fault } from './fault.js';
import { slipFor, suggesting } from './spellings.js';

function missingExport(program: Program, module: SsaModule, imported: ImportedName): Fault {
  const { specifier, name } = imported;
  const { names } = program.exportedNames(program.esModule(program.resolve(module, specifier)!)!);
  const wanted = name === 'default' ? 'default export' : `export named ${name}`;
  const message = suggesting(`${specifier} has no ${wanted}`, slipFor(name, names));
  return { rule: 'missing-export', severity: 'error', module, span: imported, message };
}

export function checkModule(program: Program, module: SsaModule): Fault[] {
  const { failure } = module.file;
  if (failure) {
    const span = { start: failure.offset, end: failure.offset };
    return [{ rule: 'unreadable-file', severity: 'error', module, span, message: failure.message }];
  }
  const passedOn = [...module.exports.values()].flatMap((entry) => (entry.kind === 'indirect' ? [entry.from] : []));
  return [...new Set([...module.imports, ...passedOn])]
    .filter((imported) => program.bindingOf(module, imported).kind === 'missing')
    .map((imported) => missingExport(program, module, imported));
}
