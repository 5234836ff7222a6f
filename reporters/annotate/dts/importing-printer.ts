// A printer for one file, which gathers the imports that its text needs.
import { dirname, relative, sep } from 'node:path';
import type { Reference, Type } from '../../../analyzer/types/algebra/model.js';
import type { TypeName } from '../../../analyzer/types/naming/naming.js';
import { Printer } from '../../../analyzer/types/naming/print.js';
import { claimBinding, isIdentifierName, pascalCase, stringLiteral } from '../../../analyzer/types/naming/words.js';
import { classOf, type Layout } from './layout.js';
import type { Surface } from './surface.js';

const MAX_COVERING = 160;

export function exportName(name: string): string {
  return isIdentifierName(name) ? name : stringLiteral(name);
}

/** `a`, or `a as b`, in an import or export list. */
export function renaming(from: string, to: string): string {
  return from === to ? exportName(from) : `${exportName(from)} as ${exportName(to)}`;
}

export class ImportingPrinter extends Printer {
  /** `unknown` would make users cast every result, and every parameter of a callback. */
  protected override readonly anything = 'any';
  /** The names that are declared at the top of the file, or might be. */
  readonly taken: Set<string>;
  /** For each specifier, the local name of each import. */
  private readonly named = new Map<string, Map<string, string>>();
  private readonly whole = new Map<string, string>();
  private readonly directives = new Set<string>();

  constructor(
    private readonly layout: Layout,
    private readonly surface: Surface,
  ) {
    super(layout.names);
    this.taken = new Set([...layout.names.values()].map(({ name }) => name)).add('Symbol');
  }

  importLines(): string[] {
    const lists = [...this.named].map(([specifier, names]) => {
      const list = [...names].map(([imported, local]) => renaming(imported, local)).sort();
      return `import { ${list.join(', ')} } from ${stringLiteral(specifier)};`;
    });
    return [
      ...[...this.directives].map((directive) => `/// <reference ${directive} />`),
      ...lists,
      ...[...this.whole].map(([specifier, name]) => `import ${name} = require(${stringLiteral(specifier)});`),
    ];
  }

  /** The name of a class, imported if need be. */
  className(instance: Type): string {
    return this.nameOf(instance, this.names.get(instance) as TypeName);
  }

  protected override nameOf(type: Type, { name }: TypeName): string {
    const declaration = classOf(this.layout, type);
    if (declaration?.statics === type) return `typeof ${this.className(declaration.instance)}`;
    const home = this.layout.homes.get(type) ?? this.surface;
    const isGlobal = home.module.isScript && declaration?.value.name === name;
    if (home === this.surface || isGlobal) return name;
    const path = relative(dirname(this.surface.module.file), home.module.file).replaceAll(sep, '/');
    const specifier = path.startsWith('../') ? path : `./${path}`;
    if (declaration ? declaration.value === home.main : home.main?.name === name) this.whole.set(specifier, name);
    else this.importsFrom(specifier).set(declaration && !home.module.isScript ? declaration.value.name : name, name);
    return name;
  }

  /** `import('node:events').EventEmitter` becomes an import, since a class cannot extend that form. */
  protected override referenceName({ name, directive }: Reference): string {
    if (directive) this.directives.add(directive);
    const match = /^(typeof )?import\('(.*)'\)(?:\.([^.]+)(.*))?$/.exec(name);
    if (!match) return name;
    const [, operator = '', specifier, imported, rest] = match;
    if (imported === undefined) {
      if (operator) return name;
      if (!this.whole.has(specifier))
        this.whole.set(specifier, claimBinding(pascalCase(specifier), 'imported', this.taken));
      return this.whole.get(specifier) as string;
    }
    const imports = this.importsFrom(specifier);
    const wanted = imported === 'default' ? pascalCase(specifier) : imported;
    const local = imports.get(imported) ?? claimBinding(wanted, 'imported', this.taken);
    imports.set(imported, local);
    return operator + local + rest;
  }

  /** A long union of all the members' types tells a caller no more than `any` does. */
  protected override coveringText(text: string, members: number): string {
    return members > 1 && text.length > MAX_COVERING ? this.anything : text;
  }

  private importsFrom(specifier: string): Map<string, string> {
    const imports = this.named.get(specifier) ?? new Map<string, string>();
    this.named.set(specifier, imports);
    return imports;
  }
}
