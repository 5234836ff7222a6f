// The first three stages, file by file, so that no syntax tree outlives its lowering.
import { clauseOf } from './clauses/clause.js';
import type { Project, SourceFile } from './project/model.js';
import { parseSource } from './project/source/parse.js';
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

export function lowerProject(project: Project, onProgress?: (activity: string) => void): Program {
  const program = new Program(project);
  // The list grows as imports are resolved.
  for (const file of project.files) {
    onProgress?.(`reading ${file.name}`);
    program.add(lowerFile(file));
  }
  const { entries, publicFiles, usedUnseen } = project.findEntries();
  program.entries = entries.map((file) => program.moduleOf(file));
  program.publicModules = publicFiles.map((file) => program.moduleOf(file));
  program.usedUnseen = usedUnseen.map((file) => program.moduleOf(file));
  return program;
}
