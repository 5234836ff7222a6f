// Holds each fixture against its expectations, and against a run with probes.
import t from 'tap';
import { analyze } from '../dist/analyzer/index.js';
import { compare } from './oracle/compare.js';
import { judge } from './oracle/expectations.js';
import { fixtureNames, GROUPS, withFixture } from './oracle/fixtures.js';
import { observeProject } from './oracle/run.js';

for (const name of fixtureNames([...GROUPS, 'node'])) {
  t.test(name, async (t) =>
    withFixture(name, ({ folder, entry, expectations, options }) => {
      const analysis = analyze(options);
      for (const expectation of expectations) {
        const { holds, found } = judge(expectation, expectations, analysis);
        t.ok(holds, `${expectation.file}:${expectation.line} ${expectation.written}`, { found, at: null, stack: '' });
      }
      const { run, probes } = observeProject(folder, entry);
      t.equal(run.status, 0, 'the program runs to its end', { stderr: run.stderr });
      t.same(compare(analysis, probes).wrong, [], 'the run contradicts no claim');
    }),
  );
}
