// Calls Node's harmless functions as their declarations allow, in a temporary folder, and holds what comes back against them.
import { exec, spawn, spawnSync } from 'node:child_process';
import crypto from 'node:crypto';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { createRequire } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import zlib from 'node:zlib';
import t from 'tap';
import { declarations, mismatches } from './support/declared.js';
import { Trial } from './support/generated-calls.js';

const require = createRequire(import.meta.url);
process.removeAllListeners('warning');

const home = process.cwd();
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'softtype-'));
process.chdir(folder);
t.teardown(() => {
  process.chdir(home);
  fs.rmSync(folder, { recursive: true, force: true });
});

let files = 0;
function newFile() {
  const name = `file${files++}`;
  fs.writeFileSync(name, 'text');
  return name;
}

const SAMPLES = {
  path: newFile,
  fd: () => fs.openSync(newFile(), 'r+'),
  mode: () => undefined,
  algorithm: () => 'sha256',
  digest: () => 'sha256',
  Buffer: () => Buffer.from('sample'),
  Uint8Array: () => Buffer.alloc(16),
};
/** The results with `info` are added where a call is seen to set it. */
const SKIPPED_OPTIONS = new Set(['info', 'autoClose', 'emitClose']);

const quiet = (emitter) => emitter.on('error', () => {});
const sink = { write: (chunk, encoding, done) => done(), read() {} };

/** For each module, the functions that are harmless with any of the samples. */
const MODULES = {
  buffer: /./,
  crypto:
    /^(?:createH|createSecretKey|get(?:Ciphers|CipherInfo|Curves|Fips|Hashes)|hash|hkdf|pbkdf2|random|timingSafe)/,
  fs: /^(?:access|exists|[fl]?stat|mkdtemp|open(?:Sync)?$|read|realpath|write|append|create)/,
  'fs/promises': /^(?:access|l?stat|mkdtemp|read|realpath|write|append)/,
  net: /^(?:isIP|getDefault|createServer)/,
  os: /^(?!set)/,
  path: /./,
  querystring: /./,
  'timers/promises': /^set(?:Timeout|Immediate)/,
  url: /./,
  util: /^(?:format|inspect|getSystem|parse|strip|style|toUSV|isDeep)/,
  v8: /^(?:getHeap\w*Statistics|serialize|cachedData)/,
  zlib: /^(?:(?:gzip|gunzip|deflate|inflate)(?:Sync)?|create(?:Gzip|Inflate)|crc32)$/,
};

const STREAM_METHODS = /^(?!on|addL|prepend|remove|emit|off|wrap|_|@@|forEach|toArray|some|every|find|reduce)/;
const INSTANCES = [
  ['NodeJS.Process', () => process, /^(?:cwd|cpuUsage|memoryUsage|uptime|hrtime|resourceUsage|get\w*id|\w+Memory)$/],
  ['Buffer', () => Buffer.from('sample text here'), /^(?!reduce)/],
  ['URL', () => new URL('file:///a?b=c'), /./],
  ['URLSearchParams', () => new URLSearchParams('a=1'), /./],
  ['NodeJS.Timeout', () => setTimeout(() => {}), /^(?!_)/],
  ['node:crypto.Hash', () => crypto.createHash('sha256'), /^(?:copy|update|digest)$/],
  ['node:crypto.KeyObject', () => crypto.createSecretKey('sample'), /./],
  ['node:string_decoder.StringDecoder', () => new StringDecoder(), /./],
  ['node:stream.Readable', () => quiet(new Readable(sink)), STREAM_METHODS],
  ['node:stream.Writable', () => quiet(new Writable(sink)), STREAM_METHODS],
  ['node:stream.Duplex', () => quiet(new Duplex(sink)), STREAM_METHODS],
  ['node:zlib.Gzip', () => quiet(zlib.createGzip()), /^(?:flush|close|reset)$/],
  ['node:net.Socket', () => quiet(new net.Socket()), /^(?:address|set|pause|resume|ref|unref|read$)/],
  ['node:net.Server', () => new net.Server(), /^(?:address|getConnections|close|ref|unref)$/],
  ['node:http.Server', () => new http.Server(), /^(?:address|close|setTimeout)/],
  ['node:http.Agent', () => new http.Agent(), /^destroy$/],
  ['node:http.OutgoingMessage', () => quiet(new http.OutgoingMessage()), /Header/],
  ['node:http.IncomingMessage', () => new http.IncomingMessage(new net.Socket()), /^$/],
  ['node:readline.Interface', () => readline.createInterface(new PassThrough()), /^(?:get|pause|resume|close)/],
  ['AbortController', () => new AbortController(), /./],
  ['Event', () => new Event('sample'), /./],
  ['Response', () => new Response('1'), /./],
];

