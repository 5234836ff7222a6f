// `npm run bench -- [MEASURE...] [--only A,B] [--part open|held-out] [--no-peer]`. docs/benchmarks.md gives the method.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { combine, printRow } from './figures.js';
import { bugs } from './measures/bugs.js';
import { checks } from './measures/checks.js';
import { history } from './measures/history.js';
import { jsdoc, migration } from './measures/migration.js';
import { open, proofs } from './measures/proofs.js';
import { signatures } from './measures/signatures.js';
import { apps, growth, speed } from './measures/speed.js';
import { layOut, namesIn } from './subjects.js';

/**
 * A measure has the `section` of its subjects, a function `measure` that gives a row of figures for each tool, and the
 * `totals` that combine the rows. With `together`, it gets all the subjects at once. One whose subjects are not in
 * subjects.json has, in place of `section`, the functions `names` to list them and `subject` to give one.
 */
const MEASURES = { proofs, open, bugs, history, signatures, migration, jsdoc, checks, speed, apps, growth };
const OPTIONS = { only: { type: 'string' }, part: { type: 'string' }, 'no-peer': { type: 'boolean' } };
const PARTS = ['open', 'held-out'];

function refuse(problem) {
  const flags = `[--only A,B] [--part ${PARTS.join('|')}] [--no-peer]`;
  console.error(`${problem}\nUsage: npm run bench -- [${Object.keys(MEASURES).join('|')}]... ${flags}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: OPTIONS });
  } catch (error) {
    return refuse(error.message);
  }
}

const namesOf = ({ section, names }, options) => names?.(options) ?? namesIn(section);

function run({ section, subject = (name) => layOut(section, name), together, measure, totals }, names, options) {
  const rowsByTool = new Map();
  let failures = 0;
  for (const name of together ? ['together'] : names) {
    try {
      const rows = measure(together ? names.map((one) => subject(one)) : subject(name), options);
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
if (values.part !== undefined && !PARTS.includes(values.part)) refuse(`There is no part ${values.part}.`);
if ((values.part || values['no-peer']) && chosen.some((name) => name !== 'history'))
  refuse('--part and --no-peer are for history alone.');
const known = new Set(chosen.flatMap((name) => namesOf(MEASURES[name], values)));
for (const name of only ?? []) if (!known.has(name)) refuse(`${name} is none of ${[...known].join(', ')}.`);

const memory = Math.round(os.totalmem() / 2 ** 30);
console.log(`${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${memory} GB, Node ${process.version}`);
for (const name of chosen) {
  const names = namesOf(MEASURES[name], values).filter((subject) => only?.includes(subject) ?? true);
  if (names.length === 0) continue;
  console.log(`\n${name}`);
  run(MEASURES[name], names, values);
}
