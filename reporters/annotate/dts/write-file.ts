// The text of one declaration file.
import { isPlainFunction } from '../../../analyzer/types/algebra/build.js';
import { defineType } from '../../../analyzer/types/naming/definitions.js';
import type { Type } from '../../../analyzer/types/algebra/model.js';
import type { ExportedValue, Reexport } from '../../../analyzer/types/read/module-type.js';
import { TOP_LEVEL } from '../../../analyzer/types/naming/print.js';
import { block, claimBinding, docComment, isBindingName, stringLiteral } from '../../../analyzer/types/naming/words.js';
import { declareClass } from './declare-class.js';
import { exportName, ImportingPrinter, renaming } from './importing-printer.js';
import { classOf, type Layout } from './layout.js';
import { allValues, classNameOf, type Surface } from './surface.js';

function reexportLine({ specifier, binding }: Reexport): string {
  if (!binding) return `export * from ${stringLiteral(specifier)};`;
  const { imported, exported } = binding;
  const clause = imported === '*' ? `* as ${exportName(exported)}` : `{ ${renaming(imported, exported)} }`;
  return `export ${clause} from ${stringLiteral(specifier)};`;
}

class FileWriter {
  private readonly printer: ImportingPrinter;
  /** Top-level statements, each as lines. */
  private readonly statements: string[][] = [];
  /** What the module exports in place: at the top level, in the namespace of `export =`, or in `declare global`. */
  private readonly direct: string[][] = [];
  private readonly exportList: string[] = [];
  /** Names of this file's own interfaces and aliases. A value may share one, as a constructor does. */
  private readonly shareable = new Set<string>();

  constructor(
    private readonly layout: Layout,
    private readonly surface: Surface,
    private readonly types: Type[],
  ) {
    this.printer = new ImportingPrinter(layout, surface);
  }

  write(): string {
    const { module, main, values } = this.surface;
    for (const type of this.types) this.declareType(type);
    if (module.isScript) return this.join(this.scriptEnding());
    const locals = new Map(allValues(this.surface).map((value) => [value, this.localName(value)]));
    const mainName = main && (locals.get(main) as string);
    if (main && !this.isClassValue(main)) this.statements.push(this.declareValue(main, mainName as string, 'declare '));
    for (const value of values) this.exportValue(value, locals.get(value) as string);
    const ending = mainName ? this.assignmentEnding(mainName) : this.moduleEnding();
    if (module.globalName && isBindingName(module.globalName))
      ending.push([`export as namespace ${module.globalName};`]);
    return this.join(ending);
  }

  private join(ending: string[][]): string {
    const parts = [this.printer.importLines(), ...this.statements, ...ending];
    const text = parts.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
    return `${text.join('\n\n')}\n`;
  }

  private declareType(type: Type): void {
    const { layout, printer, surface } = this;
    const name = layout.names.get(type)?.name as string;
    const declaration = classOf(layout, type);
    if (!declaration) {
      this.statements.push(defineType(printer, type, surface.main ? '' : 'export ', layout.declared));
      this.shareable.add(name);
      // `export =` itself passes on a type that has the name of its value.
      if (surface.main && surface.main.name !== name) this.exportList.push(name);
    } else if (declaration.instance === type) {
      const isDirect = !surface.main && declaration.value.name === name;
      const inNamespace = declaration.value === surface.main ? surface.values.map((value) => value.name) : [];
      const declare = (modifier: string): string[] => declareClass(layout, printer, declaration, modifier, inNamespace);
      if (!surface.module.isScript) this.statements.push(declare(isDirect ? 'export ' : 'declare '));
      else if (isDirect) this.direct.push(declare(''));
      else this.statements.push(declare('export '));
    }
  }

  private isClassValue({ type }: ExportedValue): boolean {
    return classOf(this.layout, type)?.statics === type;
  }

  private localName(value: ExportedValue): string {
    const declaration = classOf(this.layout, value.type);
    if (declaration?.statics === value.type) return this.printer.className(declaration.instance);
    const wanted = value.name === 'default' ? ownName(value.type) : value.name;
    return this.shareable.delete(wanted) ? wanted : claimBinding(wanted, 'value', this.printer.taken);
  }

  private declareValue({ type, doc, mutable, isVar }: ExportedValue, name: string, modifier: string): string[] {
    const { printer } = this;
    if (!isPlainFunction(type) || mutable) {
      return [
        ...docComment(doc),
        `${modifier}${isVar ? 'var' : mutable ? 'let' : 'const'} ${name}: ${printer.type(type)};`,
      ];
    }
    return type.calls.flatMap((call, index) => [
      ...docComment(call.doc ?? (index === 0 ? (doc ?? type.doc) : undefined)),
      `${modifier}function ${name}${printer.signature(call, { ...TOP_LEVEL, isOffered: true })};`,
    ]);
  }

  private exportValue(value: ExportedValue, local: string): void {
    const { main } = this.surface;
    if (this.isClassValue(value)) {
      const isExported = classOf(this.layout, value.type)?.value === value && !main && local === value.name;
      if (!isExported) this.exportAs(local, value.name);
    } else if (local === value.name && !this.exportList.includes(local)) {
      this.direct.push(this.declareValue(value, local, 'export '));
    } else {
      // A declaration that shares the name of an exported interface must be exported as well.
      const isMerged = !main && this.types.some((type) => this.layout.names.get(type)?.name === local);
      const name = isMerged ? claimBinding(`${local}Value`, 'value', this.printer.taken) : local;
      this.statements.push(this.declareValue(value, name, 'declare '));
      this.exportAs(name, value.name);
    }
  }

  private exportAs(local: string, name: string): void {
    if (name === 'default' && !this.surface.main) this.direct.push([`export default ${local};`]);
    else this.exportList.push(renaming(local, name));
  }

  private listLine(): string[] {
    return this.exportList.length > 0 ? [`export { ${[...new Set(this.exportList)].join(', ')} };`] : [];
  }

  private moduleEnding(): string[][] {
    const { module } = this.surface;
    const reexports = (module.assigned ? [] : (module.reexports ?? [])).map(reexportLine);
    const lists = [...this.listLine(), ...reexports];
    const isEmpty = this.statements.length + this.direct.length + lists.length === 0;
    return [...this.direct, isEmpty ? ['export {};'] : lists];
  }

  /** The file is a module, so that its named types stay out of the global scope, where the DOM may have their names. */
  private scriptEnding(): string[][] {
    for (const value of this.surface.values) {
      const isDeclared = this.isClassValue(value) && this.localName(value) === value.name;
      if (!isDeclared) this.direct.push(this.declareValue(value, value.name, ''));
    }
    return [block('declare global', this.direct.flat()), ['export {};']];
  }

  private assignmentEnding(name: string): string[][] {
    const lines = [...this.direct.flat(), ...this.listLine()];
    const assignment = [`export = ${name};`];
    return lines.length > 0 ? [block(`declare namespace ${name}`, lines), assignment] : [assignment];
  }
}

function ownName(type: Type): string {
  return classNameOf(type) || ('hint' in type && type.hint) || 'main';
}

/** `types` are the named types that live in this file. */
export function writeFile(layout: Layout, surface: Surface, types: Type[]): string {
  return new FileWriter(layout, surface, types).write();
}
