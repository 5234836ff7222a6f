// The program with an explicit check wherever safety is not proved.
import path from 'node:path';
import type { Analysis } from '../../analyzer/analysis.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import { groupByFile } from '../group.js';
import { EMBEDDED, type Output } from '../rewrite/output.js';
import { lineEndOf, rootPath, startOf } from '../rewrite/syntax.js';
import { Sources } from '../text/sources.js';
import { printable, where } from '../text/style.js';
import { isEs5 } from './age.js';
import { type Check, Checks } from './checks.js';
import { Editor, prefixFor } from './editor.js';
import type { InstrumentOptions } from './options.js';
import { placeChecks } from './place.js';
import { renderRuntime, RUNTIME_MARK, type RuntimeContext } from './runtime.js';

export interface InstrumentedFile {
  output: Output;
  sourceMap?: Output;
  placed: Check[];
  /** The checks that are left to the language. */
  unplaced: Check[];
  /** Why the file is left as it is, though it may need checks. */
  skipped?: string;
  /** Of a changed file: it had no later syntax. */
  wasEs5?: boolean;
}

/** One entry for each of the project's files, changed or not. */
export function instrument(analysis: Analysis, options: InstrumentOptions = {}): InstrumentedFile[] {
  const boundary = options.boundary ? analysis.boundary : undefined;
  // A check that only logs lets the bad value in.
  const settled = options.onFail === 'log' ? undefined : boundary?.settled;
  const needed = groupByFile<Check>([
    ...analysis.sites.filter((site) => site.verdict !== 'safe' && site.verdict !== 'dead' && !settled?.has(site)),
    ...(boundary?.checks ?? []),
    ...analysis.conditionChecks,
    ...(options.silent ? analysis.silentSites : []),
  ]);
  const sources = new Sources(analysis.files);
  return analysis.files.map((file) =>
    instrumentFile(needed.get(file.name) ?? [], options, {
      file,
      environment: analysis.environment,
      excerptOf: (check) => sources.excerpt(check),
      originOf: (check) => {
        const origin = 'verdict' in check ? analysis.routesTo(check)[0]?.trace[0] : undefined;
        return origin && `${where(origin)} (${printable(origin.message)})`;
      },
    }),
  );
}

function instrumentFile(needed: Check[], options: InstrumentOptions, context: RuntimeContext): InstrumentedFile {
  const { file } = context;
  const unchanged = { output: { name: file.name, text: file.text, source: file }, placed: [], unplaced: [] };
  if (file.failure) return { ...unchanged, skipped: file.failure.message };
  if (file.embedded) return needed.length > 0 ? { ...unchanged, skipped: EMBEDDED } : unchanged;
  const ast = needed.length > 0 ? parseSource(file) : undefined;
  if (!ast) return unchanged;
  if (ast.comments?.some(({ value }) => value.trim() === RUNTIME_MARK)) {
    return { ...unchanged, skipped: 'it has its checks already' };
  }

  const checks = new Checks(needed);
  const editor = new Editor(file.text, ast.program, checks, prefixFor(file), options);
  placeChecks(editor, rootPath(ast.program));
  if (checks.placed.length === 0) return { ...unchanged, unplaced: checks.unplaced() };

  // The runtime goes last and its start shares a line, so that the program's lines keep their numbers.
  editor.code.appendLeft(startOf(ast.program.body[0]), editor.expand('$$start(); '));
  const base = path.posix.basename(file.name);
  const link = `//# sourceMappingURL=${encodeURIComponent(base)}.softtype.map`;
  editor.code.append(`\n${renderRuntime(editor, context)}\n${link}\n`.replaceAll('\n', lineEndOf(file.text)));
  const map = editor.code.generateMap({
    file: base,
    source: encodeURIComponent(base),
    includeContent: true,
    hires: 'boundary',
  });
  return {
    output: { ...unchanged.output, text: editor.code.toString() },
    sourceMap: { name: `${file.name}.softtype.map`, text: map.toString() },
    placed: checks.placed,
    wasEs5: isEs5(ast.program),
    unplaced: checks.unplaced(),
  };
}
