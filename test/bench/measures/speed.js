// Whole-process time and peak memory of `check`, beside TypeScript on the same files.
import fs from 'node:fs';
import path from 'node:path';
import { geometricMean, largest, mean, medians, share } from '../figures.js';
import { runAsGiven, runSofttype, softtypeReport } from '../softtype.js';
import { linesIn, scratch } from '../store.js';
import { application } from '../subjects.js';
import { runTsc } from '../typescript.js';

const PRINT_PEAK = `data:text/javascript,import fs from 'node:fs';
  process.on('exit', () => fs.writeSync(2, ' peak=' + process.resourceUsage().maxRSS))`;

/** With no entry, it is `check` with no arguments. */
function timeCheck(folder, entry) {
  const flags = ['--import', PRINT_PEAK];
  const { seconds, stderr } = entry
    ? runSofttype(folder, ['check', entry], flags)
    : runAsGiven(folder, ['check'], flags);
  const peaks = [...stderr.matchAll(/ peak=(\d+)/g)].map(([, kilobytes]) => kilobytes / 1024);
  return { seconds, megabytes: largest(peaks) };
}

const timeTsc = (version, folder, entry) =>
  runTsc(version, folder, ['--checkJs', '--noEmit', '--lib', 'es2023', entry]).seconds;

export const speed = {
  section: 'large',
  totals: { covered: mean, megabytes: largest, vsTsc6: geometricMean, vsTsc7: geometricMean },
  measure({ folder, entry }) {
    // The tools take turns, so that a busy spell of the machine slows them alike.
    const times = medians(() => {
      const own = timeCheck(folder, entry);
      const [tsc6, tsc7] = [6, 7].map((version) => timeTsc(version, folder, entry));
      return { ...own, tsc6, tsc7, vsTsc6: own.seconds / tsc6, vsTsc7: own.seconds / tsc7 };
    });
    const { sites } = softtypeReport(folder, entry);
    const covered = sites.filter(({ verdict }) => verdict === 'safe' || verdict === 'contract');
    return { softtype: { lines: linesIn(folder), covered: share(covered.length, sites.length), ...times } };
  },
};

/** TypeScript is timed on the JavaScript files that softtype reports on. */
export const apps = {
  section: 'apps',
  subject: application,
  totals: { covered: mean, dead: largest, megabytes: largest, vsTsc6: geometricMean },
  measure({ folder }) {
    const cold = timeCheck(folder);
    const { sites } = JSON.parse(runAsGiven(folder, ['check', '--format', 'json']).stdout);
    const files = [...new Set(sites.map(({ file }) => file))].filter((file) => /\.[cm]?jsx?$/.test(file));
    const tsc6 = runTsc(6, folder, ['--checkJs', '--noEmit', '--jsx', 'preserve', ...files]).seconds;
    const shareOf = (...verdicts) =>
      share(sites.filter(({ verdict }) => verdicts.includes(verdict)).length, sites.length);
    return {
      softtype: {
        ...cold,
        tsc6,
        vsTsc6: cold.seconds / tsc6,
        covered: shareOf('safe', 'contract'),
        dead: shareOf('dead'),
      },
    };
  },
};

/** One project that imports several copies of each program. */
function combined(programs, copies) {
  const folder = scratch();
  const imports = programs.flatMap((program) =>
    Array.from({ length: copies }, (_, copy) => {
      fs.cpSync(program.folder, path.join(folder, `${program.name}-${copy}`), { recursive: true });
      return `import './${program.name}-${copy}/main.js';\n`;
    }),
  );
  fs.writeFileSync(path.join(folder, 'all.mjs'), imports.join(''));
  return folder;
}

export const growth = {
  section: 'programs',
  together: true,
  measure(programs) {
    const folders = [1, 10].map((copies) => combined(programs, copies));
    const [one, ten] = folders.map((folder) => timeCheck(folder, 'all.mjs'));
    const [tscOne, tscTen] = folders.map((folder) => timeTsc(6, folder, 'all.mjs'));
    return {
      softtype: { time: ten.seconds / one.seconds, memory: ten.megabytes / one.megabytes },
      'TypeScript 6': { time: tscTen / tscOne },
    };
  },
};
