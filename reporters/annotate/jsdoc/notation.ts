// Types as JSDoc comments. Only a cast adds anything else: its parentheses.
import { ts } from 'ts-morph';
import { specifierOf } from '../source/classes.js';
import { type Cast, commentsOf, preambleEnd, separatorBefore, shorthandKey, startWithCast } from '../source/nodes.js';
import type { Definition, FunctionNote, Notation } from '../source/notation.js';
import type { Unit, Compilation } from '../source/compilation.js';
import { addTags, blockLines, inComment } from './blocks.js';
import { skipTrivia } from '../../rewrite/syntax.js';

function typedefLines({ name, typeParameters, body }: Definition): string[] {
  const templates = typeParameters.map((variable) => `@template ${variable}`);
  const text = `@typedef {${body.join('\n')}} ${name}`;
  return blockLines([...templates, ...inComment(text).split('\n')]);
}

export class JSDocNotation implements Notation {
  readonly form = 'jsdoc';

  constructor(private readonly compilation: Compilation) {}

  annotateFunction(
    fn: ts.FunctionLikeDeclaration,
    { typeParameters = [], receiver, parameters = [], returns }: FunctionNote,
  ): void {
    const draft = this.compilation.draftOf(fn);
    const tags = typeParameters.map(({ name, bound }) => `@template ${bound ? `{${bound}} ` : ''}${name}`);
    if (receiver) tags.push(`@this {${receiver}}`);
    for (const { node, type, optional } of parameters) {
      const [tag] = ts.getJSDocParameterTags(node);
      if (tag && !tag.typeExpression) {
        const start = tag.name.getStart() - (tag.isBracketed ? 1 : 0);
        draft.insert(start, `{${inComment(type)}} `);
        if (optional && !tag.isBracketed) draft.wrap(start, tag.name.end, '[', ']');
      } else if (ts.isIdentifier(node.name)) {
        tags.push(`@param {${type}} ${optional ? `[${node.name.text}]` : node.name.text}`);
      } else draft.insert(node.getStart(), `/** @type {${inComment(type)}} */ `);
    }
    const described = ts.getJSDocReturnTag(fn);
    if (returns && described) draft.insert(described.tagName.end, ` {${inComment(returns)}}`);
    else if (returns) tags.push(`@returns {${returns}}`);
    addTags(draft, fn, tags);
  }

  annotateDeclaration(declaration: ts.Node, type: string): void {
    addTags(this.compilation.draftOf(declaration), declaration, [`@type {${type}}`]);
  }

  makeOptional(parameter: ts.ParameterDeclaration): void {
    const [tag] = ts.getJSDocParameterTags(parameter);
    if (tag) this.compilation.draftOf(parameter).wrap(tag.name.getStart(), tag.name.end, '[', ']');
  }

  cast(node: ts.Expression, type: string): void {
    const draft = this.compilation.draftOf(node);
    const comment = `/** @type {${inComment(type)}} */ `;
    draft.wrap(startWithCast(node), node.end, `${separatorBefore(node)}${shorthandKey(node)}${comment}(`, ')');
  }

  instantiate(node: ts.ExpressionWithTypeArguments | ts.CallExpression, types: readonly string[]): void {
    if (!ts.isCallExpression(node))
      addTags(this.compilation.draftOf(node), node.parent.parent, [
        `@extends {${node.getText()}<${types.join(', ')}>}`,
      ]);
    else if (node.arguments.length > 0) this.cast(node.arguments[0], types[0]);
  }

  removeCast(cast: Cast): void {
    const draft = this.compilation.draftOf(cast);
    const start = cast.getStart();
    draft.replace(commentsOf(cast).at(-1)?.getStart() ?? start, start + 1, '');
    draft.replace(cast.end - 1, cast.end, '');
  }

  declare(unit: Unit, imports: ReadonlyMap<Unit, string[]>, definitions: Definition[]): void {
    const lines = [...imports].map(
      ([home, names]) => `/** @import { ${names.toSorted().join(', ')} } from ${inComment(specifierOf(unit, home))} */`,
    );
    const paragraphs = [...(lines.length > 0 ? [lines] : []), ...definitions.map(typedefLines)];
    const start = preambleEnd(this.compilation.fileOf(unit));
    // The compiler reads a comment on the first line twice if a parenthesis follows.
    const isReadTwice = start === 0 && unit.draft.text[skipTrivia(unit.draft.text, 0)] === '(';
    unit.draft.insertParagraphs(start, isReadTwice ? [[], ...paragraphs] : paragraphs);
  }
}
