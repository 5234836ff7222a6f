// Tells what people wrote from tests and from what tools made, by the conventions of the ecosystem.

export type FileClass = 'source' | 'test' | 'built' | 'minified';

const TEST_FOLDER = /(?:^|\/)(?:tests?|specs?|e2e|__tests__|__mocks__|__fixtures__)\//;
const TEST_FILE = /(?:^|\/)tests?\.[cm]?[jt]sx?$|[._-](?:test|spec)\.[cm]?[jt]sx?$/;
const BUILT_FOLDER = /^(?:build|out|umd|coverage)\/|(?:^|\/)(?:dist|vendors?|third[_-]party)\//;
const MINIFIED_NAME = /[.-]min\.[cm]?js$/;
const SOURCE_MAP_COMMENT = /\n\/\/# sourceMappingURL=\S+\s*$/;
/** The loaders that Browserify, webpack and esbuild put at the head of a bundle. */
const BUNDLE_LOADER = /Error\("Cannot find module '"\+\w+\+"'"\)|\/\/ webpackBootstrap$|^ *var __commonJS = /m;

/** `name` is relative to the package, or to the folder that the user named if that lies deeper. */
export function classify(name: string, text: string): FileClass {
  if (MINIFIED_NAME.test(name) || looksMinified(text)) return 'minified';
  if (isTestName(name)) return 'test';
  const isBuilt = BUILT_FOLDER.test(name) || SOURCE_MAP_COMMENT.test(text) || BUNDLE_LOADER.test(text.slice(0, 5000));
  return isBuilt ? 'built' : 'source';
}

const COMPILED_FOLDER = /^(?:lib|es|esm|cjs)\//;
const COMPILER_HELPER = /\b(?:__esModule|_typeof|_interopRequire\w+|_classCallCheck|_extends)\b/;

/** For a file that a compiler may have made, the name that its source would have. */
export function sourceNameOf(name: string, text: string): string | undefined {
  const isCompiled = COMPILED_FOLDER.test(name) && COMPILER_HELPER.test(text);
  return isCompiled ? name.replace(COMPILED_FOLDER, 'src/') : undefined;
}

export function isTestName(name: string): boolean {
  return TEST_FOLDER.test(name) || TEST_FILE.test(name);
}

/** Long lines of dense code. A long line of data has no keywords in it. */
function looksMinified(text: string): boolean {
  if (text.length < 2000 || text.length / text.split('\n').length < 500) return false;
  return (text.match(/[;{}](?:return|var|let|const|function|if)\b/g)?.length ?? 0) > text.length / 1000;
}
