// Finds softtype's own dependencies and files. No other module asks where it is, so that all can be bundled.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** Loads a library at the moment of need. For CommonJS this is also quicker than `import`, which scans the source first. */
export const load = createRequire(import.meta.url);

/** A file that the build makes, by its path in `dist`. */
export const builtFile = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));

export const VERSION = (load('../../../package.json') as { version: string }).version;
