// The listing of `softtype guards`.
import type * as T from '@babel/types';
import type { Analysis } from '../../analyzer/analysis.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import { count, formatNumber } from '../../analyzer/project/wording.js';
import type { Assertion, Guard } from '../../analyzer/verdicts/model.js';
import { Bindings } from '../rewrite/bindings.js';
import { groupByFile } from '../group.js';
import { type Path, rangeOf, rootPath, types, walk } from '../rewrite/syntax.js';
import { Sources } from '../text/sources.js';
import { colorsFor, paragraphs, printable, type TextOptions, where } from '../text/style.js';
import { isAssertionHelper } from './assertions.js';
import { isBoolean, isCondition } from './expressions.js';
import { type Suspicions, suspicionsOf } from './suspects.js';
import { isSwitch } from './switches.js';

const HEADINGS = {
  suspect: 'Likely bugs, which check reports too. These are not removed',
  redundant: 'Redundant',
  never: 'Never pass, which may be a bug',
  outside: 'Needed only because outside code can call in (--closed makes them removable)',
  kept: 'Kept: these depend on the environment, on the engine, on a declaration or on a switch',
};

type Section = keyof typeof HEADINGS;

type Needless = Guard | Assertion;
type Listed = Pick<Analysis, 'files' | 'guards' | 'assertions'>;

const guardsOf = (listed: Listed | undefined): Needless[] => (listed ? [...listed.assertions, ...listed.guards] : []);

/** `closed` is the analysis of the same files with no outside callers, if `analysis` allows for those. */
export function renderGuards(analysis: Listed & Suspicions, closed: Listed | undefined, options: TextOptions): string {
  const colors = colorsFor(options);
  const sources = new Sources(analysis.files);
  const keyOf = ({ file, range, test }: Needless): string => `${file} ${range} ${test}`;
  const known = new Set(guardsOf(analysis).map(keyOf));
  const suspicionOf = suspicionsOf(analysis);
  const entries = [
    ...entriesFor(analysis.files, guardsOf(analysis)),
    ...entriesFor(
      analysis.files,
      guardsOf(closed).filter((guard) => !known.has(keyOf(guard))),
    )
      .filter(({ section }) => section !== 'kept')
      .map((entry) => ({ ...entry, section: 'outside' })),
  ].map((entry) => {
    const reason = suspicionOf(entry.guard)?.message;
    return reason ? { ...entry, section: 'suspect', guard: { ...entry.guard, reason } } : entry;
  });
  if (entries.length === 0) return 'No test always goes one way.\n';

  const blocks = Object.entries(HEADINGS).map(([section, heading]) => {
    const lines = entries
      .filter((entry) => entry.section === section)
      .map(
        ({ guard, claim }) =>
          `  ${where(guard)}  ${colors.cyan(sources.excerpt(guard))} ${claim}: ${printable(guard.reason)}`,
      );
    return lines.length > 0 ? [colors.bold(`${heading} (${lines.length})`), ...lines].join('\n') : '';
  });
  const removable = entries.filter(({ section }) => section === 'redundant' || section === 'never').length;
  const advice = removable > 0 ? ' See the edit with --diff, and make it with --write.' : '';
  const outside = entries.filter(({ section }) => section === 'outside').length;
  const more =
    outside > 0 ? `\n${formatNumber(outside)} more would go with --closed, if nothing else calls this code.` : '';
  return paragraphs([...blocks, `${count(removable, 'test is', 'tests are')} needless.${advice}${more}`]);
}

/** The tests that can go, in one file or in all. One that a finding explains is a slip, and so is not among them. */
export function needlessTests(analysis: Listed & Suspicions, name?: string): Entry[] {
  const guards = guardsOf(analysis).filter(({ file }) => name === undefined || file === name);
  const entries = entriesFor(analysis.files, guards).filter(({ section }) => section !== 'kept');
  if (entries.length === 0) return [];
  const suspicionOf = suspicionsOf(analysis);
  return entries.filter(({ guard }) => !suspicionOf(guard));
}

