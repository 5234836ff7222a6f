// Checks on the arguments of a public function. They only look at a value, and never replace it.
import type * as T from '@babel/types';
import type { ValueKind } from '../../analyzer/verdicts/model.js';
import { type Editor, verbatim } from './editor.js';
import { literal } from './runtime.js';

function testFor(kind: ValueKind, name: string): string {
  if (kind === 'undefined' || kind === 'null') return `${name} === ${kind === 'null' ? 'null' : 'void 0'}`;
  return kind === 'array' ? `$$lib().isArray(${name})` : `typeof ${name} === '${kind}'`;
}

const PRIMITIVES: ValueKind[] = ['undefined', 'null', 'boolean', 'number', 'string', 'bigint', 'symbol'];

/** Whatever admits an object admits arrays and functions too, so that test is written the other way round. */
function testOf(kinds: readonly ValueKind[], name: string): string {
  const anyOf = (some: readonly ValueKind[]): string => some.map((kind) => testFor(kind, name)).join(' || ');
  return kinds.includes('object') ? `!(${anyOf(PRIMITIVES.filter((kind) => !kinds.includes(kind)))})` : anyOf(kinds);
}

/** The statements that must start the function's body. */
export function boundaryChecksOf(editor: Editor, { params }: T.Function): string {
  return params
    .flatMap((param) => editor.checks.takeAll(param, 'boundary'))
    .map(({ id, check: { parameter, member, kinds } }) => {
      const name = verbatim(parameter);
      if (member !== undefined)
        return `$$member(${id}, ${name}, ${verbatim(literal(member))}, ($$value) => ${testOf(kinds, '$$value')}); `;
      return `${editor.options.profile ? `$$ran(${id}); ` : ''}${testOf(kinds, name)} || $$reject(${id}, ${name}); `;
    })
    .join('');
}
