// Makes one script of a test of tc39/test262 and the parts of the harness that it uses.
import fs from 'node:fs';
import path from 'node:path';
import { parseProgram } from '../oracle/probes.js';

const harnesses = new Map();

/** A list in a test's front matter, in either of YAML's notations. */
function listIn(source, key) {
  const [, items = ''] = new RegExp(`^${key}:\\s*(\\[[^\\]]*\\]|(?:- .*\\s*)+)`, 'm').exec(source) ?? [];
  return items.match(/\w[\w.-]*/g) ?? [];
}

const wordsIn = (text) => text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '').match(/[\w$]+/g) ?? [];

/** The name of the function that a statement declares, or adds to `assert`. */
function functionNameOf({ type, id, expression }) {
  if (type === 'FunctionDeclaration') return id.name;
  return expression?.left?.object?.name === 'assert' ? expression.left.property.name : undefined;
}

function statementsOf(file) {
  if (!harnesses.has(file)) {
    const source = fs.readFileSync(file, 'utf8');
    const statements = parseProgram(source).program.body.map((node) => {
      const text = source.slice(node.start, node.end);
      return { name: functionNameOf(node), text, words: wordsIn(text) };
    });
    harnesses.set(file, statements);
  }
  return harnesses.get(file);
}

/** Most of a harness is functions that the test never names, and reading them would take most of the time. */
function usedBy(source, statements) {
  const words = new Set([undefined, ...wordsIn(source)]);
  for (const word of words)
    for (const statement of statements) if (statement.name === word) statement.words.forEach((next) => words.add(next));
  return statements.filter(({ name }) => words.has(name)).map(({ text }) => text);
}

/** Undefined for a module, for a test that must not parse, and for one of `Temporal` in an engine without it. */
export function scriptOf(checkout, name) {
  const source = fs.readFileSync(path.join(checkout, 'test', name), 'utf8');
  const flags = listIn(source, 'flags');
  if (flags.includes('module') || /^\s+phase: (?:parse|resolution)/m.test(source)) return undefined;
  if (listIn(source, 'features').includes('Temporal') && !('Temporal' in globalThis)) return undefined;
  const isAsync = flags.includes('async');
  const includes = ['assert.js', 'sta.js', ...(isAsync ? ['doneprintHandle.js'] : []), ...listIn(source, 'includes')];
  const harness = [...new Set(includes)].flatMap((file) => statementsOf(path.join(checkout, 'harness', file)));
  return [
    flags.includes('onlyStrict') ? '"use strict";' : '',
    isAsync ? 'function print(text) { console.log(text); }' : '',
    ...usedBy(source, harness),
    source,
  ].join('\n');
}