interface Entry {
  guard: Needless;
  section: Section;
  claim: string;
}

function entriesFor(files: Listed['files'], guards: readonly Needless[]): Entry[] {
  const byFile = groupByFile(guards);
  return files.flatMap((file) => {
    const ast = byFile.has(file.name) ? parseSource(file) : undefined;
    if (!ast) return [];
    const bindings = new Bindings(ast.program);
    const byRange = new Map(byFile.get(file.name)!.map((guard) => [String(guard.range), guard]));
    const entries: Entry[] = [];
    walk(rootPath(ast.program), (path) => {
      if (isAssertionHelper(path.node)) return false;
      const guard = types.isExpression(path.node) ? byRange.get(String(rangeOf(path.node))) : undefined;
      const isDefault = path.parent?.node.type === 'AssignmentPattern';
      if (!guard || (types.isLiteral(path.node) && !isDefault) || isTold(path, byRange)) return true;
      if (guard.test === 'truthy' && !isAsked(path)) return true;
      const tested = guard.test === 'assertion' ? (path.node as T.CallExpression).arguments[0] : path.node;
      const isKept = !guard.removable || (!isDefault && isSwitch(tested, bindings));
      const section = isKept ? 'kept' : neverPasses(guard, path) ? 'never' : 'redundant';
      entries.push({ guard, section, claim: isDefault ? 'is a default that never applies' : claimOf(guard) });
      return guard.test !== 'assertion';
    });
    return entries;
  });
}

/** Written for the value that they make, or for their effect. */
const NO_QUESTION = /^(?:Object|Array|Function|ArrowFunction|Class|New)Expression$/;

/** Whether the author asks a question here. In `options || {}` and `verbose && log()` only the left side does. */
function isAsked(path: Path): boolean {
  const { node, key, parent } = path;
  if (NO_QUESTION.test((node.type === 'AssignmentExpression' ? node.right : node).type)) return false;
  // `!function () {}()` is a way to call the function.
  if (node.type === 'UnaryExpression' && parent?.node.type === 'ExpressionStatement') return false;
  if (parent?.node.type === 'UnaryExpression') return isAsked(parent);
  if (node.type === 'LogicalExpression' && !isCondition(path)) return isBoolean(node);
  return parent?.node.type !== 'LogicalExpression' || key === 'left' || isCondition(path) || isBoolean(node);
}

/** One line is enough for `!x` and `x`, and for `a && b` and its operands. */
function isTold({ node, parent }: Path, byRange: ReadonlyMap<string, Needless>): boolean {
  const isListed = (part: T.Node): boolean => byRange.has(String(rangeOf(part)));
  if (node.type === 'LogicalExpression' && node.operator !== '??') return isListed(node.left) || isListed(node.right);
  return types.isUnaryExpression(parent?.node, { operator: '!' }) && isListed(parent.node);
}

function claimOf({ test, outcome }: Needless): string {
  if (test === 'assertion') return 'always passes';
  if (test === 'truthy') return `is always ${outcome}`;
  return outcome ? 'is always null or undefined' : 'is never null or undefined';
}

/** A test that only leads to a rejection, such as a `throw`, is redundant when it is always false. Any other hides dead code. */
function neverPasses({ test, outcome }: Needless, path: Path): boolean {
  if (test === 'nullish') return outcome;
  if (outcome) return false;
  let outer = path;
  while (outer.parent?.node.type === 'LogicalExpression') outer = outer.parent;
  const statement = outer.parent?.node;
  if (statement?.type !== 'IfStatement') return true;
  const { consequent } = statement;
  const last = consequent.type === 'BlockStatement' ? consequent.body.at(-1) : consequent;
  return last?.type !== 'ThrowStatement' && !types.isUnaryExpression(path.node, { operator: '!' });
}
