// TypeScript, made to answer the same questions as softtype.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { sourcesIn } from '../oracle/run.js';
import { ROOT } from '../support/scratch.js';
import { CHECK_JS, compile, eachNode, errorsIn, members, OPTIONS, ownSources } from './compiler.js';
import { installed, node, read, scratch } from './store.js';

const isImplicitAny = (code) => (code >= 7005 && code <= 7053) || code === 2683;

export function runTsc(version, folder, flags) {
  const home = version === 6 ? path.join(ROOT, 'node_modules/typescript') : installed('typescript@7.1.2');
  const settings = '--allowJs --skipLibCheck --module nodenext --target es2023 --types node --typeRoots'.split(' ');
  return node(folder, [path.join(home, 'bin/tsc'), ...settings, OPTIONS.typeRoots[0], ...flags]);
}

/** Finds TypeScript's node for a probe. The two parsers end a function alike, but may start it at another modifier. */
function nodeFinder(program, folder) {
  const expressions = new Map();
  const functions = new Map();
  for (const source of ownSources(program, folder)) {
    const file = path.relative(folder, source.fileName).replaceAll(path.sep, '/');
    eachNode(source, (item) => {
      expressions.set(`${file}:${item.getStart(source)},${item.end}`, item);
      const end = `${file}:${item.end}`;
      if (ts.isFunctionLike(item) && item.body) functions.set(end, [...(functions.get(end) ?? []), item]);
    });
  }
  return ({ what, file, range: [start, end] }) =>
    what === 'slot'
      ? functions.get(`${file}:${end}`)?.findLast((item) => item.getStart() <= start)
      : expressions.get(`${file}:${start},${end}`);
}

/** The errors in the project's own files, but for those about an implicit `any`. */
export function typescriptFindings(program, folder) {
  return errorsIn(program, folder)
    .filter(({ code }) => !isImplicitAny(code))
    .map(({ file, start, code }) => ({
      file: path.relative(folder, file.fileName).replaceAll(path.sep, '/'),
      line: file.getLineAndCharacterOfPosition(start).line + 1,
      range: [start, start],
      rule: `TS${code}`,
    }));
}

/** In the form of softtype's report. A site counts as safe when its operand has a known type that passes the check. */
export function typescriptReport(folder, entry, probes) {
  const program = compile([path.join(folder, entry)], CHECK_JS);
  const checker = program.getTypeChecker();
  const kinds = (type) =>
    type.flags & ts.TypeFlags.Never ? ['unknown'] : [...new Set(members(checker, type).map((member) => member.kind))];
  const nodeOf = nodeFinder(program, folder);
  const sites = [];
  const functions = new Map();
  for (const probe of probes) {
    const { what, file, range, kind } = probe;
    const item = nodeOf(probe);
    if (item && what === 'site') {
      const found = kinds(checker.getTypeAtLocation(item));
      const passes = (one) =>
        kind === 'call' || kind === 'construct' ? one === 'function' : !['unknown', 'null', 'undefined'].includes(one);
      sites.push({ file, range, kind, verdict: found.every(passes) ? 'safe' : 'unproven' });
    } else if (item && what === 'slot') {
      const params = item.parameters.map((param) => ({ kinds: kinds(checker.getTypeAtLocation(param.name)) }));
      const returns = { kinds: kinds(checker.getSignatureFromDeclaration(item).getReturnType()) };
      functions.set(item, { file, range, params, returns });
    }
  }
  return { sites, guards: [], functions: [...functions.values()], findings: typescriptFindings(program, folder) };
}

/** A copy of a project, with its files renamed to `extension`, after the editor's fix "infer all types from usage". */
export function inferredFromUsage(original, extension) {
  const folder = scratch(original);
  const files = sourcesIn(folder).map((name) => {
    const file = path.join(folder, name.replace(/js$/, extension));
    fs.renameSync(path.join(folder, name), file);
    return file;
  });
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ ...OPTIONS, ...CHECK_JS }),
    getScriptFileNames: () => files,
    getScriptVersion: () => '0',
    getScriptSnapshot: (name) => (fs.existsSync(name) ? ts.ScriptSnapshot.fromString(read(name)) : undefined),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const fixes = files.map((fileName) => {
    try {
      return service.getCombinedCodeFix(
        { type: 'file', fileName },
        'inferFromUsage',
        ts.getDefaultFormatCodeSettings(),
        {},
      ).changes;
    } catch {
      return []; // The fix gives up on some files, as it does in an editor.
    }
  });
  for (const { fileName, textChanges } of fixes.flat())
    fs.writeFileSync(fileName, ts.textChanges.applyChanges(read(fileName), textChanges));
  return folder;
}

/** The folder of the declarations that `tsc` writes. */
export function typescriptDeclarations(version, folder, entry) {
  const out = scratch();
  runTsc(version, folder, ['--declaration', '--emitDeclarationOnly', '--rootDir', '.', '--outDir', out, entry]);
  return out;
}
