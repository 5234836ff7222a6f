// A function that cannot be lowered is an unknown value, and the rest of its file is still analysed.
import type * as t from '@babel/types';
import type { Instruction } from '../form.js';
import { closureOf } from './functions.js';
import type { Lowering } from './lowering.js';
import { lookUp, type LoweringFailure, type Scope } from '../scopes/scope.js';
import { at, spanOf } from '../syntax.js';
import { assignName, readName } from './variables.js';

/** Unknown code cannot reach private members, so their class must fail as a whole. */
function seesPrivateNames(from: Scope): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) if (scope.privateNames) return true;
  return false;
}

/** Notes the failure for the next attempt at the file, and gives a value with which this attempt can go on. */
export function noteFailure(l: Lowering, node: t.Function, error: unknown): Instruction {
  if (process.env.SOFTTYPE_DEBUG || error instanceof RangeError || seesPrivateNames(l.scope)) throw error;
  const reason = `this function is unknown after an internal failure (${(error as Error).message})`;
  l.file.failures.set(node, reason);
  return l.emit({ kind: 'unknown', reason }, [], at(node));
}

/** Unknown code gets a closure that reads and writes every outer name that the function does. */
export function lowerFailed(outer: Lowering, node: t.Function, scope: Scope, failure: LoweringFailure): Instruction {
  const { reason, outerNames } = failure;
  const span = at(node);
  const standIn = closureOf(outer, scope, 'arrow', span, (l) => {
    l.code.written = false;
    l.code.module.losses.push({ ...spanOf(node), reason });
    l.code.module.internalFailures.push(reason);
    for (const [name, writes] of outerNames) {
      const value = l.emit({ kind: 'unknown', reason }, [readName(l, name, span, 'typeof')], span);
      const kind = lookUp(scope, name, span.start)?.kind;
      if (writes && kind !== 'const' && kind !== 'import' && kind !== 'self') assignName(l, name, value, span);
    }
  });
  return outer.emit({ kind: 'unknown', reason }, [standIn], span);
}
