// The files under annotation, as the compiler sees them after the last pass.
import path from 'node:path';
import { ts } from 'ts-morph';
import type { ModuleFormat, Range, SourceFile } from '../../../analyzer/project/model.js';
import { compilerFor, type Compiler } from './compiler.js';
import { Draft } from './draft.js';

export interface Unit {
  /** Of the output, relative to the current folder. */
  name: string;
  path: string;
  /** The file of shared types has none. */
  source?: SourceFile;
  /** Of the output. */
  format?: ModuleFormat;
  draft: Draft;
}

/** Something that a person should look at. */
export interface Remark {
  unit: Unit;
  /** In the source. */
  offset: number;
  message: string;
}

/** `start` is an offset in the present text. */
export function remarkAt(unit: Unit, start: number, message: string): Remark {
  return { unit, offset: unit.draft.sourceRange(start, unit.draft.text.length)?.[0] ?? 0, message };
}

export class Compilation {
  readonly remarks: Remark[] = [];
  private readonly byPath = new Map<string, Unit>();
  /** Files that the compiler reads in place of those on disk, by path. */
  private readonly overlays = new Map<string, string>();
  private readonly compiler: Compiler;
  private current: ts.Program | undefined;

  constructor(
    readonly cwd: string,
    settings: object,
  ) {
    this.compiler = compilerFor(cwd, settings);
  }

  add(name: string, source?: SourceFile, format = source?.format): Unit {
    // The compiler passes over a file whose extension it does not know, such as a command that has none.
    const extension = /\.[cm]?[jt]sx?$/.test(name) ? '' : '.softtype.js';
    const file = path.resolve(this.cwd, name).replaceAll(path.sep, '/') + extension;
    const unit = { name, path: file, source, format, draft: new Draft(source?.text ?? '') };
    this.byPath.set(file, unit);
    return unit;
  }

  overlay(name: string, text: string): void {
    this.overlays.set(path.resolve(this.cwd, name).replaceAll(path.sep, '/'), text);
  }

  get units(): Unit[] {
    return [...this.byPath.values()];
  }

  get program(): ts.Program {
    return (this.current ??= this.compiler.compile(this.texts));
  }

  private get texts(): Map<string, string> {
    return new Map([...this.overlays, ...this.units.map((unit) => [unit.path, unit.draft.text] as const)]);
  }

  get checker(): ts.TypeChecker {
    return this.program.getTypeChecker();
  }

  fileOf(unit: Unit): ts.SourceFile {
    return this.program.getSourceFile(unit.path) as ts.SourceFile;
  }

  /** The syntax trees of the files that have a source. */
  get files(): ts.SourceFile[] {
    return this.units.filter((unit) => unit.source).map((unit) => this.fileOf(unit));
  }

  owns(node: ts.Node): boolean {
    return this.byPath.has(node.getSourceFile().fileName);
  }

  unitOf(node: ts.Node): Unit {
    return this.byPath.get(node.getSourceFile().fileName) as Unit;
  }

  draftOf(node: ts.Node): Draft {
    return this.unitOf(node).draft;
  }

  /** Whether an earlier pass wrote the whole node. */
  isGenerated(node: ts.Node): boolean {
    return this.owns(node) && this.sourceRange(node) === undefined;
  }

  sourceRange(node: ts.Node, start = node.getStart()): Range | undefined {
    return this.draftOf(node).sourceRange(start, node.end);
  }

  /** Names a node in a way that lasts from pass to pass. */
  keyOf(node: ts.Node): string {
    return `${this.unitOf(node).name}:${this.sourceRange(node)}`;
  }

  remark(node: ts.Node, message: string): void {
    this.remarks.push(remarkAt(this.unitOf(node), node.getStart(), message));
  }

  /** The path of the file that `require` would load. */
  resolve(specifier: ts.StringLiteralLike): string | undefined {
    const options = this.program.getCompilerOptions();
    const from = specifier.getSourceFile().fileName;
    const host = this.compiler.hostFor(this.texts);
    return ts.resolveModuleName(specifier.text, from, options, host, undefined, undefined, ts.ModuleKind.CommonJS)
      .resolvedModule?.resolvedFileName;
  }

  errorsIn(unit: Unit): ts.DiagnosticWithLocation[] {
    const file = this.fileOf(unit);
    const all = [...this.program.getSyntacticDiagnostics(file), ...this.program.getSemanticDiagnostics(file)];
    return all.filter(
      (it): it is ts.DiagnosticWithLocation => it.category === ts.DiagnosticCategory.Error && !!it.file,
    );
  }

  /** Ends a pass, and says whether it changed anything. */
  commit(): boolean {
    const sound = this.units.filter((unit) => this.parses(unit));
    const changed = this.units.filter(({ draft }) => draft.commit());
    if (changed.length > 0) this.current = undefined;
    // Edits that collide must cost types, and never the program.
    const spoilt = changed.filter((unit) => sound.includes(unit) && !this.parses(unit));
    for (const { draft } of spoilt) draft.undo();
    if (spoilt.length > 0) this.current = undefined;
    return changed.length > 0;
  }

  parses(unit: Unit): boolean {
    const file = this.program.getSourceFile(unit.path);
    return !file || this.program.getSyntacticDiagnostics(file).length === 0;
  }
}
