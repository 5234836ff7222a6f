// Files that cannot be read, and imports of names that are not exported.
import type { Program } from '../../solver/index.js';
import type { ImportedName, SsaModule } from '../../ssa/form.js';
import type { Fault } from './fault.js';
import { slipFor, suggesting } from './spellings.js';

const targetOf = (program: Program, module: SsaModule, { specifier }: ImportedName): SsaModule =>
  program.esModule(program.resolve(module, specifier)!)!;

/** A compiler lets a file have `import` statements and yet set `module.exports`. */
export const setsExports = ({ file, functions }: SsaModule): boolean =>
  file.format === 'esm' &&
  functions.some(({ code }) =>
    code.some(({ op }) => op.kind === 'readGlobal' && op.use !== 'typeof' && /^(?:module|exports)$/.test(op.name)),
  );

function missingExport(program: Program, module: SsaModule, imported: ImportedName): Fault {
  const { specifier, name } = imported;
  const target = targetOf(program, module, imported);
  const { names } = program.exportedNames(target);
  const wanted = name === 'default' ? 'default export' : `export named ${name}`;
  const message = suggesting(`${specifier} has no ${wanted}`, slipFor(name, names));
  return {
    rule: 'missing-export',
    severity: 'error',
    module,
    span: imported,
    message,
    cause: `export ${target.file.id} ${name}`,
  };
}

export function checkModule(program: Program, module: SsaModule): Fault[] {
  const { failure } = module.file;
  if (failure) {
    const span = { start: failure.offset, end: failure.offset };
    return [{ rule: 'unreadable-file', severity: 'error', module, span, message: failure.message }];
  }
  const passedOn = [...module.exports.values()].flatMap((entry) => (entry.kind === 'indirect' ? [entry.from] : []));
  return [...new Set([...module.imports, ...passedOn])]
    .filter(
      (imported) =>
        program.bindingOf(module, imported).kind === 'missing' && !setsExports(targetOf(program, module, imported)),
    )
    .map((imported) => missingExport(program, module, imported));
}
