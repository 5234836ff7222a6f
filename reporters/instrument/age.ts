// Whether a project is meant for engines that are older than the code that is inserted.
import fs from 'node:fs';
import path from 'node:path';
import type * as T from '@babel/types';
import { contains } from '../rewrite/syntax.js';

/** The first release of Node that has `??` and `?.`. */
const FIRST_NODE = 14;

const LATER_SYNTAX =
  /^(?:Arrow|Class|Template|Spread|Rest|ForOf|Import|Export|Optional|Await|Yield|(?:Object|Array|Assignment)Pattern)/;

export const isEs5 = (program: T.Program): boolean =>
  !contains(
    program,
    (node) => LATER_SYNTAX.test(node.type) || (node.type === 'VariableDeclaration' && node.kind !== 'var'),
  );

function nodeRangeIn(folder: string): string | undefined {
  try {
    const { engines } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) as {
      engines?: { node?: unknown };
    };
    return typeof engines?.node === 'string' ? engines.node : undefined;
  } catch {
    return undefined;
  }
}

/** `allEs5` says that no changed file has any later syntax. */
export function ageNotice(folder: string, allEs5: boolean): string | undefined {
  const range = nodeRangeIn(folder);
  const oldest = Math.min(...(range?.split('||') ?? []).map((part) => Number(/\d+/.exec(part)?.[0] ?? Infinity)));
  const needs = `The inserted code needs ES2020, as in Node ${FIRST_NODE}`;
  if (oldest < FIRST_NODE) return `${needs}, but the engines of package.json allow Node ${range}.`;
  return allEs5 && oldest === Infinity ? `${needs}, but these files are written in ES5.` : undefined;
}
