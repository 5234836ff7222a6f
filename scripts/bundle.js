// The last step of the build: the command line as one file, which starts sooner than hundreds do, and the HTML report's page.
import { build } from 'esbuild';

await build({
  // The hooks of `softtype run` must be CommonJS, for `--require` and for a hook of `require` to load them.
  entryPoints: {
    'bin/bundle': 'bin/main.ts',
    'hooks/preload': 'reporters/run/hooks/preload.ts',
    'hooks/tools': 'reporters/run/hooks/tools.ts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Turns `import()` of a library into `require`, and puts numeric constants in the place of their names.
  supported: { 'dynamic-import': false },
  minifySyntax: true,
  // Only `load.ts` asks where it is.
  define: { 'import.meta.url': 'loadUrl' },
  banner: {
    js: `'use strict';\nconst loadUrl = require('node:url').pathToFileURL(__dirname + '/../analyzer/project/load.js');`,
  },
  logLevel: 'warning',
});

await build({
  entryPoints: ['reporters/html/page/main.ts', 'reporters/html/page/style.css'],
  outdir: 'dist/reporters/html/bundle',
  bundle: true,
  minify: true,
  logLevel: 'warning',
});
