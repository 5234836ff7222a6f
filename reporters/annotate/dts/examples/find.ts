// Finds a package's own examples: the code in its documents and doc comments, its tests, and its examples folder.
import fs from 'node:fs';
import path from 'node:path';
import { Manifests } from '../../../../analyzer/project/discover/manifest.js';
import type { SourceFile } from '../../../../analyzer/project/model.js';
import { namesIn, relativeName, statOf } from '../../../../analyzer/project/paths.js';
import { decode } from '../../../../analyzer/project/source/encoding.js';
import { lineAt } from '../../../../analyzer/project/source/lines.js';

/** The pieces of one file. They share their variables. */
export interface Example {
  name: string;
  path: string;
  /** It is written for readers, and may leave out its imports. */
  isDocument: boolean;
  pieces: { code: string; line: number }[];
}

export interface ExamplePackage {
  folder: string;
  name: string;
  /** The file that its name stands for, if package.json says. */
  main: string | undefined;
  examples: Example[];
}

const MAX_FILES = 300;
const MAX_BYTES = 300_000;
const MAX_DEPTH = 3;

const FOLDERS = /^(?:docs?|examples?|demos?|tests?|specs?|__tests__)$/i;
const SKIPPED = /^(?:node_modules|fixtures?|vendor|\..*)$/;
const TOP_FILES = /^(?:readme|api|usage|examples?|tests?)\.(?:md|markdown|[cm]?js)$/i;
const DOCUMENT = /\.(?:md|markdown)$/i;

const FENCED = /^[ \t]*(```+|~~~+)[ \t]*(\w*).*\n([^]*?)^[ \t]*\1/gm;
const INDENTED = /(?<=\n\n)(?:(?: {4}|\t).*\n+)+/g;
const IN_COMMENT = /@example\b.*\n((?:(?![ \t]*\*[ \t]*@|[ \t]*\*\/).*\n)+)/g;

function filesBelow(folder: string, depth: number): string[] {
  return namesIn(folder)
    .toSorted()
    .flatMap((name) => {
      const file = path.join(folder, name);
      const stat = SKIPPED.test(name) ? undefined : statOf(file);
      if (stat?.isDirectory())
        return (depth === 0 ? FOLDERS.test(name) : depth < MAX_DEPTH) ? filesBelow(file, depth + 1) : [];
      const isWanted = depth === 0 ? TOP_FILES.test(name) : DOCUMENT.test(name) || /\.[cm]?js$/.test(name);
      return isWanted && stat?.isFile() && stat.size <= MAX_BYTES ? [file] : [];
    });
}

function textOf(file: string): string {
  try {
    return decode(fs.readFileSync(file)).text.replaceAll('\r\n', '\n');
  } catch {
    // An example that cannot be read teaches nothing, and is not counted.
    return '';
  }
}

function blocksIn(text: string): Example['pieces'] {
  const file = { text };
  const fenced = [...text.matchAll(FENCED)];
  if (fenced.length === 0)
    return [...text.matchAll(INDENTED)].map((it) => ({ code: it[0], line: lineAt(file, it.index) }));
  return fenced
    .filter(([, , language]) => /^(?:|[cm]?js|jsx|javascript|node|ts|typescript)$/i.test(language))
    .map((it) => ({ code: it[3], line: lineAt(file, it.index) + 1 }));
}

function commentsIn(file: SourceFile): Example {
  const pieces = [...file.text.matchAll(IN_COMMENT)].map((it) => ({
    code: it[1].replace(/^[ \t]*\*/gm, '').replaceAll('```', '//'),
    line: lineAt(file, it.index) + 1,
  }));
  return { name: file.name, path: file.path, isDocument: true, pieces };
}

/** For the package that holds `entry`. `own` are the project's sources, and `usage` the callers that the user named. */
export function findExamples(
  cwd: string,
  entry: SourceFile,
  own: readonly SourceFile[],
  usage: readonly SourceFile[],
): ExamplePackage {
  const { folder = cwd, fields = {} } = new Manifests(cwd, []).packageOf(entry.path) ?? {};
  const paths = new Set([...filesBelow(folder, 0), ...usage.map((file) => file.path)].slice(0, MAX_FILES));
  const examples = [...paths].map((file): Example => {
    const isDocument = DOCUMENT.test(file);
    const text = textOf(file);
    return {
      name: relativeName(cwd, file),
      path: file,
      isDocument,
      pieces: isDocument ? blocksIn(text) : [{ code: text, line: 1 }],
    };
  });
  return {
    folder,
    name: typeof fields.name === 'string' ? fields.name : '',
    main: typeof fields.main === 'string' ? path.resolve(folder, fields.main) : undefined,
    examples: [...examples, ...own.map(commentsIn)].filter(({ pieces }) => pieces.length > 0),
  };
}
