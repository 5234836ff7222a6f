// Holds the claims of the analysis against runs of the tests in a checkout of tc39/test262.
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { analyze } from '../../dist/analyzer/index.js';
import { compare } from '../oracle/compare.js';
import { inScratch, observeScript, runScript } from '../oracle/run.js';
import { proofsOf } from './proofs.js';
import { Random } from './random.js';
import { scriptOf } from './test262-scripts.js';

const AREAS = ['language', 'built-ins'];
/** In milliseconds. A few tests go through every code point. */
const TIME_LIMIT = 300;

/** The tests whose names match, in an order that the seed decides. */
function drawTests(checkout, seed, pattern) {
  const names = AREAS.flatMap((area) => {
    const folder = path.join(checkout, 'test', area);
    if (!fs.existsSync(folder)) throw new Error(`${checkout} is no checkout of test262: it has no test/${area}`);
    return fs.readdirSync(folder, { recursive: true }).map((name) => `${area}/${name.replaceAll(path.sep, '/')}`);
  })
    .filter((name) => name.endsWith('.js') && !name.includes('_FIXTURE') && pattern.test(name))
    .sort();
  const random = new Random(seed);
  for (let index = names.length - 1; index > 0; index--) {
    const other = random.between(0, index);
    [names[index], names[other]] = [names[other], names[index]];
  }
  return names;
}

/** Undefined for a script that does not parse, or does not end in time. */
function attempt(run) {
  try {
    return run({ timeout: TIME_LIMIT, keepsText: true });
  } catch {
    return undefined;
  }
}

function wrongClaims(text, probes, folder, withContract) {
  fs.writeFileSync(path.join(folder, 'main.js'), text);
  try {
    const analysis = (withContract ? analyze : proofsOf)({ cwd: folder, paths: ['main.js'], env: 'node' });
    return compare(analysis, probes).wrong.map(
      ({ claim, line, range }) => `line ${line}, ${text.slice(...range).split('\n')[0]}: ${claim}`,
    );
  } catch (error) {
    return [`crash: ${error.stack}`];
  }
}

/**
 * Draws tests until `count` have passed in this engine, and saves in `out` each that contradicts a claim. A test that
 * fails, for want of a newer feature, is a run like any other, so it is judged as well.
 */
export async function holdAgainstTest262(checkout, { seed, count, only, out, withContract }) {
  const totals = { passed: 0, failed: 0, wrong: 0 };
  for (const name of drawTests(checkout, seed, new RegExp(only))) {
    if (totals.passed === count) break;
    // A realm with a rejected promise stays in memory until the event loop has had a turn.
    await setImmediate();
    const text = scriptOf(checkout, name);
    const observed = text && attempt((options) => observeScript('main.js', text, options));
    if (!observed) continue;
    totals[/^uncaught|AsyncTestFailure/m.test(observed.output) ? 'failed' : 'passed']++;
    const wrong = inScratch((folder) => wrongClaims(text, observed.probes, folder, withContract));
    // Where the probes change what a test does, their run says nothing of the test itself.
    if (wrong.length === 0 || attempt((options) => runScript(text, options)) !== observed.output) continue;
    totals.wrong++;
    fs.mkdirSync(out, { recursive: true });
    fs.writeFileSync(path.join(out, name.replaceAll('/', '-')), text);
    console.log(`${name}: ${wrong.length} wrong, such as ${wrong.at(-1)}`);
  }
  console.log(`${totals.passed} tests passed and ${totals.failed} failed. ${totals.wrong} contradicted a claim.`);
  return totals.wrong === 0;
}
