import type { Node } from '@babel/types';
import type { SilentSite, Site } from '../../analyzer/verdicts/model.js';
import { endOf, startOf } from '../rewrite/syntax.js';

export type Check = Site | SilentSite;
export type CheckKind = Check['kind'];

/** The checks that one file needs. Each gets its number, from 1, when the rewriter finds its place. */
export class Checks {
  readonly placed: Check[] = [];
  private readonly waiting = new Map<string, Check>();
  private readonly starts = new Set<number>();

  constructor(needed: readonly Check[]) {
    for (const check of needed) {
      this.waiting.set(`${check.kind} ${check.range}`, check);
      this.starts.add(check.range[0]);
    }
  }

  has(kind: CheckKind, operand: Node): boolean {
    return this.starts.has(startOf(operand)) && this.waiting.has(keyOf(kind, operand));
  }

  /** The number of the check that an operand needs, or 0. */
  take(kind: CheckKind, operand: Node): number {
    if (!this.has(kind, operand)) return 0;
    const key = keyOf(kind, operand);
    this.placed.push(this.waiting.get(key)!);
    this.waiting.delete(key);
    return this.placed.length;
  }

  /** Those for which the syntax has no room. The language still makes them, with its own message. */
  unplaced(): Check[] {
    return [...this.waiting.values()];
  }
}

function keyOf(kind: CheckKind, operand: Node): string {
  return `${kind} ${startOf(operand)},${endOf(operand)}`;
}
