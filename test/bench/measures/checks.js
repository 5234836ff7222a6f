// The checks that remain after the proofs, and what they cost at run time.
import fs from 'node:fs';
import path from 'node:path';
import { keyOf } from '../../oracle/compare.js';
import { forEachTool, observeLibrary } from '../claims.js';
import { geometricMean, mean, medians, share, sum } from '../figures.js';
import { softtypeOutput } from '../softtype.js';
import { behavesAlike, node, scratch } from '../store.js';
import { INPUTS } from '../subjects.js';

const instrumented = (folder) => scratch(folder, softtypeOutput(folder, ['instrument', 'main.js']));

/** Undefined for a program that has no workload long enough to time. */
function slowdownOf({ name, folder }) {
  const workload = path.join(INPUTS, 'workloads', `${name}.js`);
  if (!fs.existsSync(workload)) return undefined;
  const plain = scratch(folder);
  fs.copyFileSync(workload, path.join(plain, 'main.js'));
  const checked = instrumented(plain);
  return medians(() => {
    const [before, after] = [plain, checked].map((copy) => node(copy, ['main.js']));
    if (before.status !== 0 || before.stdout !== after.stdout)
      throw new Error(`the workload failed: ${before.stderr}${after.stderr}`);
    return { ratio: after.seconds / before.seconds };
  }).ratio;
}

export const checks = {
  section: 'programs',
  totals: { remain: mean, broken: sum, slowdown: geometricMean },
  measure(subject) {
    const { folder } = subject;
    const sites = observeLibrary(folder).filter(({ what }) => what === 'site');
    const rows = forEachTool((report) => {
      const proved = report(folder, 'main.js', sites).sites.filter(
        ({ verdict }) => verdict === 'safe' || verdict === 'dead',
      );
      const keys = new Set(proved.map((site) => keyOf(site, site.kind)));
      return { remain: share(sites.filter((site) => !keys.has(keyOf(site, site.kind))).length, sites.length) };
    });
    const broken = behavesAlike(folder, instrumented(folder)) ? 0 : 1;
    return { ...rows, softtype: { ...rows.softtype, broken, slowdown: slowdownOf(subject) } };
  },
};
