// The editor's folders and documents, each with its project.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInside, relativeName } from '../../analyzer/project/paths.js';
import { type Listener, LiveProject } from '../live/project.js';
import type { Subject } from './features.js';

/** The real path, as the analysis names files. Undefined for what is no file on this machine. */
function pathOf(uri: string): string | undefined {
  const real = (target: string): string =>
    fs.existsSync(target) || path.dirname(target) === target
      ? fs.realpathSync.native(target)
      : path.join(real(path.dirname(target)), path.basename(target));
  try {
    return real(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

export class Workspace {
  /** By the address of a folder, or of a document that lies in none. */
  private readonly projects = new Map<string, LiveProject>();
  private readonly folders = new Set<string>();
  readonly subjects = new Map<string, Subject>();

  constructor(
    private readonly listener: Listener,
    private readonly onRemove: (project: LiveProject) => void,
  ) {}

  get all(): LiveProject[] {
    return [...this.projects.values()];
  }

  /** The open documents move to the projects that they now belong to. */
  changeFolders(added: readonly string[], removed: readonly string[]): void {
    const documents = [...this.subjects.values()];
    for (const { uri } of documents) this.close(uri);
    for (const uri of removed) this.remove(uri);
    for (const uri of added) {
      const root = pathOf(uri);
      if (!root || this.projects.has(uri)) continue;
      this.folders.add(uri);
      this.projects.set(uri, new LiveProject(root, [root], this.listener));
    }
    for (const { uri, file } of documents) this.open(uri, file.text);
  }

  open(uri: string, text: string): void {
    const file = pathOf(uri);
    if (!file) return;
    this.close(uri);
    const project = this.projectOf(file) ?? new LiveProject(path.dirname(file), [file], this.listener);
    if (!this.all.includes(project)) this.projects.set(uri, project);
    this.subjects.set(uri, { uri, project, file: project.open(file, text) });
  }

  close(uri: string): void {
    const subject = this.subjects.get(uri);
    if (!subject) return;
    subject.project.close(subject.file);
    this.subjects.delete(uri);
    this.remove(uri);
  }

  /** Folders can lie in one another, and the innermost has the file. */
  projectOf(file: string): LiveProject | undefined {
    return [...this.folders]
      .map((uri) => this.projects.get(uri)!)
      .filter(({ root }) => isInside(root, file))
      .sort((a, b) => b.root.length - a.root.length)[0];
  }

  /** Whether a project speaks for a file. Others may import it, and so have findings in it too. */
  owns(project: LiveProject, name: string): boolean {
    const owner = this.projectOf(path.resolve(project.root, name));
    if (owner) return owner === project;
    const subject = this.subjects.get(this.uriOf(project, name));
    return !subject || subject.project === project;
  }

  /** As the editor spells it, which may be through a link. */
  uriOf(project: LiveProject, name: string): string {
    const target = path.resolve(project.root, name);
    const subject = [...this.subjects.values()].find(({ file }) => file.path === target);
    if (subject) return subject.uri;
    const folder = [...this.folders].find((uri) => this.projects.get(uri) === project);
    const isBelow = folder && isInside(project.root, target);
    return pathToFileURL(isBelow ? path.join(fileURLToPath(folder), relativeName(project.root, target)) : target).href;
  }

  private remove(uri: string): void {
    const project = this.projects.get(uri);
    this.projects.delete(uri);
    this.folders.delete(uri);
    project?.dispose();
    if (project) this.onRemove(project);
  }
}
