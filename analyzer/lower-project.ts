// The first three stages, file by file, so that no syntax tree outlives its lowering.
import { clauseOf } from './clauses/clause.js';
import type { Project, SourceFile } from './project/model.js';
import { expandComponent } from './project/source/components.js';
import { parseSource } from './project/source/parse.js';
import { markPluginFolders } from './project/source/plugin-folders.js';
import { sizeFailure } from './project/source/size.js';
import { count } from './project/wording.js';
import { Program } from './solver/index.js';
import { SsaModule } from './ssa/form.js';
import { lowerModule } from './ssa/lower/lower-module.js';

function lowerFile(file: SourceFile): SsaModule {
  const ast = parseSource(file);
  file.failure ??= ast && sizeFailure(ast);
  try {
    if (ast && !file.failure) {
      expandComponent(file, ast);
      markPluginFolders(file, ast);
      const module = lowerModule(file, ast);
      // Compiling is much quicker now, while the code is in the processor's cache, than when the solver comes to it.
      module.functions.forEach(clauseOf);
      return module;
    }
  } catch (error) {
    if (process.env.SOFTTYPE_DEBUG) throw error;
    const message =
      error instanceof RangeError ? 'the code is nested too deeply' : `internal failure (${(error as Error).message})`;
    file.failure = { offset: 0, message };
  }
  return new SsaModule(file);
}

export function failureNotices({ modules }: Program): string[] {
  return modules.flatMap(({ file, internalFailures: { length } }) =>
    length > 0
      ? [`An internal failure left ${count(length, 'function')} of ${file.name} unknown. check --all says where.`]
      : [],
  );
}

/** One entry for each file on disk, though a page has a module for each of its scripts. */
export function filesOf(modules: readonly SsaModule[]): SourceFile[] {
  const files = new Map<string, SourceFile>();
  for (const { file } of modules) {
    const first = files.get(file.name);
    const scripts = [first, file]
      .flatMap((part) => part?.embedded?.scripts ?? [])
      .sort((a, b) => a.range[0] - b.range[0]);
    files.set(
      file.name,
      first ? { ...first, failure: first.failure ?? file.failure, embedded: { kind: 'html', scripts } } : file,
    );
  }
  return [...files.values()];
}

/** The files that the program knows only by their declarations. */
export function declaredImports(program: Program): string[] {
  const resolutions = program.modules.flatMap((module) =>
    module.requests.map(({ specifier }) => program.resolve(module, specifier)),
  );
  return [...new Set(resolutions.flatMap((resolution) => (resolution?.kind === 'declared' ? resolution.path : [])))];
}

export function lowerProject(project: Project, onProgress?: (activity: string) => void): Program {
  const program = new Program(project);
  // The list grows as imports are resolved.
  for (const file of project.files) {
    onProgress?.(`reading ${file.name}`);
    program.add(lowerFile(file));
  }
  const { entries, publicFiles, usedUnseen } = project.finish();
  program.entries = entries.map((file) => program.moduleOf(file));
  program.publicModules = publicFiles.map((file) => program.moduleOf(file));
  program.usedUnseen = usedUnseen.map((file) => program.moduleOf(file));
  return program;
}
