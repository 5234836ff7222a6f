// The list of published bugs, and how the benchmark scores a report against one. Nothing is installed or analysed.
import { createHash } from 'node:crypto';
import t from 'tap';
import { BUGS, score } from './bench/measures/history.js';

const repositoryOf = ({ fix }) => fix.split('/').slice(3, 5).join('/');

t.test('the held-out part follows its rule', async (t) => {
  const hash = (bug) => createHash('sha256').update(repositoryOf(bug)).digest('hex');
  const lastHeld = BUGS.map(hash).sort()[Math.floor(BUGS.length / 3) - 1];
  t.same(
    BUGS.filter(({ part }) => part === 'held-out'),
    BUGS.filter((bug) => hash(bug) <= lastHeld),
  );
  t.equal(new Set(BUGS.map(({ id }) => id)).size, BUGS.length, 'the ids differ');
});

t.test('scoring', async (t) => {
  const at = (line, file = 'a.js') => ({ file, line });
  const bug = { file: 'a.js', lines: [7] };
  const version = { files: ['a.js'], lines: 500, siblings: [bug, { file: 'a.js', lines: [9] }] };
  const scored = (findings, risks) => score(bug, { findings, risks }, version);
  const behind = (count, file) => [...Array(count).fill(at(1, file)), at(7)];

  t.same(scored([at(7)]), { bugs: 1, caught: 1, ranked: 1, noise: 0 });
  t.equal(scored([{ ...at(1), related: [at(7)] }]).caught, 1, 'a related place counts');
  t.same(scored([at(1), at(9), at(7, 'test/a.js')]), { bugs: 1, caught: 0, ranked: 0, noise: 2 });
  t.has(scored([], behind(9)), { caught: 0, ranked: 1 }, 'the tenth risk is read');
  t.equal(scored([], behind(10)).ranked, 0, 'the eleventh is not');
  t.equal(scored([], behind(10, 'test/a.js')).ranked, 1, 'risks in tests take no place');
  t.equal(score(bug, { findings: [], risks: behind(10) }, { ...version, lines: 2200 }).ranked, 1, 'a longer package');
});
