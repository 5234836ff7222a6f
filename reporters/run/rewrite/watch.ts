// The text of a file as a run loads it: with a probe at each site, function and test, and with its lines where they were.
import type * as T from '@babel/types';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { PLAIN_FORM } from '../../../analyzer/project/source/encoding.js';
import { placeAt } from '../../../analyzer/project/source/lines.js';
import { parseSource } from '../../../analyzer/project/source/parse.js';
import type { Site } from '../../../analyzer/verdicts/model.js';
import { Checks } from '../../instrument/checks.js';
import { Editor, prefixFor, verbatim } from '../../instrument/editor.js';
import { placeChecks } from '../../instrument/place.js';
import { RUNTIME_CODE } from '../../instrument/runtime-code.js';
import { declarationsUsed, literal, requireIn, RUNTIME_MARK } from '../../instrument/runtime.js';
import { rangeOf, rootPath, startOf, types, walk } from '../../rewrite/syntax.js';
import type { Table } from '../session.js';
import { Probes } from './probes.js';
import { WATCH_CODE } from './runtime-code.js';
import { sitesIn, type WatchedSite } from './sites.js';
import { printOperand, replayOf } from './wording.js';

export interface Source {
  path: string;
  name: string;
  text: string;
  /** Names the table, for the inserted code. */
  key: string;
}

/** Undefined for a file that is best left alone: it is empty, has checks already, or will get the engine's syntax error. */
export function watch(source: Source, watchesTests: boolean): { code: string; table: Table } | undefined {
  const format = source.path.endsWith('.mjs') ? 'esm' : 'commonjs';
  const file: SourceFile = { ...source, id: 0, form: PLAIN_FORM, format, role: 'own', realms: [], globals: new Set() };
  const ast = parseSource(file);
  if (!ast?.program.body[0] || ast.comments?.some(({ value }) => value.trim() === RUNTIME_MARK)) return undefined;
  const { program } = ast;

  const sites = new Map<Site, WatchedSite>(
    sitesIn(program).map((site) => [
      { ...placeAt(file, ...rangeOf(site.operand.node)), kind: site.kind, verdict: 'unproven' },
      site,
    ]),
  );
  const checks = new Checks([...sites.keys()]);
  const editor = new Editor(file.text, program, checks, prefixFor(file), { profile: true });
  const probes = new Probes(editor, file, source.key, watchesTests);
  editor.onPlaced = (path) => probes.add(path);
  placeChecks(editor, rootPath(program));
  editor.code.appendLeft(startOf(program.body[0]), editor.expand('$$start(); '));

  const replays: string[] = [];
  const counters = (checks.placed as Site[]).map((site, index) => {
    const { kind, operand } = sites.get(site)!;
    const counter = { ...placeAt(file, ...site.range), kind };
    if (kind === 'call' || kind === 'construct') return { ...counter, operand: printOperand(operand.node) };
    if (kind !== 'iterate' && kind !== 'destructure') return counter;
    const { code, words } = replayOf(operand, (key) => verbatim(literal(key)));
    replays.push(`${index + 1}: ${code}`);
    return { ...counter, operand: words };
  });
  const own = [
    `function $$key() { return '${source.key}'; }`,
    `function $$replays() { return { __proto__: null, ${replays.join(', ')} }; }`,
    file.format === 'esm'
      ? "function $$host() { return $$v8; }\nimport $$v8 from 'node:v8';"
      : `function $$host() { return ${requireIn(editor)}('v8'); }`,
  ];
  const runtime = declarationsUsed(editor, RUNTIME_CODE.common + WATCH_CODE, own);
  return {
    code: [editor.code.toString(), ...runtime, ''].join('\n'),
    table: {
      file: file.name,
      text: file.text,
      counters: [...counters, ...probes.tests],
      checkCount: counters.length,
      functions: probes.functions,
      names: propertyNamesIn(program),
    },
  };
}

function propertyNamesIn(program: T.Program): string[] {
  const names = new Set<string>();
  walk(rootPath(program), ({ node }) => {
    const name = 'property' in node ? node.property : types.isProperty(node) ? node.key : undefined;
    if (name?.type === 'Identifier' && !('computed' in node && node.computed)) names.add(name.name);
  });
  return [...names];
}
