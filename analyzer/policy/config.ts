// softtype.config.json
import path from 'node:path';
import type { Ajv, ErrorObject } from 'ajv';
import { UserError } from '../project/errors.js';
import { readJsonWithComments } from '../project/source/json.js';
import { load } from '../project/load.js';
import type { Override, ProjectOptions } from '../project/options.js';
import { relativeName, statOf } from '../project/paths.js';
import { didYouMean, nearest } from '../project/wording.js';
import type { Severity } from '../verdicts/model.js';
import { isRule, RULES } from '../verdicts/rules/table.js';

export const CONFIG_FILE = 'softtype.config.json';

export type RuleLevels = Record<string, Severity | 'off'>;

type Settings = 'include' | 'exclude' | 'entries' | 'usage' | 'env' | 'globals' | 'aliases' | 'below';

export interface Config extends Pick<ProjectOptions, Settings> {
  rules?: RuleLevels;
  overrides?: (Override & { rules?: RuleLevels })[];
}

/** The nearest folder with a configuration, from `folder` up to the top of its repository. */
export function configFolderAbove(folder: string): string | undefined {
  for (; !statOf(path.join(folder, CONFIG_FILE)); folder = path.dirname(folder))
    if (statOf(path.join(folder, '.git')) || path.dirname(folder) === folder) return undefined;
  return folder;
}

/** The configuration for a folder, which is empty if there is none. */
export function readConfig(cwd: string): Config {
  const folder = configFolderAbove(path.resolve(cwd));
  if (folder === undefined) return {};
  const file = path.join(folder, CONFIG_FILE);
  const name = relativeName(cwd, file);
  const config = readJsonWithComments(file, name);
  const validator = new (load('ajv') as { Ajv: typeof Ajv }).Ajv({
    allErrors: true,
    verbose: true,
    meta: false,
    validateSchema: false,
  });
  const isValid = validator.validate<Config>(load('../../../softtype.schema.json') as object, config);
  const problems = isValid ? unknownRules(config) : (validator.errors ?? []).map(describe);
  if (problems.length > 0) throw new UserError(problems.map((problem) => `${name}: ${problem}`).join('\n'));
  const below = relativeName(folder, cwd);
  const usage = (config as Config).usage?.map((glob) =>
    below ? path.resolve(folder, glob).replaceAll(path.sep, '/') : glob,
  );
  return { ...(config as Config), usage, below };
}

function unknownRules({ rules, overrides = [] }: Config): string[] {
  const names = [rules ?? {}, ...overrides.map((override) => override.rules ?? {})].flatMap((levels) =>
    Object.keys(levels),
  );
  return names
    .filter((name) => name !== '*' && !isRule(name))
    .map((name) => {
      const suggestion = nearest(name, Object.keys(RULES));
      return `there is no rule "${name}".${suggestion ? didYouMean(`"${suggestion}"`) : ` The rules are ${Object.keys(RULES).join(', ')}.`}`;
    });
}

/** What is given directly wins over the configuration, except that usage adds up. */
export function withConfig<Options extends ProjectOptions>(options: Options, config: Config): Options {
  const { include, exclude, entries, globals, aliases, below, overrides, env, usage = [] } = config;
  return {
    include,
    exclude,
    entries,
    globals,
    aliases,
    below,
    overrides: options.env ? overrides?.map((override) => ({ ...override, env: undefined })) : overrides,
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
