// Declarations that come with softtype, for the frameworks that call an application's code and have none of their own.
import path from 'node:path';
import { load } from '../load.js';

/** Each has its package in `@types` among softtype's dependencies. */
const SHIPPED = new Set(['express', 'koa', 'react']);

/** A project's own `@types` go first. */
export function shippedDeclarations(specifier: string): string | undefined {
  if (!SHIPPED.has(specifier)) return undefined;
  return path.join(path.dirname(load.resolve(`@types/${specifier}/package.json`)), 'index.d.ts');
}
