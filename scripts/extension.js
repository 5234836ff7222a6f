// `npm run extension`: packs the VS Code extension into softtype.vsix.
import { spawnSync } from 'node:child_process';
import { build } from 'esbuild';

const cwd = 'editors/vscode';

await build({
  entryPoints: [`${cwd}/extension.ts`],
  outdir: `${cwd}/dist`,
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  logLevel: 'warning',
});

// The packer is large and seldom needed, so it is no dependency.
const pack = 'npx --yes @vscode/vsce@3 package --no-dependencies --allow-missing-repository --skip-license';
process.exitCode = spawnSync(`${pack} --out ../../softtype.vsix`, { cwd, shell: true, stdio: 'inherit' }).status ?? 1;
