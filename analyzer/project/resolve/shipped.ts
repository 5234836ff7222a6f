// Declarations that come with softtype, for packages that call an application's code, have none of their own, and are too large for a summary.
import path from 'node:path';
import { load } from '../load.js';

/** Each has its package in `@types` among softtype's dependencies. A library's must be of the major version that is installed. */
const SHIPPED = new Map<string, number | 'any'>([
  ['express', 'any'],
  ['koa', 'any'],
  ['react', 'any'],
  ['async', 3],
  ['bluebird', 3],
  ['lodash', 4],
  ['underscore', 1],
]);

/** `installedVersion` is asked only for a package that is listed. A project's own `@types` go first. */
export function shippedDeclarations(specifier: string, installedVersion: () => unknown): string | undefined {
  const major = SHIPPED.get(specifier);
  if (major !== 'any' && (!major || parseInt(String(installedVersion())) !== major)) return undefined;
  return path.join(path.dirname(load.resolve(`@types/${specifier}/package.json`)), 'index.d.ts');
}
