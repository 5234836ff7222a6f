// `softtype/eslint`: a plugin for ESLint's flat configuration, which reports what `check` does.
import fs from 'node:fs';
import type { ESLint, Linter, Rule } from 'eslint';
import { VERSION } from '../../analyzer/project/load.js';
import type { Standing } from '../../analyzer/policy/findings.js';
import type { Finding } from '../../analyzer/verdicts/model.js';
import { where } from '../../reporters/text/style.js';
import type { Question } from '../live/tasks.js';
import { outcomeFor } from './analyses.js';

const realPath = (file: string): string => (fs.existsSync(file) ? fs.realpathSync.native(file) : file);

function questionOf({ cwd, settings }: Rule.RuleContext): Question {
  const { cwd: folder = cwd, paths, closed } = Object(settings.softtype) as Partial<Question>;
  return { cwd: folder, paths, closed };
}

function messageOf({ message, rule, trace: [origin] }: Finding): string {
  return `${message} [${rule}]${origin ? ` (${where(origin)}: ${origin.message})` : ''}`;
}

function ruleFor(description: string, pick: (standing: Standing) => readonly Finding[]): Rule.RuleModule {
  return {
    meta: { type: 'problem', docs: { description }, schema: [] },
    create: (context) => ({
      Program() {
        const { sourceCode, filename, physicalFilename } = context;
        // A processor has cut this code out of a file of another kind.
        if (filename !== physicalFilename || !fs.existsSync(filename)) return;
        const path = realPath(filename);
        const outcome = outcomeFor(questionOf(context), path, sourceCode.text, context.id);
        if ('failure' in outcome)
          return context.report({ loc: { line: 1, column: 0 }, message: `softtype: ${outcome.failure}` });
        const name = outcome.files.find((file) => file.path === path)?.name;
        for (const finding of pick(outcome).filter(({ file }) => file === name)) {
          const [start, end] = finding.range.map((offset) => sourceCode.getLocFromIndex(offset));
          context.report({ loc: { start, end }, message: messageOf(finding) });
        }
      },
    }),
  };
}

const withSeverity = (wanted: Finding['severity']) => (standing: Standing) =>
  standing.findings.filter(({ severity }) => severity === wanted);

const recommended: Linter.Config = {
  name: 'softtype/recommended',
  rules: { 'softtype/errors': 'error', 'softtype/warnings': 'warn' },
};

const plugin: ESLint.Plugin & { configs: { recommended: Linter.Config } } = {
  meta: { name: 'softtype', version: VERSION },
  rules: {
    errors: ruleFor('Report the findings that softtype counts as errors', withSeverity('error')),
    warnings: ruleFor('Report the findings that softtype counts as warnings', withSeverity('warning')),
    risks: ruleFor('Report the places where a failing value may well arrive', ({ risks }) => risks),
  },
  configs: { recommended },
};
recommended.plugins = { softtype: plugin };

export default plugin;
