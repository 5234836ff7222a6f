import { createRequire } from 'node:module';

/** Loads a library at the moment of need. For CommonJS this is also quicker than `import`, which scans the source first. */
export const load = createRequire(import.meta.url);

export const VERSION = (load('../../../package.json') as { version: string }).version;
