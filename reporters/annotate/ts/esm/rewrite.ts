// Rewrites a CommonJS file as the ES module that the plan allows.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type * as T from '@babel/types';
import { load } from '../../../../analyzer/project/load.js';
import { stringLiteral } from '../../../../analyzer/types/naming/words.js';
import { type NodePath, memberRead, topStatement } from '../../../rewrite/scopes.js';
import { endOf, outerRange, startOf, types } from '../../../rewrite/syntax.js';
import { relativeSpecifier } from '../../source/classes.js';
import type { Compilation, Unit } from '../../source/compilation.js';
import { becomesEsm, type Link, type Module, plainPairs } from './plan.js';

const aliased = (name: string, alias: string): string => (name === alias ? name : `${name} as ${alias}`);

class Rewriter {
  private readonly taken = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly unit: Unit,
    private readonly compilation: Compilation,
  ) {}

  rewrite(): void {
    const { program, links, places, whole, members } = this.module;
    const { draft } = this.unit;
    for (const directive of program.node.directives.filter(({ value }) => value.value === 'use strict')) {
      const gap = draft.text.slice(endOf(directive)).search(/\S|$/);
      draft.replace(startOf(directive), endOf(directive) + gap, '');
    }
    for (const place of places) this.replace(place, `import.meta.${place.name.slice(2)}`);
    const requires = links.filter(({ isStatic }) => isStatic);
    for (const statement of new Set(requires.map((link) => topStatement(link.path))))
      this.rewriteImports(
        statement,
        requires.filter((link) => topStatement(link.path) === statement),
      );
    if (whole) this.rewriteWhole(whole);
    for (const { name, local, assignment, reads } of members) {
      if (local) this.replace(assignment.node, `export { ${aliased(local, name)} }`);
      else this.replace(assignment.node.left, `export const ${name}`);
      for (const read of reads) this.replace(read.node, local ?? name);
    }
  }

  /** The comments inside the node go before its statement's new text. */
  private replace(node: T.Node, text: string, end = endOf(node)): void {
    const comments = (this.module.program.parent as T.File).comments ?? [];
    const { draft } = this.unit;
    const inside = comments.filter((it) => startOf(it) > startOf(node) && endOf(it) <= end);
    const kept = inside.map((it) => `${draft.text.slice(startOf(it), endOf(it)).replaceAll('\r', '')}\n`);
    draft.replace(startOf(node), end, kept.join('') + text);
  }

  private fromOf({ specifier, file, bare, target }: Link): string {
    const output = this.compilation.units.find(({ source }) => source === target?.source && target)?.path ?? file;
    const text = bare || !output ? stringLiteral(bare ?? specifier) : relativeSpecifier(this.unit.path, output);
    return file?.endsWith('.json') ? `${text} with { type: 'json' }` : text;
  }

  private hasNames({ target }: Link): boolean {
    return target !== undefined && becomesEsm(target) && target.named !== undefined;
  }

  private wholeImport(link: Link, name: string): string {
    return `import ${this.hasNames(link) ? '* as ' : ''}${name} from ${this.fromOf(link)};`;
  }

  /** The import that stands for a whole declarator or statement, if one does. */
  private importFor(link: Link): string | undefined {
    const { path: call, specifier } = link;
    if (call.parent.type === 'ExpressionStatement') return `import ${this.fromOf(link)};`;
    const member = memberRead(call);
    const { parent } = member === undefined ? call : (call.parentPath as NodePath);
    if (parent.type !== 'VariableDeclarator') return undefined;
    const isFixed = (name: string): boolean => {
      const binding = call.scope.getBinding(name);
      const isEarly = (use: NodePath): boolean => startOf(use.node) < startOf(parent) && !use.getFunctionParent();
      return Boolean(binding?.constant && !binding.referencePaths.some(isEarly));
    };
    const { id } = parent;
    if (!Object.keys(types.getBindingIdentifiers(id)).every(isFixed)) return undefined;
    if (id.type === 'Identifier' && member === undefined) return this.wholeImport(link, id.name);
    const pairs = member === undefined ? plainPairs(id) : id.type === 'Identifier' && [[member, id] as const];
    const isOffered = (key: string): boolean =>
      this.hasNames(link) || (isBuiltin(specifier) && Object.keys(load(specifier) as object).includes(key));
    if (!pairs || !pairs.every(([key]) => isOffered(key))) return undefined;
    return `import { ${pairs.map(([key, { name }]) => aliased(key, name)).join(', ')} } from ${this.fromOf(link)};`;
  }

  private freshName({ specifier }: Link): string {
    const { scope } = this.module.program;
    const wish = types.toIdentifier(
      path
        .basename(specifier)
        .replace(/\.\w+$/, '')
        .replace(/^\.*$/, 'index'),
    );
    const isTaken = (name: string): boolean =>
      this.taken.has(name) || scope.hasReference(name) || scope.hasGlobal(name) || !!this.module.named?.has(name);
    let name = wish;
    for (let count = 1; isTaken(name); count++) name = `${wish}Module${count > 1 ? count : ''}`;
    this.taken.add(name);
    return name;
  }

  private rewriteImports({ node }: NodePath, links: readonly Link[]): void {
    const imports = links.flatMap((link) => this.importFor(link) ?? []);
    if (imports.length === (node.type === 'VariableDeclaration' ? node.declarations.length : 1))
      return this.replace(node, imports.join('\n'));
    const lines = links.map((link) => {
      const name = this.freshName(link);
      this.replace(link.path.node, name);
      return this.wholeImport(link, name);
    });
    this.unit.draft.insertLines(startOf(node), lines);
  }

  private rewriteWhole({ node, scope }: NodePath<T.AssignmentExpression>): void {
    const { named } = this.module;
    if (named)
      return this.replace(node, `export { ${[...named].map(([key, local]) => aliased(local, key)).join(', ')} }`);
    const { draft } = this.unit;
    const { right } = node;
    const [start, end] = outerRange(draft.text, right);
    this.replace(node, 'export default ', start);
    // After `export default` these start a declaration, which ends at its brace and declares its name.
    const isDeclaration = right.type === 'FunctionExpression' || right.type === 'ClassExpression';
    const name = isDeclaration ? right.id?.name : undefined;
    const clashes = name !== undefined && (scope.hasBinding(name) || scope.hasGlobal(name));
    if (/^(?:async|function|class)\b/.test(draft.text.slice(start, end)) && (!isDeclaration || clashes))
      draft.wrap(start, end, '(', ')');
  }
}

/** Says why each of the other files stays CommonJS. */
export function rewriteModules(compilation: Compilation, modules: readonly Module[]): void {
  for (const module of modules) {
    const { source, obstacle } = module;
    const unit = compilation.units.find((it) => it.source === source);
    if (!unit || source.format !== 'commonjs') continue;
    if (!obstacle) new Rewriter(module, unit, compilation).rewrite();
    else
      compilation.remarks.push({
        unit,
        offset: startOf(obstacle.node),
        message: `Stays CommonJS: ${obstacle.reason}.`,
      });
  }
}
