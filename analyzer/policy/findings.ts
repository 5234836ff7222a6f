// The user's say over findings and risks: rule levels, and `softtype-ignore` comments. Neither changes a verdict.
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

export interface Standing {
  findings: readonly Finding[];
  risks: readonly Finding[];
}

type Results = Standing & { files: readonly SourceFile[] };

interface Directive {
  /** The line of the comment, and the line that it speaks of. */
  readonly at: number;
  readonly line: number;
  readonly rule: string;
}

const silences = ({ line, rule }: Directive, finding: Finding): boolean =>
  line === finding.line && (rule === EVERY_RULE || rule === finding.rule);

function levelsOf(config: Config): (finding: Finding) => Finding['severity'] | 'off' {
  const scopes = [
    { applies: (): boolean => true, rules: config.rules ?? {} },
    ...(config.overrides ?? []).map(({ files: globs, rules = {} }) => ({
      applies: globMatcher(globs, config.below),
      rules,
    })),
  ];
  return (finding) =>
    scopes.reduce<Finding['severity'] | 'off'>(
      (sofar, { applies, rules }) =>
        applies(finding.file) ? (rules[finding.rule] ?? rules[EVERY_RULE] ?? sofar) : sofar,
      finding.severity,
    );
}

/** What is left to report: the findings at their levels, errors first, and the risks, which a level can only turn off. */
export function standingOf({ findings, risks, files }: Results, config: Config): Standing {
  const levelOf = levelsOf(config);
  const byName = new Map(files.map((file) => [file.name, file]));
  const stands = (finding: Finding): boolean => {
    const file = byName.get(finding.file);
    return (
      levelOf(finding) !== 'off' && !(file && directivesIn(file).some((directive) => silences(directive, finding)))
    );
  };
  return {
    findings: findings
      .filter(stands)
      .map((finding): Finding => ({ ...finding, severity: levelOf(finding) === 'error' ? 'error' : 'warning' }))
      .sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error')),
    risks: risks.filter(stands),
  };
}

/** A notice for each comment that silences nothing, or names a rule that does not exist. */
export function idleIgnores({ findings, risks, files }: Results): string[] {
  const all = [...findings, ...risks];
  return files.flatMap((file) =>
    directivesIn(file).flatMap((directive) => {
      const { at, rule } = directive;
      if (rule !== EVERY_RULE && !isRule(rule))
        return `${file.name}:${directive.line}: softtype-ignore names ${rule}, which is no rule.${didYouMean(nearest(rule, Object.keys(RULES)))}`;
      if (all.some((finding) => finding.file === file.name && silences(directive, finding))) return [];
      return `${file.name}:${at}: softtype-ignore${rule === EVERY_RULE ? '' : ` ${rule}`} silences nothing, and can be removed.`;
    }),
  );
}

const directives = new WeakMap<SourceFile, Directive[]>();

function directivesIn(file: SourceFile): Directive[] {
  if (!directives.has(file)) directives.set(file, readDirectives(file));
  return directives.get(file)!;
}

/** A comment after code speaks of its own line, and a comment alone of the next line of code. */
function readDirectives(file: SourceFile): Directive[] {
  const found: Directive[] = [];
  if (!file.text.includes('softtype-ignore')) return found;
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
    for (const rule of list.match(/[\w-]+/g) ?? [EVERY_RULE]) found.push({ at: ownLine, line, rule });
  }
  return found;
}
