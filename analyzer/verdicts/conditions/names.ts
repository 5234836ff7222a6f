// What the names in a stated condition stand for.
import type { SsaFunction } from '../../ssa/form.js';
import { declarationsIn, encloses } from '../source.js';
import { classesIn } from './tags.js';

/** The parameter that has the name, or whose pattern binds it. */
export function parameterIndex(code: SsaFunction, name: string): number {
  const declarations = declarationsIn(code, name);
  return code.parameters.findIndex((parameter) =>
    parameter.name === undefined ? declarations.some((span) => encloses(parameter, span)) : parameter.name === name,
  );
}

export function declares(code: SsaFunction, name: string): boolean {
  const isNamed = (inner: SsaFunction): boolean =>
    inner.parent === code && inner.name === name && (inner.kind === 'function' || inner.kind === 'constructor');
  return declarationsIn(code, name).length > 0 || code.module.functions.some(isNamed);
}

/** Whether the name may be the program's own in a function, and so no global. */
export function isInScope(code: SsaFunction | undefined, name: string): boolean {
  if (!code) return false;
  const { imports, file } = code.module;
  if (declares(code, name)) return true;
  return code.parent
    ? isInScope(code.parent, name)
    : imports.some(({ start, end }) => file.text.slice(start, end).split(/\s+/).at(-1) === name);
}

/** Whether a class round the function uses a private name, given with its `#`. */
export function hasPrivateName(code: SsaFunction, name: string): boolean {
  const { functions } = code.module;
  const classes = functions.flatMap(classesIn);
  const usesName = (other: SsaFunction): boolean =>
    other.code.some(({ op }) => 'name' in op && typeof op.name === 'symbol' && op.name.description === name);
  return functions
    .filter(usesName)
    .some((user) => classes.filter((it) => encloses(it, user)).every((it) => encloses(it, code)));
}
