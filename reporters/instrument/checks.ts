// The checks that a file needs, and their numbers.
import type { Node } from '@babel/types';
import type { BoundaryCheck, ConditionCheck, SilentSite, Site } from '../../analyzer/verdicts/model.js';
import { endOf, startOf } from '../rewrite/syntax.js';

type OperandCheck = Site | SilentSite;
export type OperandKind = OperandCheck['kind'];

/** A call, a function or a parameter can have several of these. */
type WholeCheck = ConditionCheck | BoundaryCheck;

export type Check = OperandCheck | WholeCheck;

export interface Numbered<C extends Check> {
  id: number;
  check: C;
}

/** The checks that one file needs. Each gets its number, from 1, when the rewriter finds its place. */
export class Checks {
  readonly placed: Check[] = [];
  private readonly waiting = new Map<string, Check[]>();
  private readonly starts = new Set<number>();

  constructor(needed: readonly Check[]) {
    for (const check of needed) {
      const key = `${check.kind} ${check.range}`;
      const others = 'description' in check ? this.waiting.get(key) : undefined;
      this.waiting.set(key, [...(others ?? []), check]);
      this.starts.add(check.range[0]);
    }
  }

  has(kind: Check['kind'], operand: Node): boolean {
    return this.starts.has(startOf(operand)) && this.waiting.has(keyOf(kind, operand));
  }

  /** The number of the check that an operand needs, or 0. */
  take(kind: OperandKind, operand: Node): number {
    return this.has(kind, operand) ? this.number(keyOf(kind, operand))[0].id : 0;
  }

  takeAll<K extends WholeCheck['kind']>(node: Node, kind: K): Numbered<WholeCheck & { kind: K }>[] {
    return this.starts.has(startOf(node))
      ? (this.number(keyOf(kind, node)) as Numbered<WholeCheck & { kind: K }>[])
      : [];
  }

  private number(key: string): Numbered<Check>[] {
    const checks = this.waiting.get(key) ?? [];
    this.waiting.delete(key);
    return checks.map((check) => ({ id: this.placed.push(check), check }));
  }

  /** Those for which the syntax has no room. The language still makes them, with its own message. */
  unplaced(): Check[] {
    return [...this.waiting.values()].flat();
  }
}

function keyOf(kind: Check['kind'], operand: Node): string {
  return `${kind} ${startOf(operand)},${endOf(operand)}`;
}
