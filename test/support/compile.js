import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** Writes files into a folder and gives the errors that `--strict` finds in them. */
export function compileErrors(folder, files, types = []) {
  const paths = Object.entries(files).map(([name, text]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
  });
  const typeRoots = [fileURLToPath(new URL('../../node_modules/@types', import.meta.url))];
  const options = {
    strict: true,
    noEmit: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types,
    typeRoots,
  };
  const sources = paths.filter((path) => path.endsWith('ts'));
  const program = ts.createProgram(sources, options);
  return sources.flatMap((path) => {
    const file = program.getSourceFile(path);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return errors.map((error) => `${ts.flattenDiagnosticMessageText(error.messageText, ' ')}\n${file.text}`);
  });
}
