// Declaration maps, which lead "go to definition" from a declared name to the JavaScript.
import path from 'node:path';
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { ts } from 'ts-morph';
import type { SourceFile } from '../../../analyzer/project/model.js';
import { lineAt, lineStarts } from '../../../analyzer/project/source/lines.js';
import type { ModuleType } from '../../../analyzer/types/read/module-type.js';
import { descendants } from '../source/nodes.js';

interface Definition {
  /** The words of its name, as `Cart` and `add`. */
  words: string[];
  file: SourceFile;
  offset: number;
}

const isMapped = (node: ts.Node): node is ts.NamedDeclaration & { name: ts.Node } =>
  (ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isPropertySignature(node) ||
    ts.isPropertyDeclaration(node)) &&
  node.name !== undefined;

export class DeclarationMaps {
  /** By the last word of their names. */
  private readonly definitions = new Map<string, Definition[]>();

  constructor(modules: readonly ModuleType[], files: readonly SourceFile[]) {
    const byName = new Map(files.map((file) => [file.name, file]));
    for (const { file, definitions = [] } of modules) {
      for (const { name, offset } of definitions) {
        const words = name.split('.');
        const known = this.definitions.get(words.at(-1)!) ?? [];
        this.definitions.set(words.at(-1)!, known);
        known.push({ words, file: byName.get(file)!, offset });
      }
    }
  }

  /** The map for a declaration file that is written to `target`. A name that is not found leads to the top of `source`. */
  mapOf(text: string, target: string, source: SourceFile): string {
    const tree = ts.createSourceFile(target, text, ts.ScriptTarget.Latest, true);
    const sources = [source];
    const lines: SourceMapSegment[][] = tree.getLineStarts().map(() => []);
    for (const node of descendants(tree).filter(isMapped)) {
      const owner = ts.getNameOfDeclaration(node.parent as ts.Declaration)?.getText() ?? '';
      const { file, offset } = this.find(node.name.getText(), owner, source) ?? { file: source, offset: 0 };
      if (!sources.includes(file)) sources.push(file);
      const { line, character } = tree.getLineAndCharacterOfPosition(node.name.getStart());
      const row = lineAt(file, offset) - 1;
      lines[line].push([character, sources.indexOf(file), row, offset - lineStarts(file)[row]]);
    }
    return `${JSON.stringify({
      version: 3,
      file: path.basename(target),
      sources: sources.map((file) => path.relative(path.dirname(target), file.path).replaceAll(path.sep, '/')),
      names: [],
      mappings: encode(lines.map((segments) => segments.sort((a, b) => a[0] - b[0]))),
    })}\n`;
  }

  private find(name: string, owner: string, source: SourceFile): Definition | undefined {
    const rank = ({ words, file }: Definition): number => 2 * Number(words.includes(owner)) + Number(file === source);
    return this.definitions.get(name)?.reduce((best, next) => (rank(next) > rank(best) ? next : best));
  }
}
