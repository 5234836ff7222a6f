// Bug finding: one-edit changes that make a real program throw, and the noise on the unchanged program.
import fs from 'node:fs';
import path from 'node:path';
import { compare, NO } from '../../oracle/compare.js';
import { forEachTool, observe } from '../claims.js';
import { mean, sum } from '../figures.js';
import { linesIn, read, scratch } from '../store.js';
import { INPUTS } from '../subjects.js';

const MUTANTS = JSON.parse(read(INPUTS, 'mutants.json'));

const lineOf = ({ file, line }) => `${file}:${line}`;
const identity = ({ file, range, rule }) => `${file}:${range[0]}:${rule}`;
const failingLines = (probes) => probes.filter(({ what, seen }) => what === 'site' && seen & NO).map(lineOf);

/** An edit keeps every offset: it blanks a range, or changes the last letter of a name. */
function mutate(original, edit) {
  const { file, slip, start, end } = edit;
  const folder = scratch(original);
  const text = read(folder, file);
  const old = text.slice(start, end);
  const replacement = slip === 'misspelt' ? (old === 'q' ? 'z' : 'q') : old.replace(/[^\n]/g, ' ');
  fs.writeFileSync(path.join(folder, file), text.slice(0, start) + replacement + text.slice(end));
  const { probes } = observe(folder);
  return { folder, probes, lines: new Set([lineOf(edit), ...failingLines(probes)]) };
}

export const bugs = {
  section: 'programs',
  totals: { bugs: sum, caught: sum, noise: mean, wrong: sum },
  measure({ name, folder }) {
    const failedBefore = new Set(failingLines(observe(folder).probes));
    const mutants = MUTANTS[name].map((edit) => mutate(folder, edit));
    return forEachTool((report) => {
      const { findings } = report(folder, 'main.js', []);
      const known = new Set(findings.map(identity));
      const noise = findings.filter((finding) => finding.file !== 'main.js' && !failedBefore.has(lineOf(finding)));
      const row = { bugs: mutants.length, caught: 0, noise: (1000 * noise.length) / linesIn(folder), wrong: 0 };
      for (const mutant of mutants) {
        const result = report(mutant.folder, 'main.js', mutant.probes);
        if (result.findings.some((found) => !known.has(identity(found)) && mutant.lines.has(lineOf(found))))
          row.caught++;
        row.wrong += compare(result, mutant.probes).wrong.length;
      }
      return row;
    });
  },
};
