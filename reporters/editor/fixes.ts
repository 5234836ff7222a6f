// The edits that an editor offers for a finding: mend a spelling, add an `await`, or ignore it.
import type * as T from '@babel/types';
import type { Range, SourceFile } from '../../analyzer/project/model.js';
import { parseSource } from '../../analyzer/project/source/parse.js';
import type { Finding } from '../../analyzer/verdicts/model.js';
import { isSlip } from '../../analyzer/verdicts/rules/spellings.js';
import { endOf, lineEndOf, type Path, rootPath, startOf, types, walk } from '../rewrite/syntax.js';
import type { Edit } from './shift.js';

export interface Fix {
  title: string;
  edits: Edit[];
}

const insert = (offset: number, text: string): Edit => ({ range: [offset, offset], text });

export class Fixer {
  private readonly ast: T.File | undefined;

  constructor(private readonly file: SourceFile) {
    this.ast = parseSource(file);
  }

  /** The edit that takes the cause away, if one is plain. */
  mend(finding: Finding): Fix | undefined {
    return finding.rule === 'missing-await' ? this.addAwait(finding) : this.respell(finding);
  }

  ignore({ rule, range: [start] }: Finding): Fix | undefined {
    if (!this.ast) return undefined;
    const { text, embedded } = this.file;
    const lineStart = text.slice(0, start).lastIndexOf('\n') + 1;
    const indent = /^[ \t]*/.exec(text.slice(lineStart, start))![0];
    const first = lineStart + indent.length;
    const isAround = (node: T.Node | T.Comment): boolean => startOf(node) < first && first < endOf(node);
    const around = this.pathsOver([first, first]).findLast(({ node }) => isAround(node))?.node.type ?? '';
    const directive = `softtype-ignore ${rule}`;
    const isInText =
      /^(?:Template|String)/.test(around) ||
      this.ast.comments?.some(isAround) ||
      embedded?.scripts.every(({ range }) => first < range[0] || first > range[1]);
    const comment = /^JSX(?:Element|Fragment|Text)$/.test(around) ? `{/* ${directive} */}` : `// ${directive}`;
    const edit = isInText ? insert(start, `/* ${directive} */ `) : insert(first, comment + lineEndOf(text) + indent);
    return { title: `Ignore ${rule} on this line`, edits: [edit] };
  }

  /** The nodes that touch a range, each before those inside it. */
  private pathsOver([start, end]: Range): Path[] {
    const paths: Path[] = [];
    if (!this.ast) return paths;
    walk(rootPath(this.ast.program), (path) => {
      const touches = startOf(path.node) <= end && start <= endOf(path.node);
      if (touches) paths.push(path);
      return touches;
    });
    return paths;
  }

  private pathsIn(range: Range): Path[] {
    return this.pathsOver(range).filter(({ node }) => range[0] <= startOf(node) && endOf(node) <= range[1]);
  }

  private stepsOf({ trace }: Finding): Range[] {
    return trace.filter(({ file }) => file === this.file.name).map(({ range }) => range);
  }

  private respell(finding: Finding): Fix | undefined {
    const meant = /Did you mean '?([\p{ID_Continue}$]+)'?\?/u.exec(finding.message)?.[1];
    if (!meant) return undefined;
    const { text } = this.file;
    const told: string[] = finding.message.match(/[\p{ID_Continue}$]+/gu) ?? [];
    for (const { node, parent } of [finding.range, ...this.stepsOf(finding)].flatMap((it) => this.pathsIn(it))) {
      if (!/^(?:Identifier|JSXIdentifier|StringLiteral)$/.test(node.type)) continue;
      const quote = Number(node.type === 'StringLiteral');
      const range: Range = [startOf(node) + quote, endOf(node) - quote];
      const word = text.slice(...range);
      if (!told.includes(word) || !(isSlip(word, meant) || isSlip(word.toLowerCase(), meant.toLowerCase()))) continue;
      return { title: `Change ${word} to ${meant}`, edits: [{ range, text: this.respelt(word, meant, parent) }] };
    }
    return undefined;
  }

  /** In `{ word }` one name is both a key and a variable, and only one of them is wrong. */
  private respelt(word: string, meant: string, parent: Path | undefined): string {
    const node = parent?.node;
    const isShortImport = node?.type === 'ImportSpecifier' && startOf(node.local) === startOf(node.imported);
    const isShortProperty = node?.type === 'ObjectProperty' && node.shorthand;
    if (isShortProperty && parent?.parent?.node.type === 'ObjectExpression') return `${word}: ${meant}`;
    const isUsed = this.file.text.split(/[^\p{ID_Continue}$]+/u).filter((other) => other === word).length > 1;
    if (!isUsed) return meant;
    return isShortImport ? `${meant} as ${word}` : isShortProperty ? `${meant}: ${word}` : meant;
  }

  private addAwait(finding: Finding): Fix | undefined {
    const { text, format } = this.file;
    const calls = [finding.range, ...this.stepsOf(finding)]
      .flatMap((range) => this.pathsIn(range))
      .filter(({ node }) => node.type === 'CallExpression' || node.type === 'OptionalCallExpression');
    const isQuoted = ({ node }: Path): boolean =>
      finding.message.startsWith(`${text.slice(startOf(node), endOf(node))} `);
    const call = calls.find(isQuoted) ?? (calls.length === 1 ? calls[0] : undefined);
    if (!call) return undefined;
    const isTight =
      /^(?:object|callee|tag)$/.test(call.key) || types.isBinaryExpression(call.parent?.node, { operator: '**' });
    const edits = isTight
      ? [insert(startOf(call.node), '(await '), insert(endOf(call.node), ')')]
      : [insert(startOf(call.node), 'await ')];
    let inner = call;
    while (inner.parent && !/Function|Method$|^Class\w*Property$|^StaticBlock$/.test(inner.parent.node.type))
      inner = inner.parent;
    const owner = inner.parent?.node;
    if (!owner) return format === 'esm' ? { title: 'Add await', edits } : undefined;
    if (!types.isFunction(owner) || inner.key !== 'body') return undefined;
    if (owner.async) return { title: 'Add await', edits };
    if (owner.generator || ('kind' in owner && owner.kind !== 'method')) return undefined;
    const modifier = 'static' in owner && owner.static ? /^static\s*/.exec(text.slice(startOf(owner)))?.[0] : '';
    const marked = insert(startOf(owner) + (modifier?.length ?? 0), 'async ');
    return { title: 'Add await, and make the function async', edits: [marked, ...edits] };
  }
}
