// The results of the analysis, by the compiler's nodes.
import { ts } from 'ts-morph';
import type { Analysis } from '../../../analyzer/analysis.js';
import type { Range } from '../../../analyzer/project/model.js';
import type { Signature, Type } from '../../../analyzer/types/algebra/model.js';
import type { ClassTyping } from '../../../analyzer/types/queries.js';
import { skipTrivia } from '../../rewrite/syntax.js';
import { core } from './nodes.js';
import type { Compilation } from './compilation.js';

export class Inferred {
  private readonly failing: Set<string>;
  /** The ranges of the functions that have become members of a class, by where they end. */
  private readonly moved = new Map<string, Range>();

  constructor(
    private readonly analysis: Analysis,
    private readonly compilation: Compilation,
  ) {
    const sites = analysis.sites.filter(({ verdict }) => verdict === 'warning' || verdict === 'error');
    this.failing = new Set([...sites, ...analysis.findings].map(({ file, range }) => `${file}:${range}`));
  }

  signatureOf(fn: ts.Node): Signature | undefined {
    return this.ask(fn, (file, range) => this.analysis.types.functionAt(file, range))?.signature;
  }

  variable(name: ts.Node): Type | undefined {
    return this.ask(name, (file, range) => this.analysis.types.variableAt(file, range));
  }

  expression(node: ts.Expression): Type | undefined {
    return this.ask(core(node), (file, range) => this.analysis.types.expressionAt(file, range));
  }

  classOf(node: ts.Node): ClassTyping | undefined {
    return this.ask(node, (file, range) => this.analysis.types.classAt(file, range));
  }

  /** The analysis has traced a value that fails to this operand, so no assertion may hide it. */
  canFail(operand: ts.Expression): boolean {
    return this.ask(core(operand), (file, range) => this.failing.has(`${file}:${range}`)) ?? false;
  }

  /** For a function that is about to become a constructor or a method. */
  remember(fn: ts.Node): void {
    const range = this.rangeOf(fn);
    if (range) this.moved.set(this.endOf(fn), range);
  }

  private endOf(node: ts.Node): string {
    return `${this.compilation.unitOf(node).name}:${this.compilation.sourceRange(node)?.[1]}`;
  }

  /** The range that Babel gives the node, which leaves out `export default`. */
  rangeOf(node: ts.Node): Range | undefined {
    const member = ts.isClassDeclaration(node) ? node.members.find(ts.isConstructorDeclaration) : node;
    const moved = member && ts.isClassElement(member) ? this.moved.get(this.endOf(member)) : undefined;
    if (moved) return moved;
    const modifiers = ts.canHaveModifiers(node) ? ts.getModifiers(node) : undefined;
    const last = modifiers?.findLast(
      ({ kind }) => kind === ts.SyntaxKind.ExportKeyword || kind === ts.SyntaxKind.DefaultKeyword,
    );
    return this.compilation.sourceRange(node, last && skipTrivia(node.getSourceFile().text, last.end));
  }

  private ask<T>(node: ts.Node, query: (file: string, range: Range) => T | undefined): T | undefined {
    const source = this.compilation.owns(node) ? this.compilation.unitOf(node).source : undefined;
    const range = source && this.rangeOf(node);
    return range && query(source.name, range);
  }
}
