// `try`, `catch` and `finally`. A `finally` block is lowered once for each way out, so that each keeps its own versions.
import type * as t from '@babel/types';
import { Label } from './builder.js';
import type { Span } from '../form.js';
import type { Lowering } from './lowering.js';
import { lowerPattern } from './patterns.js';
import { lowerBlock } from './statements.js';
import { at } from '../syntax.js';
import { inSharedScope } from './variables.js';

/** Runs the `finally` blocks between here and the enclosing statement at `depth`, and then `leave`, which ends the block. */
export function leaveEnclosing(l: Lowering, depth: number, leave: () => void): void {
  const { enclosing, scope, handler } = l;
  for (let index = enclosing.length - 1; index >= depth; index--) {
    const item = enclosing[index];
    if (item.kind !== 'finally') continue;
    l.enclosing = enclosing.slice(0, index);
    l.scope = item.scope;
    l.handler = item.handler;
    item.run();
  }
  leave();
  l.enclosing = enclosing;
  l.scope = scope;
  l.handler = handler;
}

/** Lowers `body` so that its exceptions go to `onException`, and goes on where either ends. */
function withHandler(l: Lowering, span: Span, body: () => void, onException: () => void): void {
  const outer = l.handler;
  const [handler, done] = [new Label(), new Label()];
  handler.block.isHandler = true;
  l.handler = handler;
  l.split(span);
  l.protect(span);
  body();
  l.handler = outer;
  l.jump(done, span);
  l.bind(handler, span);
  l.protect(span);
  onException();
  l.arrive(done, span);
  l.protect(span);
}

function lowerCatching(l: Lowering, { block, handler }: t.TryStatement): void {
  if (!handler) return lowerBlock(l, block);
  withHandler(
    l,
    at(block),
    () => lowerBlock(l, block),
    () =>
      inSharedScope(l, handler, () => {
        if (handler.param)
          lowerPattern(l, handler.param, l.emit({ kind: 'caught' }, [], at(handler.param)), 'initialize');
        lowerBlock(l, handler.body);
      }),
  );
}

export function lowerTry(l: Lowering, node: t.TryStatement): void {
  const { finalizer } = node;
  if (!finalizer) return lowerCatching(l, node);
  const span = at(finalizer);
  l.code.hasCopies = true;
  const run = (): void => {
    l.split(span);
    l.protect(span);
    lowerBlock(l, finalizer);
  };
  l.enclosing.push({ kind: 'finally', run, scope: l.scope, handler: l.handler });
  withHandler(
    l,
    span,
    () => {
      lowerCatching(l, node);
      l.enclosing.pop();
    },
    () => {
      run();
      l.terminate({ kind: 'throw' }, [], span);
    },
  );
  run();
}
