// The names that a declaration file declares, imports and exports. Nothing here looks at a type or at another file.
import type * as t from '@babel/types';

export interface Declaration<Node extends t.Node = t.Node> {
  readonly node: Node;
  readonly scope: Scope;
}

/** Another name for something: a path of names in a scope, or below the module that `specifier` names. */
export interface Link {
  readonly scope: Scope;
  readonly specifier?: string;
  readonly path: readonly string[];
}

/** All that has one name in one place. A module is one too. */
export class Entity {
  readonly declarations: Declaration[] = [];
  readonly links: Link[] = [];
  /** For a module or a namespace. */
  contents: Contents | undefined;

  constructor(
    readonly id: string,
    readonly name: string,
    /** Where it is first declared. */
    readonly file: string,
    readonly isGlobal = false,
  ) {}
}

export class Contents {
  readonly locals = new Map<string, Entity>();
  readonly exports = new Map<string, Entity>();
  /** The modules of `export *`. */
  readonly passedOn: Link[] = [];
  /** `export =`. */
  whole: Link | undefined;
}

export interface Scope {
  readonly file: string;
  readonly owner: Entity;
  readonly parent: Scope | undefined;
}

/** A block whose names belong elsewhere: `declare global`, or `declare module 'name'`. */
export interface ForeignBlock {
  readonly specifier: string | undefined;
  readonly body: readonly t.Statement[];
  readonly scope: Scope;
}

export const contentsOf = (entity: Entity): Contents => (entity.contents ??= new Contents());

export function pathOf(name: t.Node): string[] {
  if (name.type === 'TSQualifiedName') return [...pathOf(name.left), name.right.name];
  if (name.type === 'MemberExpression') return [...pathOf(name.object), ...pathOf(name.property)];
  return [name.type === 'Identifier' ? name.name : name.type === 'StringLiteral' ? name.value : ''];
}

function entityIn(table: Map<string, Entity>, name: string, { owner, file }: Scope): Entity {
  let entity = table.get(name);
  if (!entity)
    table.set(name, (entity = new Entity(owner.id ? `${owner.id}.${name}` : name, name, file, owner.isGlobal)));
  return entity;
}

/** With either of these, a declaration is exported only if it says so. */
const listsExports = (statement: t.Statement): boolean =>
  statement.type === 'TSExportAssignment' ||
  statement.type === 'ExportAllDeclaration' ||
  (statement.type === 'ExportDefaultDeclaration' && statement.declaration.type === 'Identifier') ||
  (statement.type === 'ExportNamedDeclaration' && !statement.declaration);

class Binder {
  private readonly contents: Contents;

  constructor(
    private readonly scope: Scope,
    private readonly foreign: ForeignBlock[],
  ) {
    this.contents = contentsOf(scope.owner);
  }

  bind(statement: t.Statement, exportsAll: boolean): void {
    const { scope, contents } = this;
    switch (statement.type) {
      case 'ImportDeclaration':
        for (const item of statement.specifiers) {
          const path =
            item.type === 'ImportSpecifier'
              ? pathOf(item.imported)
              : item.type === 'ImportDefaultSpecifier'
                ? ['default']
                : [];
          this.local(item.local.name, false).links.push({ scope, specifier: statement.source.value, path });
        }
        return;
      case 'TSImportEqualsDeclaration': {
        const target = statement.moduleReference;
        const link =
          target.type === 'TSExternalModuleReference'
            ? { scope, specifier: target.expression.value, path: [] }
            : { scope, path: pathOf(target) };
        return void this.local(statement.id.name, statement.isExport).links.push(link);
      }
      case 'ExportNamedDeclaration':
        return statement.declaration ? this.declare(statement.declaration, true) : this.exportListed(statement);
      case 'ExportDefaultDeclaration':
        return this.exportDefault(statement.declaration);
      case 'ExportAllDeclaration':
        return void contents.passedOn.push({ scope, specifier: statement.source.value, path: [] });
      case 'TSExportAssignment':
        contents.whole = { scope, path: pathOf(statement.expression) };
        return;
      default:
        this.declare(statement, exportsAll);
    }
  }

  private local(name: string, isExported: boolean): Entity {
    const entity = entityIn(this.contents.locals, name, this.scope);
    if (isExported) this.contents.exports.set(name, entity);
    return entity;
  }

  private exportListed({ specifiers, source }: t.ExportNamedDeclaration): void {
    const { scope, contents } = this;
    for (const item of specifiers) {
      const path = item.type === 'ExportSpecifier' ? pathOf(item.local) : [];
      entityIn(contents.exports, pathOf(item.exported)[0], scope).links.push({ scope, specifier: source?.value, path });
    }
  }

  private exportDefault(node: t.Node): void {
    const { scope } = this;
    const exported = entityIn(this.contents.exports, 'default', scope);
    const name = 'id' in node ? node.id : undefined;
    if (name) this.declare(node, false);
    if (name || node.type === 'Identifier' || node.type === 'MemberExpression')
      exported.links.push({ scope, path: pathOf(name ?? node) });
    else exported.declarations.push({ node, scope });
  }

  private declare(node: t.Node, isExported: boolean): void {
    const { scope } = this;
    if (node.type === 'TSModuleDeclaration') return this.declareModule(node, isExported);
    for (const part of node.type === 'VariableDeclaration' ? node.declarations : [node]) {
      if ('id' in part && part.id?.type === 'Identifier')
        this.local(part.id.name, isExported).declarations.push({ node: part, scope });
    }
  }

  private declareModule({ id, body, kind }: t.TSModuleDeclaration, isExported: boolean): void {
    const { scope, foreign } = this;
    if (!body) return;
    const statements = body.type === 'TSModuleBlock' ? body.body : [body];
    if (id.type === 'StringLiteral' || kind === 'global')
      foreign.push({ specifier: id.type === 'StringLiteral' ? id.value : undefined, body: statements, scope });
    else bindAll(statements, { file: scope.file, owner: this.local(id.name, isExported), parent: scope }, foreign);
  }
}

/** Adds a block's names to the owner of `scope`, and the blocks that belong elsewhere to `foreign`. */
export function bindAll(statements: readonly t.Statement[], scope: Scope, foreign: ForeignBlock[]): void {
  const binder = new Binder(scope, foreign);
  const exportsAll = !statements.some(listsExports);
  for (const statement of statements) binder.bind(statement, exportsAll);
}
