// How much tracing the search for warnings may do. It counts points, never seconds, so that results repeat.
import type { Program } from '../../solver/index.js';
import type { Span, SsaFunction } from '../../ssa/form.js';
import type { Limit } from '../model.js';
import { placeOf } from '../source.js';
import type { Tracer } from './tracer.js';

const BASE_POINTS = 40_000;
const ATOMS_FOR_EACH_POINT = 8;

export class Allowance {
  readonly limits: Limit[] = [];
  private readonly points: number;

  constructor({ modules }: Program) {
    const atoms = modules.reduce((total, { functions }) => total + (functions[0]?.weight ?? 0), 0);
    this.points = BASE_POINTS + atoms / ATOMS_FOR_EACH_POINT;
  }

  /** Whether a tracer may start another search. The first refusal is noted. */
  permits({ explored }: Tracer, { module }: SsaFunction, use: Span): boolean {
    if (explored < this.points) return true;
    const reason = 'the budget for tracing values is spent, so some warnings from here on may be missing';
    if (this.limits.length === 0) this.limits.push({ ...placeOf(module, use), reason });
    return false;
  }
}
