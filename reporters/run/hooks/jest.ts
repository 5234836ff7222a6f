// `softtype/jest`: a transformer that adds the probes of a run, and hands the result to the project's own transformer.
import { createRequire } from 'node:module';
import path from 'node:path';
import { hashOf } from '../profile/format.js';
import { currentSession } from '../session.js';
import { watchedText } from './watched-text.js';

type Context = Record<string, unknown>;

type Step<Result> = (source: string, file: string, context: Context) => Result;

interface Transformer {
  canInstrument?: boolean;
  process: Step<{ code: string }>;
  getCacheKey?: Step<string>;
}

interface Options {
  /** The transformer that follows, or false for none. The default is Jest's own, babel-jest. */
  next?: string | false;
  /** Its options. */
  options?: unknown;
}

type TransformerModule = Transformer & {
  default?: TransformerModule;
  createTransformer?(options: unknown): Transformer | Promise<Transformer>;
};

/** A strict package manager puts babel-jest only where Jest itself can find it. */
async function loadTransformer(name: string, options: unknown): Promise<Transformer> {
  const from = createRequire(path.resolve('package.json'));
  const paths = [process.cwd(), path.dirname(process.argv[1])];
  const loaded = from(from.resolve(name, { paths })) as TransformerModule;
  const transformer = loaded.default ?? loaded;
  return transformer.createTransformer?.(options) ?? transformer;
}

async function createTransformer({ next = 'babel-jest', options }: Options = {}): Promise<Transformer> {
  const session = currentSession();
  const inner: Transformer = next ? await loadTransformer(next, options) : { process: (code) => ({ code }) };
  const afterProbes =
    <Result>(step: Step<Result>): Step<Result> =>
    (source, file, context) =>
      step.call(inner, (session && watchedText(session, file, source)) || source, file, {
        ...context,
        transformerConfig: options,
      });
  const keyOfText: Step<string> = (source, file, { configString, instrument }) =>
    hashOf(JSON.stringify([source, file, configString, instrument]));
  return {
    canInstrument: inner.canInstrument,
    process: afterProbes(inner.process),
    // Jest asks for the key even where it has the result, so each run gets its tables.
    getCacheKey: afterProbes(inner.getCacheKey ?? keyOfText),
  };
}

export default { createTransformer };
