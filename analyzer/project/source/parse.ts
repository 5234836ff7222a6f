// From a file's text to Babel's tree, in whichever dialect and module format it is written.
import type * as Babel from '@babel/parser';
import type { File, Node } from '@babel/types';
import { causeOf } from '../errors.js';
import { load } from '../load.js';
import { scriptsOnly } from './markup.js';
import type { FileFailure, SourceFile } from '../model.js';

type SourceType = NonNullable<Babel.ParserOptions['sourceType']>;

const MAX_NESTING = 20_000;
const TOO_DEEP = `the code is nested too deeply (the limit is ${MAX_NESTING} levels)`;

const STANDARD: Babel.ParserPlugin[] = [];
const EXTRAS: Babel.ParserPlugin[] = ['jsx', 'flow', 'decoratorAutoAccessors', 'deprecatedImportAssert'];
const DIALECTS: Babel.ParserPlugin[][] = [
  [...EXTRAS, 'decorators'],
  [...EXTRAS, 'decorators-legacy'],
];

const MODULE_SYNTAX = /^[ \t]*(?:import(?:\s+[\w$]|\s*[{*"'])|export(?:\s+\w|\s*[{*]))/m;

/** Gives the tree, and settles `file.format`. JSON has no tree; nor has a file with a `failure`, which this may set. */
export function parseSource(file: SourceFile): File | undefined {
  if (file.failure) return undefined;
  if (file.format === 'json') {
    file.failure = jsonFailure(file.text);
    return undefined;
  }
  const result = parseAnyDialect(file);
  if (!('program' in result)) {
    file.failure = result;
    return undefined;
  }
  const tooDeep = nodePastLimit(result);
  if (tooDeep) {
    file.failure = { offset: tooDeep.start ?? 0, message: TOO_DEEP };
    return undefined;
  }
  if (result.program.sourceType === 'module') file.format = 'esm';
  return result;
}

/** Of several failures, the one that got furthest was in the right dialect. */
function parseAnyDialect(file: SourceFile): File | FileFailure {
  const { parse } = load('@babel/parser') as typeof Babel;
  // `f<T>(x)` is also standard JavaScript, with another meaning.
  const dialects = file.text.slice(0, 2000).includes('@flow') ? DIALECTS : [STANDARD, ...DIALECTS];
  const code = file.embedded ? scriptsOnly(file.text, file.embedded.scripts) : file.text;
  let furthest: FileFailure = { offset: -1, message: '' };
  for (const plugins of dialects) {
    for (const sourceType of sourceTypesOf(file)) {
      try {
        return parse(code, { sourceType, plugins, attachComment: false });
      } catch (error) {
        if (error instanceof RangeError) return { offset: 0, message: TOO_DEEP };
        const offset = (error as { pos?: number }).pos ?? 0;
        if (offset > furthest.offset) furthest = { offset, message: syntaxCauseOf(error) };
      }
    }
  }
  return furthest;
}

/** The parser's message, without the position that it appends. */
export const syntaxCauseOf = (error: unknown): string => causeOf(error).replace(/\.? \(\d+:\d+\)$/, '');

/** The likeliest comes first, so that nearly every file is parsed once. */
function sourceTypesOf(file: SourceFile): SourceType[] {
  if (file.format === 'esm') return ['module'];
  if (file.embedded) return ['script'];
  if (file.path.endsWith('.cjs')) return ['commonjs'];
  const plain = file.format === 'script' ? 'script' : 'commonjs';
  return MODULE_SYNTAX.test(file.text) ? ['unambiguous', plain] : [plain, 'module'];
}

/** Each level takes a character or more, so only the few nodes longer than the remaining depth need a visit. */
function nodePastLimit(ast: File): Node | undefined {
  const pending: [Node, number][] = [[ast.program, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    if (depth > MAX_NESTING) return node;
    for (const child of Object.values(node).flat() as (Node | null | undefined)[]) {
      if (child?.type && (child.end ?? 0) - (child.start ?? 0) >= MAX_NESTING - depth) pending.push([child, depth + 1]);
    }
  }
  return undefined;
}

function jsonFailure(text: string): FileFailure | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    const message = causeOf(error);
    return { offset: Number(/at position (\d+)/.exec(message)?.[1] ?? 0), message };
  }
}
