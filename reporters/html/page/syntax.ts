// The colours of the syntax.
import jsTokens from 'js-tokens';
import type { Range } from '../../../analyzer/project/model.js';

/** The classes of style.css. The first is for all other text. */
export const STYLES = ['', 'keyword', 'string', 'literal', 'comment'] as const;

const KEYWORD =
  /^(?:async|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|export|extends|finally|for|function|if|import|in|instanceof|let|new|of|return|static|super|switch|this|throw|try|typeof|var|void|while|with|yield)$/;

function styleOf(type: string, value: string, isMember: boolean): (typeof STYLES)[number] {
  if (type.endsWith('Comment')) return 'comment';
  if (/String|Template|RegularExpression/.test(type)) return 'string';
  if (type === 'NumericLiteral') return 'literal';
  if (type !== 'IdentifierName' || isMember) return '';
  return KEYWORD.test(value) ? 'keyword' : /^(?:true|false|null|undefined)$/.test(value) ? 'literal' : '';
}

/** For each character, an index in `STYLES`. Only the `scripts` of the text are code. */
export function stylesOf(text: string, scripts: readonly Range[]): Uint8Array {
  const styles = new Uint8Array(text.length);
  for (const [start, end] of scripts) {
    let offset = start;
    let isMember = false;
    for (const { type, value } of jsTokens(text.slice(start, end), { jsx: true })) {
      styles.fill(STYLES.indexOf(styleOf(type, value, isMember)), offset, (offset += value.length));
      isMember = value === '.' || value === '?.';
    }
  }
  return styles;
}
