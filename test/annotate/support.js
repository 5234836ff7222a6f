// Annotates a scratch project, and holds the result against the real compiler and a real run.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { analyze } from '../../dist/analyzer/index.js';
import { annotateWithJSDoc } from '../../dist/reporters/annotate/jsdoc/index.js';
import { STRICT_OPTIONS } from '../../dist/reporters/annotate/source/compiler.js';
import { annotateWithTypeScript } from '../../dist/reporters/annotate/ts/index.js';
import { writeOutputs } from '../../dist/reporters/rewrite/output.js';
import { plainEnvironment, ROOT, scratch } from '../support/scratch.js';

const ANNOTATORS = { ts: annotateWithTypeScript, jsdoc: annotateWithJSDoc };
const libraries = new Map();

export function copyOf(t, fixture) {
  const folder = scratch(t);
  fs.cpSync(path.join(ROOT, 'fixtures/annotate', fixture), folder, { recursive: true });
  return folder;
}

/** Writes in place. Gives the texts by name, the summary, and the names of the files that changed. */
export async function annotate(cwd, form, entry = 'main.js', options = {}) {
  const { outputs, summary } = await ANNOTATORS[form](analyze({ cwd, paths: [entry], env: 'node' }), {
    cwd,
    force: false,
    ...options,
  });
  const texts = Object.fromEntries(outputs.map(({ name, text }) => [name, text]));
  return { texts, summary: summary.join('\n'), changed: writeOutputs(outputs, { cwd }) };
}

export function run(cwd) {
  const { stdout, status } = spawnSync(process.execPath, ['main.js'], {
    cwd,
    env: plainEnvironment(),
    encoding: 'utf8',
  });
  return { stdout, status };
}

/** Gives the errors under `--strict`. TypeScript files are compiled over the JavaScript that they came from. */
export function compile(cwd, form, names) {
  const settings = form === 'ts' ? {} : { allowJs: true, checkJs: true, noEmit: true };
  const { options } = ts.convertCompilerOptionsFromJson({ ...STRICT_OPTIONS, ...settings }, cwd);
  options.typeRoots = [path.join(ROOT, 'node_modules/@types')];
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (name.startsWith(cwd) || !libraries.has(name)) libraries.set(name, getSourceFile(name, ...rest));
    return libraries.get(name);
  };
  const roots = names.filter((name) => !name.endsWith('.json')).map((name) => path.join(cwd, name));
  const program = ts.createProgram(roots, options, host);
  const errors = roots.flatMap((root) => {
    const file = program.getSourceFile(root);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  });
  program.emit();
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}
