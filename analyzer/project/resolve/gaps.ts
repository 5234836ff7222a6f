// Keeps the list of what the project's own code imports and the analysis does not see, with the commands that would help.
import path from 'node:path';
import { isTestName } from '../discover/classify.js';
import { dependsOn, type Manifests } from '../discover/manifest.js';
import type { Gap, SourceFile } from '../model.js';
import { relativeName, statOf } from '../paths.js';
import { HAVE_TYPES, PACKAGE_MANAGERS } from '../tools/conventions.js';

export class Gaps {
  private readonly known = new Map<string, Gap>();

  constructor(
    private readonly cwd: string,
    private readonly manifests: Manifests,
  ) {}

  all(unread: readonly string[]): Gap[] {
    for (const file of unread) if (!isTestName(relativeName(this.cwd, file))) this.unread(file);
    return [...this.known.values()];
  }

  unread(file: string): Gap {
    return this.note('unread', relativeName(this.cwd, file));
  }

  notFound(from: SourceFile, specifier: string): Gap | undefined {
    const name = specifier.startsWith('.') ? `${specifier} in ${from.name}` : specifier;
    return from.role === 'own' ? this.note('not-found', name) : undefined;
  }

  /** Only what package.json lists is advised: any other name may be an alias, and a stranger's package. */
  notInstalled(from: SourceFile, name: string): Gap | undefined {
    if (from.role !== 'own') return undefined;
    return this.note('not-installed', name, () => this.command(from, name, 'install'));
  }

  tooLarge(from: SourceFile, target: string, name = relativeName(this.cwd, target)): Gap | undefined {
    if (from.role !== 'own') return undefined;
    return this.note('too-large', name, () => (HAVE_TYPES.has(name) ? this.command(from, name, 'add') : undefined));
  }

  private command(from: SourceFile, name: string, action: 'install' | 'add'): string | undefined {
    const around = this.manifests.around(from.path);
    const user = around.find((manifest) => dependsOn(manifest, name));
    if (!user) return undefined;
    const isRoot = ({ folder, fields }: typeof user): boolean =>
      fields.workspaces !== undefined || !!statOf(path.join(folder, 'pnpm-workspace.yaml'));
    const root = around.find(isRoot) ?? user;
    const manager = PACKAGE_MANAGERS.find(({ lock }) => statOf(path.join(root.folder, lock)))!;
    const folder = relativeName(this.cwd, (action === 'install' ? root : user).folder);
    const place = /^[./]*$/.test(folder)
      ? ''
      : `cd ${/^[\w./@-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`} && `;
    return `${place}${manager[action]}${action === 'add' ? ` @types/${name}` : ''}`;
  }

  private note(kind: Gap['kind'], name: string, findCommand?: () => string | undefined): Gap {
    const key = `${kind} ${name}`;
    if (!this.known.has(key)) this.known.set(key, { kind, name, command: findCommand?.() });
    return this.known.get(key)!;
  }
}
