// What a whole solve knows of one file's place in the project, as plain data: enough to analyse that file again alone.
import { isDeclarationFile } from '../builtins/declared/written/files.js';
import type { Project, Resolution, SourceFile } from '../project/model.js';
import { isTypeScript } from '../project/paths.js';
import { exportsOf, settle, type Program, type Solver } from '../solver/index.js';
import type { SsaModule } from '../ssa/form.js';
import { describeExports, type Summary } from '../summaries/describe.js';

type Shared = 'cwd' | 'environment' | 'realms' | 'hasUnreadScripts' | 'extraGlobals' | 'ambientGlobals' | 'summarized';

export interface Surroundings {
  readonly file: SourceFile;
  readonly project: Pick<Project, Shared>;
  readonly importsNames: boolean;
  /** By specifier. Each of the project's files stands here as a declared module. */
  readonly imports: ReadonlyMap<string, Resolution>;
  /** The summaries of those files, by path. */
  readonly summaries: ReadonlyMap<string, string>;
}

export const UNSEEN_IMPORT: Resolution = { kind: 'missing', reason: 'only the whole solve follows this import' };

/** Reads the surroundings of files off a finished solve. */
export class Surveyor {
  private readonly summaries = new Map<SsaModule, Summary>();
  private readonly writtenGlobals: [name: string, writer: SsaModule][];
  private readonly program: Program;

  constructor(private readonly solver: Solver) {
    this.program = solver.program;
    this.writtenGlobals = this.program.modules.flatMap((module) =>
      module.functions
        .flatMap(({ code }) => code)
        .flatMap(({ op }): [string, SsaModule][] => (op.kind === 'writeGlobal' ? [[op.name, module]] : [])),
    );
  }

  surroundingsOf(module: SsaModule): Surroundings {
    const { project } = this.program;
    const { cwd, environment, realms, hasUnreadScripts, extraGlobals, ambientGlobals } = project;
    const resolved = module.requests.map(({ specifier }) => ({
      specifier,
      resolution: this.program.resolve(module, specifier)!,
    }));
    const imported = resolved.flatMap(({ resolution }) =>
      resolution.kind === 'file' ? [this.program.moduleOf(resolution.file)] : [],
    );
    this.summarize(imported);
    const paths = new Set(resolved.map(({ resolution }) => resolution.kind === 'declared' && resolution.path));
    const summarized = new Map([...project.summarized].filter(([path]) => paths.has(path)));
    const fromOthers = this.writtenGlobals.flatMap(([name, writer]) => (writer === module ? [] : [name]));
    return {
      file: { ...module.file, globals: new Set([...module.file.globals, ...fromOthers]) },
      project: { cwd, environment, realms, hasUnreadScripts, extraGlobals, ambientGlobals, summarized },
      importsNames: project.importsNamesFor(module.file),
      imports: new Map(resolved.map(({ specifier, resolution }) => [specifier, standInFor(resolution)])),
      summaries: new Map(imported.map((one) => [one.file.path, JSON.stringify(this.summaries.get(one) ?? null)])),
    };
  }

  private summarize(modules: readonly SsaModule[]): void {
    const { solver, summaries } = this;
    for (const module of new Set(modules.filter((one) => !summaries.has(one)))) {
      const describe = (): void => void summaries.set(module, describeExports(solver, exportsOf(solver, module)));
      solver.startOutsideJob(describe, 'a summary reads this');
    }
    settle(solver, true);
  }
}

function standInFor(resolution: Resolution): Resolution {
  if (resolution.kind === 'file') return { kind: 'declared', path: resolution.file.path };
  // Starting the compiler would take seconds.
  const needsCompiler =
    resolution.kind === 'declared' && isTypeScript(resolution.path) && !isDeclarationFile(resolution.path);
  return needsCompiler ? UNSEEN_IMPORT : resolution;
}
