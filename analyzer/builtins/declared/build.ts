// The build step that writes each environment's digest beside the compiled code, unless nothing has changed.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { digestPath, encodeDigest } from './digest-file.js';
import { digestEnvironment } from './digest.js';

const ENVIRONMENTS = ['node', 'browser'] as const;
const folder = new URL('./', import.meta.url);
const stamp = new URL('digest.stamp', folder);

function fingerprint(): string {
  const { resolve } = createRequire(import.meta.url);
  const code = readdirSync(folder).filter((name) => name.endsWith('.js'));
  const inputs = [resolve('ts-morph/package.json'), resolve('@types/node/package.json')];
  const hash = createHash('sha256').update(process.version);
  for (const input of [...inputs, ...code.sort().map((name) => new URL(name, folder))])
    hash.update(readFileSync(input));
  return hash.digest('hex');
}

const current = fingerprint();
const isComplete = [stamp, ...ENVIRONMENTS.map(digestPath)].every((path) => existsSync(path));
if (!isComplete || readFileSync(stamp, 'utf8') !== current) {
  for (const environment of ENVIRONMENTS) {
    writeFileSync(digestPath(environment), encodeDigest(digestEnvironment(environment)));
  }
  writeFileSync(stamp, current);
}
