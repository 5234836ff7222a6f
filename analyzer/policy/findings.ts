// The user's say over findings: rule levels, and `softtype-ignore` comments. Neither changes a verdict.
import { lineAt, lineStarts } from '../project/source/lines.js';
import type { SourceFile } from '../project/model.js';
import { parseSource } from '../project/source/parse.js';
import { globMatcher } from '../project/paths.js';
import { didYouMean, nearest } from '../project/wording.js';
import type { Finding } from '../verdicts/model.js';
import { isRule, RULES } from '../verdicts/rules/table.js';
import type { Config } from './config.js';

const DIRECTIVE = /^[\s*]*softtype-ignore(?![\w-])([^]*?)(?:\s--[^]*)?$/;
const EVERY_RULE = '*';

/** The findings that stand, at their levels, errors first. */
export function applyPolicy(findings: readonly Finding[], files: readonly SourceFile[], config: Config): Finding[] {
  const scopes = [
    { applies: (): boolean => true, rules: config.rules ?? {} },
    ...(config.overrides ?? []).map(({ files: globs, rules = {} }) => ({
      applies: globMatcher(globs, config.below),
      rules,
    })),
  ];
  const flagged = new Set(findings.map((finding) => finding.file));
  const ignored = new Map(
    files.filter((file) => flagged.has(file.name)).map((file) => [file.name, ignoredRules(file)]),
  );
  const standing = findings.flatMap((finding) => {
    const level = scopes.reduce<Finding['severity'] | 'off'>(
      (sofar, { applies, rules }) =>
        applies(finding.file) ? (rules[finding.rule] ?? rules[EVERY_RULE] ?? sofar) : sofar,
      finding.severity,
    );
    const onLine = ignored.get(finding.file)?.get(finding.line) ?? [];
    if (level === 'off' || onLine.includes(finding.rule) || onLine.includes(EVERY_RULE)) return [];
    return [{ ...finding, severity: level }];
  });
  return standing.sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

/** A notice for each comment that fails to silence a finding because it names a rule that does not exist. */
export function mistypedIgnores(findings: readonly Finding[], files: readonly SourceFile[]): string[] {
  const flagged = new Set(findings.map((finding) => finding.file));
  return files
    .filter((file) => flagged.has(file.name))
    .flatMap((file) => [...ignoredRules(file)].flatMap(([line, rules]) => rules.map((rule) => ({ file, line, rule }))))
    .filter(({ rule }) => rule !== EVERY_RULE && !isRule(rule))
    .map(({ file, line, rule }) => {
      const suggestion = didYouMean(nearest(rule, Object.keys(RULES)));
      return `${file.name}:${line}: softtype-ignore names ${rule}, which is no rule.${suggestion}`;
    });
}

/** By line. A comment after code speaks of its own line, and a comment alone of the next line of code. */
function ignoredRules(file: SourceFile): Map<number, string[]> {
  const byLine = new Map<number, string[]>();
  if (!file.text.includes('softtype-ignore')) return byLine;
  // Only the parser can tell a comment from a string that looks like one.
  const comments = parseSource(file)?.comments ?? [];
  const commentEnds = new Map(comments.map(({ start, end }) => [start, end ?? 0]));
  for (const { value, start, end } of comments) {
    const list = DIRECTIVE.exec(value)?.[1];
    if (list === undefined) continue;
    const ownLine = lineAt(file, start ?? 0);
    const followsCode = !/^\s*\{?$/.test(file.text.slice(lineStarts(file)[ownLine - 1], start));
    let next = end ?? 0;
    // In JSX a comment stands in braces.
    while (/[\s}]/.test(file.text[next] ?? '') || commentEnds.has(next)) next = commentEnds.get(next) ?? next + 1;
    const line = followsCode ? ownLine : lineAt(file, next);
    byLine.set(line, [...(byLine.get(line) ?? []), ...(list.match(/[\w-]+/g) ?? [EVERY_RULE])]);
  }
  return byLine;
}
