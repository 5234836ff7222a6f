// The type of a JSX element, which the analysis knows only as something that a library makes.
import type { Program } from '../../solver/index.js';
import type { Instruction } from '../../ssa/form.js';
import { UNKNOWN } from '../algebra/build.js';
import type { DeclaredTypes } from '../algebra/from-declared.js';
import { asObject } from '../algebra/graph.js';
import type { Type } from '../algebra/model.js';

export const isJsxElement = ({ root: { op } }: Instruction): boolean =>
  op.kind === 'unknown' && op.element !== undefined;

/** A library for JSX exports `createElement`, whose last overload is the most general. */
export function jsxElementType(program: Program, declared: DeclaredTypes): Type {
  for (const module of program.modules) {
    for (const { specifier } of module.requests) {
      const resolution = program.resolve(module, specifier);
      const factory = resolution?.kind === 'declared' && declared.exportOf(resolution, 'createElement');
      if (!factory) continue;
      const signatures = asObject(factory.kind === 'reference' ? declared.structureOf(factory) : factory)?.calls;
      const result = signatures?.at(-1)?.returns;
      if (result?.kind === 'reference') return declared.instance(result.id);
    }
  }
  return UNKNOWN;
}
