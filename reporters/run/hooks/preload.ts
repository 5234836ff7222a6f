// Joins a process or a worker to the run. NODE_OPTIONS has Node load this first.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import v8 from 'node:v8';
import { builtFile } from '../../../analyzer/project/load.js';
import { currentSession, type Session } from '../session.js';
import { withProbes } from './loader.js';
import { Recorder } from './recorder.js';
import { ownName, watchedText } from './watched-text.js';

type Compiled = { _compile(text: string, file: string, ...rest: unknown[]): unknown };
type SyncLoad = (
  url: string,
  context: unknown,
  next: (url: string, context: unknown) => Module.LoadFnOutput,
) => unknown;

const internals = Module as unknown as {
  _extensions: Record<string, (module: Compiled, file: string) => unknown>;
  registerHooks?(hooks: { load: SyncLoad }): void;
};

/** Being the first hook, this is the innermost, and sees a file before a compiler's hook has changed it. */
function hookRequire(session: Session): void {
  const loadFile = internals._extensions['.js'];
  internals._extensions['.js'] = function (module, file) {
    if (ownName(session, file)) {
      const compile = module._compile;
      const value: Compiled['_compile'] = (text, ...rest) => {
        Object.defineProperty(module, '_compile', { value: compile });
        // With `registerHooks`, an ES module that is required has been through the other hook.
        const isWatched = text.includes('.softtypeRecorder).enrol(');
        return module._compile((!isWatched && watchedText(session, file, text)) || text, ...rest);
      };
      Object.defineProperty(module, '_compile', { value, writable: true, configurable: true });
    }
    return loadFile.call(this, module, file);
  };
}

function hookImport(): void {
  if (internals.registerHooks)
    return internals.registerHooks({ load: (url, context, next) => withProbes(url, next(url, context)) });
  // The thread that this starts runs the preloads too, with a copy of the environment.
  process.env.SOFTTYPE_LOADER = '1';
  try {
    Module.register?.(pathToFileURL(builtFile('reporters/run/hooks/loader.js')));
  } finally {
    delete process.env.SOFTTYPE_LOADER;
  }
}

function join(session: Session): Recorder {
  const value = new Recorder(session);
  // Code in a test runner's sandbox has another global object, and the same built-in modules.
  for (const holder of [globalThis, v8])
    Object.defineProperty(holder, 'softtypeRecorder', { value, configurable: true });
  hookRequire(session);
  hookImport();
  return value;
}

const session = process.env.SOFTTYPE_LOADER || 'softtypeRecorder' in v8 ? undefined : currentSession();

export const recorder = session && join(session);
