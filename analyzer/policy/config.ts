// softtype.config.json
import path from 'node:path';
import type { Ajv, ErrorObject } from 'ajv';
import { UserError } from '../project/errors.js';
import { readJson } from '../project/source/json.js';
import { load } from '../project/load.js';
import type { ProjectOptions } from '../project/options.js';
import { statOf } from '../project/paths.js';
import { didYouMean, nearest } from '../project/wording.js';
import type { Severity } from '../verdicts/model.js';
import { isRule, RULES } from '../verdicts/rules/table.js';

const CONFIG_FILE = 'softtype.config.json';

export type RuleLevels = Record<string, Severity | 'off'>;

export interface Config extends Pick<ProjectOptions, 'include' | 'exclude' | 'entries' | 'usage' | 'env' | 'globals'> {
  rules?: RuleLevels;
  overrides?: { files: string[]; rules: RuleLevels }[];
}

/** The configuration in a folder, which is empty if there is none. */
export function readConfig(folder: string): Config {
  const file = path.join(folder, CONFIG_FILE);
  if (!statOf(file)) return {};
  const config = readJson(file, CONFIG_FILE);
  const validator = new (load('ajv') as { Ajv: typeof Ajv }).Ajv({
    allErrors: true,
    verbose: true,
    meta: false,
    validateSchema: false,
  });
  const isValid = validator.validate<Config>(load('../../../softtype.schema.json') as object, config);
  const problems = isValid ? unknownRules(config) : (validator.errors ?? []).map(describe);
  if (problems.length === 0) return config as Config;
  throw new UserError(problems.map((problem) => `${CONFIG_FILE}: ${problem}`).join('\n'));
}

function unknownRules({ rules, overrides = [] }: Config): string[] {
  const names = [rules ?? {}, ...overrides.map((override) => override.rules)].flatMap((levels) => Object.keys(levels));
  return names
    .filter((name) => name !== '*' && !isRule(name))
    .map((name) => {
      const suggestion = nearest(name, Object.keys(RULES));
      return `there is no rule "${name}".${suggestion ? didYouMean(`"${suggestion}"`) : ` The rules are ${Object.keys(RULES).join(', ')}.`}`;
    });
}

/** What is given directly wins over the configuration, except that usage adds up. */
export function withConfig<Options extends ProjectOptions>(options: Options, config: Config): Options {
  const { include, exclude, entries, globals, env, usage = [] } = config;
  return {
    include,
    exclude,
    entries,
    globals,
    ...options,
    env: options.env ?? env,
    usage: [...usage, ...(options.usage ?? [])],
  };
}

function describe({ instancePath, keyword, params, message, parentSchema, data }: ErrorObject): string {
  const field = instancePath
    .slice(1)
    .replace(/\/(\d+)/g, '[$1]')
    .replaceAll('/', '.');
  const subject = field || 'the file';
  switch (keyword) {
    case 'additionalProperties': {
      const suggestion = nearest(params.additionalProperty, Object.keys(parentSchema?.properties ?? {}));
      return `${subject} has the unknown field "${params.additionalProperty}".${didYouMean(suggestion && `"${suggestion}"`)}`;
    }
    case 'required':
      return `${subject} needs the field "${params.missingProperty}"${params.missingProperty === 'version' ? ', with the value 1' : ''}.`;
    case 'enum':
      return `${subject} is ${JSON.stringify(data)}, and must be one of ${(params.allowedValues as string[]).join(', ')}.`;
    case 'const':
      return `${subject} is ${JSON.stringify(data)}, and this release of softtype reads only ${params.allowedValue}.`;
    case 'type':
      return `${subject} must be ${params.type === 'string' ? 'a' : 'an'} ${params.type}.`;
    default:
      return `${subject} ${message}.`;
  }
}
