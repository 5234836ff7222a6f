// The lowered files and the imports between them.
import type { Project, Resolution, SourceFile } from '../../project/model.js';
import type { Cell, ImportedName, Instruction, SsaModule } from '../../ssa/form.js';
import type { Constant } from '../../ssa/operations.js';
import { ofConstant, type Value } from '../values/value.js';

/** Where an imported name leads. A `member` is of a module that is not an ES module; `*` is its namespace. */
export type Binding =
  | { kind: 'cell'; module: SsaModule; cell: Cell }
  | { kind: 'member'; resolution: Resolution; name: string }
  | { kind: 'missing' };

const MISSING: Binding = { kind: 'missing' };

function globalsDefinedBy({ op, inputs }: Instruction): string[] {
  if (op.kind === 'writeGlobal') return op.declares ? [op.name] : [];
  if (op.kind !== 'store' || typeof op.name !== 'string') return [];
  const [owner, value] = inputs.map(({ root }) => root.op);
  // `window.queue = window.queue || []` expects that another script may have been first.
  return owner.kind === 'readGlobal' && owner.name === 'window' && value.kind !== 'phi' ? [op.name] : [];
}

export class Program {
  /** By the file's id. */
  readonly modules: SsaModule[] = [];
  entries: SsaModule[] = [];
  publicModules: SsaModule[] = [];
  /** Those that stay public in a closed world. */
  usedUnseen: SsaModule[] = [];
  private readonly resolutions = new Map<SsaModule, Map<string, Resolution>>();
  private readonly bindings = new Map<ImportedName, Binding>();
  private readonly constants = new Map<Constant, Value>();
  private scriptNames: Set<string> | undefined;

  constructor(readonly project: Project) {}

  add(module: SsaModule): void {
    this.modules[module.file.id] = module;
    const resolved = module.requests.map(
      ({ specifier, style }) => [specifier, this.project.resolve(module.file, specifier, style)] as const,
    );
    this.resolutions.set(module, new Map(resolved));
  }

  /** Whether a classic script declares the name at its top level, or defines it as a member of `window`. */
  declaresGlobal(name: string): boolean {
    this.scriptNames ??= new Set(
      this.modules
        .filter(({ file }) => file.format === 'script')
        .flatMap(({ functions }) => functions.flatMap(({ code }) => code))
        .flatMap(globalsDefinedBy),
    );
    return this.scriptNames.has(name);
  }

  /** Equal constants share a value, which saves memory and makes their unions quick. */
  typeOfConstant(constant: Constant): Value {
    let value = this.constants.get(constant);
    if (!value) this.constants.set(constant, (value = ofConstant(constant)));
    return value;
  }

  moduleOf(file: SourceFile): SsaModule {
    return this.modules[file.id];
  }

  /** Undefined for a specifier that the file does not spell out. */
  resolve(from: SsaModule, specifier: string): Resolution | undefined {
    return this.resolutions.get(from)!.get(specifier);
  }

  /** The module behind a resolution, if it is an ES module that could be read. */
  esModule(resolution: Resolution): SsaModule | undefined {
    return resolution.kind === 'file' && resolution.file.format === 'esm' && !resolution.file.failure
      ? this.moduleOf(resolution.file)
      : undefined;
  }

  bindingOf(from: SsaModule, imported: ImportedName): Binding {
    let binding = this.bindings.get(imported);
    if (!binding) this.bindings.set(imported, (binding = this.follow(from, imported, new Set())));
    return binding;
  }

  exportOf(module: SsaModule, name: string, seen = new Set<string>()): Binding {
    const own = module.exports.get(name);
    if (!own && module.reexported.length === 0) return MISSING;
    const step = `${module.file.id} ${name}`;
    if (seen.has(step)) return MISSING;
    seen.add(step);
    if (own)
      return own.kind === 'local' ? { kind: 'cell', module, cell: own.cell } : this.follow(module, own.from, seen);
    if (name === 'default') return MISSING;
    const found = module.reexported.map((specifier) => this.follow(module, { specifier, name }, seen));
    const members = found.filter(({ kind }) => kind === 'member');
    const unsure: Binding = {
      kind: 'member',
      resolution: { kind: 'missing', reason: 'several modules may export this name' },
      name,
    };
    return found.find(({ kind }) => kind === 'cell') ?? (members.length > 1 ? unsure : (members[0] ?? MISSING));
  }

  /** The names that a module exports, and the modules other than ES modules whose names it passes on. */
  exportedNames(module: SsaModule): { names: string[]; others: Resolution[] } {
    const modules = new Set([module]);
    const others: Resolution[] = [];
    const names = new Set<string>();
    for (const next of modules) {
      for (const name of next.exports.keys()) if (next === module || name !== 'default') names.add(name);
      for (const resolution of next.reexported.map((specifier) => this.resolve(next, specifier)!)) {
        const target = this.esModule(resolution);
        if (target) modules.add(target);
        else others.push(resolution);
      }
    }
    return { names: [...names], others };
  }

  private follow(
    from: SsaModule,
    { specifier, name }: { specifier: string; name: string },
    seen: Set<string>,
  ): Binding {
    const resolution = this.resolve(from, specifier)!;
    const target = this.esModule(resolution);
    return target && name !== '*' ? this.exportOf(target, name, seen) : { kind: 'member', resolution, name };
  }
}
