// Opens a project: chooses its files and its environment, and resolves imports as the lowering meets them.
import fs from 'node:fs';
import path from 'node:path';
import { findEntries } from './resolve/entries.js';
import { chooseEnvironment, foreignAmong, globalsImpliedBy, usesIn } from './discover/environment.js';
import { UserError } from './errors.js';
import { importedAmong, presumeFormat } from './discover/format.js';
import { ModuleGraph, Standing } from './resolve/graph.js';
import { Imports } from './resolve/imports.js';
import { Manifests } from './discover/manifest.js';
import type { Environment, Project, SourceFile } from './model.js';
import type { ProjectOptions } from './options.js';
import { relativeName, statOf } from './paths.js';
import { type Contents, readSource } from './source/read.js';
import { outline, type Selection, type SelectionContext, selectFiles } from './discover/select.js';
import { someOf } from './wording.js';

/** Finds and reads the files that the paths name. The rest come as `resolve` meets them, which can also raise a role. */
export function openProject(options: ProjectOptions): Project {
  const cwd = realFolder(options.cwd ?? process.cwd());
  const notices: string[] = [];
  const manifests = new Manifests(cwd, notices);
  const contents = new Map<string, Contents>();
  const read = (file: string): Contents => contents.get(file) ?? contents.set(file, readSource(file)).get(file)!;
  const selection = selectFiles(options, { cwd, manifests, notices, read });
  const { environment, foreign } = options.env
    ? { environment: options.env, foreign: new Set<string>() }
    : decideEnvironment(selection, { cwd, manifests, notices, read });

  const files: SourceFile[] = [];
  const loaded = new Map<string, SourceFile>();
  const extraGlobals = new Set(options.globals);
  const graph = new ModuleGraph();

  function load(target: string, mayBeScript = false): SourceFile {
    const known = loaded.get(target);
    if (known) return known;
    const { text, form, failure } = read(target);
    const name = relativeName(cwd, target);
    const format = presumeFormat(target, text, manifests.nearest(path.dirname(target)), mayBeScript);
    const file: SourceFile = { id: files.length, path: target, name, text, form, format, role: 'dependency', failure };
    if (foreign.has(target)) file.isForeign = true;
    files.push(file);
    loaded.set(target, file);
    for (const global of globalsImpliedBy(name, text)) extraGlobals.add(global);
    return file;
  }

  const isModule =
    environment === 'browser'
      ? importedAmong([...selection.named, ...selection.found], (file) => read(file).text)
      : (): boolean => true;
  for (const target of selection.named) graph.raise(load(target, !isModule(target)), Standing.Named);
  for (const target of selection.found) graph.raise(load(target, !isModule(target)), Standing.Found);
  for (const target of selection.usage) graph.raise(load(target), Standing.Usage);
  contents.clear();

  const imports = new Imports({ cwd, environment, selection, manifests, graph, loaded, load });
  const entryContext = { options, selection, manifests, graph, imports };
  return {
    cwd,
    environment,
    files,
    extraGlobals,
    get notices() {
      return [...notices, ...imports.notices()];
    },
    resolve: (from, specifier, style) => imports.resolve(from, specifier, style),
    findEntries: () => findEntries(files, entryContext),
  };
}

function realFolder(folder: string): string {
  if (!statOf(folder)?.isDirectory()) throw new UserError(`Cannot find the folder ${folder}.`);
  return fs.realpathSync.native(folder);
}

function decideEnvironment(
  { named, found }: Selection,
  { cwd, manifests, notices, read }: SelectionContext,
): { environment: Environment; foreign: Set<string> } {
  const sources = [...named, ...found];
  const uses = sources.map((file) => usesIn(file, read(file).text));
  const { environment, reason } = chooseEnvironment(uses, manifests.packageOf(sources[0]));
  notices.unshift(`Environment: ${environment}, as ${reason}. Choose with --env.`);
  const foreign = new Set(foreignAmong(uses, environment));
  if (foreign.size > 0) {
    const names = (files: string[]): string[] => files.map((file) => relativeName(cwd, file));
    const places = outline(names([...foreign]), names(sources.filter((file) => !foreign.has(file))));
    const other = environment === 'node' ? 'a browser' : 'Node';
    notices.push(`Written for ${other}, so best analysed on their own: ${someOf(places)}.`);
  }
  return { environment, foreign };
}
