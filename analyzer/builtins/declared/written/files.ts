// Opens declaration files, each when a name first leads to it.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type * as Babel from '@babel/parser';
import type * as t from '@babel/types';
import type * as Oxc from 'oxc-resolver';
import { load } from '../../../project/load.js';
import type { Environment } from '../../../project/model.js';
import { readSource } from '../../../project/source/read.js';
import { bindAll, contentsOf, Entity, type ForeignBlock } from './entities.js';

/** A larger file is generated from some schema, and would take longer than it is worth. */
const MAX_CHARACTERS = 4_000_000;
const REFERENCE = /^\/\/\/\s*<reference\s+(path|types)=['"]([^'"]+)['"]/gm;

export const isDeclarationFile = (file: string): boolean => /\.d\.[cm]?ts$/.test(file);

function statementsIn(text: string): t.Statement[] | undefined {
  if (text.length > MAX_CHARACTERS) return undefined;
  try {
    return (load('@babel/parser') as typeof Babel).parse(text, {
      sourceType: 'module',
      plugins: [['typescript', { dts: true }]],
      errorRecovery: true,
      attachComment: false,
      allowUndeclaredExports: true,
    }).program.body;
  } catch {
    // What cannot be parsed declares nothing, and its importers get unknown values.
    return undefined;
  }
}

const makesModule = (statement: t.Statement): boolean =>
  /^(?:Import|Export|TSExport)/.test(statement.type) ||
  (statement.type === 'TSImportEqualsDeclaration' && statement.moduleReference.type === 'TSExternalModuleReference');

export class DeclarationFiles {
  readonly globals = new Entity('', '', '', true);
  /** The modules that have been imported by a package's name. */
  readonly packages = new Map<string, Entity>();
  private readonly modules = new Map<string, Entity | undefined>();
  /** What `declare module 'name'` declares. */
  private readonly named = new Map<string, Entity>();
  private readonly imported = new Map<string, Entity | undefined>();
  /** The packages that `/// <reference types>` brings in, which matter only for their globals. */
  private readonly unopened: [importer: string, specifier: string][] = [];
  private resolver: Oxc.ResolverFactory | undefined;

  constructor(private readonly environment: Environment) {}

  /** Older packages wrap their declarations in `declare module 'name'`. */
  moduleAt(file: string, specifier?: string): Entity | undefined {
    const module = this.open(file) ?? this.named.get(specifier ?? '');
    if (module) return module;
    const declared = [...this.named.values()].filter((entity) => entity.file === file);
    return declared.length === 1 ? declared[0] : undefined;
  }

  importedBy(importer: string, specifier: string): Entity | undefined {
    const key = `${path.dirname(importer)}\0${specifier}`;
    if (this.imported.has(key)) return this.imported.get(key);
    const file = this.named.has(specifier) ? undefined : this.find(importer, specifier);
    const module = file ? this.moduleAt(file, specifier) : this.named.get(specifier);
    if (module && /^[@\w]/.test(specifier) && !this.packages.has(specifier)) this.packages.set(specifier, module);
    this.imported.set(key, module);
    return module;
  }

  globalNamed(name: string): Entity | undefined {
    const { locals } = contentsOf(this.globals);
    while (!locals.has(name) && this.unopened.length > 0) this.importedBy(...this.unopened.shift()!);
    return locals.get(name);
  }

  private find(importer: string, specifier: string): string | undefined {
    this.resolver ??= new (load('oxc-resolver') as typeof Oxc).ResolverFactory({
      conditionNames: [this.environment, 'import', 'require'],
      nodePath: false,
    });
    return this.resolver.resolveDtsSync(importer, specifier).path;
  }

  private open(file: string): Entity | undefined {
    if (this.modules.has(file)) return this.modules.get(file);
    const { text, failure } = isDeclarationFile(file) ? readSource(file) : { text: '', failure: true };
    const statements = failure ? undefined : statementsIn(text);
    const module = statements?.some(makesModule) ? new Entity(file, '', file) : undefined;
    this.modules.set(file, module);
    const foreign: ForeignBlock[] = [];
    bindAll(statements ?? [], { file, owner: module ?? this.globals, parent: undefined }, foreign);
    for (const block of foreign) {
      const owner = this.ownerOf(block, !!module);
      if (owner) bindAll(block.body, { file, owner, parent: block.scope }, foreign);
    }
    for (const [, kind, target] of text.matchAll(REFERENCE)) {
      if (kind === 'path') this.open(path.resolve(file, '..', target));
      else if (target !== 'node') this.unopened.push([file, target]);
    }
    return module;
  }

  /** In a module, `declare module` adds to another module. Elsewhere it makes one. */
  private ownerOf({ specifier, scope }: ForeignBlock, augments: boolean): Entity | undefined {
    if (specifier === undefined) return this.globals;
    if (isBuiltin(specifier)) return undefined;
    if (!augments) {
      if (!this.named.has(specifier)) this.named.set(specifier, new Entity(specifier, '', scope.file));
      return this.named.get(specifier);
    }
    const { contents } = this.importedBy(scope.file, specifier) ?? {};
    return contents?.whole ? contents.locals.get(contents.whole.path[0]) : this.importedBy(scope.file, specifier);
  }
}
