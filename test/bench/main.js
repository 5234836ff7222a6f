// `npm run bench -- [MEASURE...] [--only A,B]`. docs/benchmarks.md gives the method.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { combine, printRow } from './figures.js';
import { bugs } from './measures/bugs.js';
import { checks } from './measures/checks.js';
import { jsdoc, migration } from './measures/migration.js';
import { open, proofs } from './measures/proofs.js';
import { signatures } from './measures/signatures.js';
import { growth, speed } from './measures/speed.js';
import { layOut, namesIn } from './subjects.js';

/**
 * A measure has the `section` of its subjects, a function `measure` that gives a row of figures for each tool, and the
 * `totals` that combine the rows. With `together`, it gets all the subjects at once.
 */
const MEASURES = { proofs, open, bugs, signatures, migration, jsdoc, checks, speed, growth };

function refuse(problem) {
  console.error(`${problem}\nUsage: npm run bench -- [${Object.keys(MEASURES).join('|')}]... [--only A,B]`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: { only: { type: 'string' } } });
  } catch (error) {
    return refuse(error.message);
  }
}

function run({ section, together, measure, totals }, names) {
  const rowsByTool = new Map();
  let failures = 0;
  for (const name of together ? ['together'] : names) {
    try {
      const rows = measure(together ? names.map((one) => layOut(section, one)) : layOut(section, name));
      for (const [tool, row] of Object.entries(rows)) {
        printRow(name, tool, row);
        rowsByTool.set(tool, [...(rowsByTool.get(tool) ?? []), row]);
      }
    } catch (error) {
      console.log(`${name} FAILED: ${error.message}`);
      failures++;
    }
  }
  if (!together)
    for (const [tool, rows] of rowsByTool)
      printRow(`ALL ${rows.length} of ${names.length}`, tool, combine(rows, totals));
  if (failures > 0) process.exitCode = 1;
}

const { values, positionals } = readArguments();
const only = values.only?.split(',');
const chosen = positionals.length > 0 ? positionals : Object.keys(MEASURES);
for (const name of chosen) if (!Object.hasOwn(MEASURES, name)) refuse(`There is no measure ${name}.`);
const known = new Set(chosen.flatMap((name) => namesIn(MEASURES[name].section)));
for (const name of only ?? []) if (!known.has(name)) refuse(`${name} is none of ${[...known].join(', ')}.`);

const memory = Math.round(os.totalmem() / 2 ** 30);
console.log(`${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${memory} GB, Node ${process.version}`);
for (const name of chosen) {
  const names = namesIn(MEASURES[name].section).filter((subject) => only?.includes(subject) ?? true);
  if (names.length === 0) continue;
  console.log(`\n${name}`);
  run(MEASURES[name], names);
}
