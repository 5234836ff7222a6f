// npm run fuzz -- [--from SEED] [--count N] [--style typed|free] [--stage engine|rewriters] [--out FOLDER] [--keep N] [--print]
// npm run fuzz -- --test262 CHECKOUT [--seed SEED] [--count N] [--only PATTERN] [--contract] [--out FOLDER]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { inScratch } from '../oracle/run.js';
import { generateFreeProgram } from './generate-free.js';
import { generateProgram } from './generate.js';
import { shrink } from './shrink.js';
import { holdAgainstTest262 } from './test262.js';
import { STAGE_NAMES, trial } from './trial.js';

const { values: flags } = parseArgs({
  options: {
    from: { type: 'string', default: '1' },
    count: { type: 'string', default: '1000' },
    style: { type: 'string', default: 'typed' },
    stage: { type: 'string', multiple: true, default: STAGE_NAMES },
    out: { type: 'string', default: path.join(os.tmpdir(), 'softtype-fuzz') },
    // How many faults of each kind to shrink and save.
    keep: { type: 'string', default: '3' },
    // Show the programs, and run nothing.
    print: { type: 'boolean' },
    test262: { type: 'string' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    // Hold the `contract` verdicts against test262 too, which takes several times as long.
    contract: { type: 'boolean' },
  },
});

const generate = { typed: generateProgram, free: generateFreeProgram }[flags.style];

// Free programs leave promises without handlers, and so does shrinking.
process.on('unhandledRejection', () => {});

function save(seed, program, { stage, kind }, folder) {
  const rewrites = /^(?:instrument|guards|crash)/.test(kind);
  const faultIn = (text) =>
    trial(text, folder, { stages: [stage], timeout: 200, rewrites })?.faults.find((fault) => fault.kind === kind);
  const small = shrink(program, faultIn);
  const file = path.join(flags.out, `${kind.replace(/\W+/g, '-').slice(0, 50)}-${seed}.js`);
  const detail = (faultIn(small)?.detail ?? kind).split('\n').slice(0, 40);
  fs.mkdirSync(flags.out, { recursive: true });
  fs.writeFileSync(file, `${small}\n${detail.map((line) => `// ${line}\n`).join('')}`);
  console.log(`seed ${seed}: ${kind}: ${file}`);
}

async function fuzz(seeds) {
  const totals = { ran: 0, failed: 0, passed: 0, safe: 0 };
  const kinds = new Map();
  for (const seed of seeds) {
    // A realm with a rejected promise stays in memory until the event loop has had a turn.
    await setImmediate();
    const program = generate(seed);
    const result = inScratch((folder) => trial(program, folder, { stages: flags.stage }));
    if (!result) continue;
    totals.ran++;
    totals.passed += result.passed;
    totals.safe += result.safe;
    const [fault] = result.faults;
    if (!fault) continue;
    totals.failed++;
    kinds.set(fault.kind, [...(kinds.get(fault.kind) ?? []), seed]);
    if (kinds.get(fault.kind).length <= Number(flags.keep)) inScratch((folder) => save(seed, program, fault, folder));
  }
  for (const [kind, found] of kinds) console.log(`${found.length} × ${kind} (seeds ${found.slice(0, 5).join(', ')})`);
  console.log(`${totals.ran} of ${seeds.length} programs ran, and ${totals.failed} showed a fault.`);
  if (totals.passed > 0)
    console.log(
      `${((100 * totals.safe) / totals.passed).toFixed(1)}% of the ${totals.passed} sites that always passed were safe.`,
    );
  if (totals.failed > 0) process.exitCode = 1;
}

const seeds = Array.from({ length: Number(flags.count) }, (_, index) => Number(flags.from) + index);
if (flags.test262) {
  const { only, out, contract: withContract } = flags;
  const options = { seed: Number(flags.seed), count: Number(flags.count), only, out, withContract };
  if (!(await holdAgainstTest262(flags.test262, options))) process.exitCode = 1;
} else if (flags.print) for (const seed of seeds) console.log(generate(seed));
else await fuzz(seeds);
