// The working thread's entry. It runs the two largest files from their bytecode, which the first analysis saves.
import crypto = require('node:crypto');
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');
import vm = require('node:vm');

/** The compiler checks that bytecode is of its own version and flags, but not that it is of this source. */
function stampOf(file: string): Buffer {
  const { size, ctimeMs } = fs.statSync(file);
  return Buffer.from(`${size} ${ctimeMs}\n`);
}

/** Nor does it check that bytecode is whole, and it crashes on some that is not. */
const checksumOf = (bytecode: Buffer): Buffer => crypto.createHash('sha256').update(bytecode).digest();

const CHECKSUM_BYTES = 32;

function readBytecode(store: string, stamp: Buffer): Buffer | undefined {
  try {
    const saved = fs.readFileSync(store);
    const bytecode = saved.subarray(stamp.length + CHECKSUM_BYTES);
    const header = Buffer.concat([stamp, checksumOf(bytecode)]);
    return saved.subarray(0, header.length).equals(header) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Where softtype is installed read-only, nothing is saved and each run compiles what it needs. */
function saveBytecode(store: string, stamp: Buffer, script: vm.Script): void {
  try {
    fs.accessSync(path.dirname(store), fs.constants.W_OK);
    const { sync: write } = require('write-file-atomic') as typeof import('write-file-atomic');
    const bytecode = script.createCachedData();
    write(store, Buffer.concat([stamp, checksumOf(bytecode), bytecode]));
  } catch {
    // The next run tries again.
  }
}

const unsaved: Parameters<typeof saveBytecode>[] = [];

function run(file: string, name: string): unknown {
  const store = path.join(__dirname, `${name}.bytecode`);
  const stamp = stampOf(file);
  const source = Module.wrap(fs.readFileSync(file, 'utf8'));
  const script = new vm.Script(source, { filename: file, cachedData: readBytecode(store, stamp) });
  if (script.cachedDataRejected !== false) unsaved.push([store, stamp, script]);
  const loaded = (require.cache[file] = new Module(file));
  script.runInThisContext()(loaded.exports, Module.createRequire(file), loaded, file, path.dirname(file));
  loaded.loaded = true;
  return loaded.exports;
}

run(require.resolve('@babel/parser'), 'parser');
const main = run(path.join(__dirname, 'bundle.cjs'), 'bundle') as { hasAnalysed: boolean };

// Only the functions that have been called have bytecode, so that of `--help` would be of little use.
process.once('exit', () => {
  if (main.hasAnalysed) for (const entry of unsaved) saveBytecode(...entry);
});