const check = (trial, id, value, state) => trial.note(mismatches({ kind: 'shape', id }, value, `${id}, ${state}`));

async function finish(t, trial, leastCalls) {
  await sleep(100);
  t.ok(trial.calls >= leastCalls, `${trial.calls} calls came back`);
  t.strictSame([...trial.found], []);
}

t.test('the functions of modules give what they declare', async (t) => {
  const trial = new Trial(SAMPLES, SKIPPED_OPTIONS);
  for (const [name, harmless] of Object.entries(MODULES))
    await trial.callAll(declarations.builtinModule(name).id, () => require(`node:${name}`), harmless);
  await finish(t, trial, 500);
});

t.test('new instances have, and their methods give, what they declare', async (t) => {
  const trial = new Trial(SAMPLES, SKIPPED_OPTIONS);
  for (const [id, make, harmless] of INSTANCES) {
    check(trial, id, make(), 'new');
    await trial.callAll(id, make, harmless);
  }
  await finish(t, trial, 300);
});

t.test('both ends of a request on the loopback interface are as declared', async (t) => {
  const trial = new Trial();
  const watch = (id, emitter) => {
    check(trial, id, emitter, 'at first');
    return trial.listen(emitter, id).on('close', () => check(trial, id, emitter, 'closed'));
  };
  const server = watch('node:http.Server', http.createServer()).on('request', (request, response) => {
    watch('node:net.Socket', request.socket);
    watch('node:http.IncomingMessage', request);
    watch('node:http.ServerResponse', response).end('text');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = { host: '127.0.0.1', port: server.address().port };
  const [response] = await once(watch('node:http.ClientRequest', http.get(address)), 'response');
  await once(watch('node:http.IncomingMessage', response), 'close');
  await once(watch('node:net.Socket', net.connect(address)).end(), 'close');
  await once(server.close(), 'close');
  const socket = watch('node:dgram.Socket', dgram.createSocket('udp4'));
  await once(socket.close(), 'close');
  await finish(t, trial, 0);
});

t.test('child processes and file streams are as declared, also when they fail', async (t) => {
  const trial = new Trial(SAMPLES, SKIPPED_OPTIONS);
  const ended = (id, emitter) => {
    check(trial, id, emitter, 'at first');
    trial.listen(quiet(emitter), id);
    return new Promise((resolve) => emitter.on('close', () => resolve(check(trial, id, emitter, 'closed'))));
  };
  const missing = path.join(folder, 'missing');
  const children = [
    spawn(process.execPath, ['-v']),
    spawn(missing),
    spawn(missing, { stdio: 'ignore' }),
    exec('exit 3', () => {}),
  ];
  await Promise.all([
    ...children.map((child) => ended('node:child_process.ChildProcess', child)),
    ended('node:fs.ReadStream', fs.createReadStream(newFile()).resume()),
    ended('node:fs.ReadStream', fs.createReadStream(missing)),
    ended('node:fs.ReadStream', fs.createReadStream('', { fd: SAMPLES.fd() }).resume()),
    ended('node:fs.WriteStream', fs.createWriteStream('', { fd: SAMPLES.fd() }).end('text')),
  ]);
  check(trial, 'node:child_process.SpawnSyncReturns', spawnSync(missing), 'missing');
  const [entry] = fs.readdirSync('.', { withFileTypes: true });
  check(trial, 'node:fs.Dirent', entry, 'listed');
  const handle = await fs.promises.open(newFile(), 'r+');
  await trial.callAll('node:fs/promises.FileHandle', () => handle, /^(?:readv?|readFile|writev?|stat|sync)$/);
  await handle.close();
  await finish(t, trial, 0);
});
