// A hash table on disk, so that a run parses only the declarations that it looks up.
// Layout: the offset of each bucket and of the end (32 bits each), then each bucket as a JSON list of [key, value].
import { closeSync, openSync, readSync } from 'node:fs';
import { builtFile } from '../../project/load.js';
import type { Environment } from '../../project/model.js';
import type { Authority, Declared, DeclaredGlobal, Shape } from './model.js';

interface DigestedShape {
  shape: Shape;
  authority: Authority;
}

/** What a type's name stands for in a dependency's declarations. */
export interface NamedType {
  type: Declared;
  parameters: { name: string; default?: Declared }[];
}

export interface Tables {
  /** By a global path, as `NodeJS.Timeout`, or one below a module, as `node:http.Server`. */
  type: NamedType;
  global: DeclaredGlobal;
  module: Declared;
  shape: DigestedShape;
}

export type Digest = { [Table in keyof Tables]: Map<string, Tables[Table]> };
export type DigestReader = <Table extends keyof Tables>(table: Table, name: string) => Tables[Table] | undefined;

const BUCKETS = 8192;
const HEADER_BYTES = (BUCKETS + 1) * 4;

export function digestPath(environment: Environment): string {
  return builtFile(`analyzer/builtins/declared/${environment}.digest`);
}

function bucketOf(key: string): number {
  let hash = 0;
  for (let index = 0; index < key.length; index++) hash = (Math.imul(hash, 31) + key.charCodeAt(index)) | 0;
  return (hash >>> 0) % BUCKETS;
}

export function encodeDigest(digest: Digest): Buffer {
  const buckets = Array.from({ length: BUCKETS }, (): [string, unknown][] => []);
  for (const [table, entries] of Object.entries(digest)) {
    for (const [name, value] of entries) buckets[bucketOf(`${table} ${name}`)].push([`${table} ${name}`, value]);
  }
  const bodies = buckets.map((bucket) => Buffer.from(JSON.stringify(bucket)));
  const header = Buffer.alloc(HEADER_BYTES);
  let offset = HEADER_BYTES;
  header.writeUInt32LE(offset, 0);
  bodies.forEach((body, index) => header.writeUInt32LE((offset += body.length), (index + 1) * 4));
  return Buffer.concat([header, ...bodies]);
}

function readRange(path: string, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(end - start);
  const file = openSync(path, 'r');
  try {
    readSync(file, bytes, 0, bytes.length, start);
  } finally {
    closeSync(file);
  }
  return bytes;
}

export function openDigest(environment: Environment): DigestReader {
  const path = digestPath(environment);
  let header: Buffer;
  try {
    header = readRange(path, 0, HEADER_BYTES);
  } catch (cause) {
    throw new Error(`${path}: the standard declarations cannot be read; "npm run build" makes them`, { cause });
  }
  const buckets = new Map<number, Map<string, unknown>>();
  return <Table extends keyof Tables>(table: Table, name: string) => {
    const key = `${table} ${name}`;
    const index = bucketOf(key);
    let bucket = buckets.get(index);
    if (!bucket) {
      const bytes = readRange(path, header.readUInt32LE(index * 4), header.readUInt32LE(index * 4 + 4));
      bucket = new Map(JSON.parse(bytes.toString()) as [string, unknown][]);
      buckets.set(index, bucket);
    }
    return bucket.get(key) as Tables[Table] | undefined;
  };
}
