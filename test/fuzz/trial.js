// Holds the analysis of one script, and its rewrites, against runs of that script.
import fs from 'node:fs';
import path from 'node:path';
import { analyze } from '../../dist/analyzer/index.js';
import { removeGuards } from '../../dist/reporters/guards/remove.js';
import { instrument } from '../../dist/reporters/instrument/instrument.js';
import { compare } from '../oracle/compare.js';
import { observeScript, runScript } from '../oracle/run.js';
import { sourceFile, unprovenAnalysis } from '../rewrite/made-analysis.js';

/**
 * A stage gives its faults, each `{ kind, detail }`. Faults of one kind are alike enough for shrinking to keep to.
 * `engine` tests the analysis. `rewriters` needs none: it checks every site, and removes every test that went one way.
 */
const STAGES = {
  engine({ text, folder, probes, output, totals, rewrites }) {
    fs.writeFileSync(path.join(folder, 'main.js'), text);
    const analysis = analyze({ cwd: folder, paths: ['main.js'], env: 'node' });
    const { wrong: contradicted, passed, safe } = compare(analysis, probes);
    // The outside code of a free program keeps to no contract.
    const wrong = contradicted.filter(({ claim }) => !(claim.includes('is contract') && text.includes('outside[')));
    Object.assign(totals, { passed, safe });
    const faults = [
      ...wrong.map(({ claim, line, range }) => ({
        kind: claim.replace(/\[.*/, 'missing a kind'),
        detail: `line ${line}, ${text.slice(...range).split('\n')[0]}: ${claim}`,
      })),
      ...analysis.limits
        .filter(({ reason }) => /internal/i.test(reason))
        .map(({ reason }) => ({ kind: reason, detail: reason })),
    ];
    return faults.length > 0 || !rewrites ? faults : rewriteFaults(analysis, analysis, output);
  },

  rewriters({ text, probes, output }) {
    const unproven = unprovenAnalysis([sourceFile('main.js', text)]);
    const guards = probes
      .filter(({ what, seen }) => what === 'guard' && (seen === 1 || seen === 2))
      .map((probe) => ({ ...probe, outcome: probe.seen === 1, removable: true }));
    const passed = new Set(
      probes.filter(({ what, seen }) => what === 'site' && seen === 1).map(({ kind, range }) => `${kind}${range}`),
    );
    const sites = unproven.sites.filter(({ kind, range }) => !passed.has(`${kind}${range}`));
    return rewriteFaults(unproven, { ...unproven, guards, sites }, output);
  },
};

function rewriteFaults(forChecks, forGuards, expected) {
  const rewrites = { instrument: instrument(forChecks)[0], guards: removeGuards(forGuards)[0] };
  return Object.entries(rewrites).flatMap(([command, { output, skipped }]) => {
    if (skipped) return { kind: `${command} gives up`, detail: skipped };
    return runScript(output.text, { timeout: 5000 }) === expected
      ? []
      : { kind: `${command} changes behaviour`, detail: output.text };
  });
}

export const STAGE_NAMES = Object.keys(STAGES);

/** Gives the faults, and how many sites always passed and were safe. Undefined for a script that proves nothing by its run. */
export function trial(text, folder, { stages = STAGE_NAMES, timeout = 5000, rewrites = true } = {}) {
  let output;
  try {
    output = runScript(text, { timeout });
  } catch {
    return undefined;
  }
  // Where the stack runs out depends on the size of its frames.
  if (output.includes('RangeError')) return undefined;

  const totals = { passed: 0, safe: 0 };
  const { probes, output: probed } = observeScript('main.js', text);
  if (probed !== output)
    return { ...totals, faults: [{ stage: stages[0], kind: 'probes change behaviour', detail: probed }] };
  const faults = stages.flatMap((stage) => {
    try {
      return STAGES[stage]({ text, folder, probes, output, totals, rewrites }).map((fault) => ({ ...fault, stage }));
    } catch (error) {
      return { stage, kind: `crash: ${error.message}`, detail: error.stack };
    }
  });
  return { ...totals, faults };
}
