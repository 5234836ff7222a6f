// What GitHub reads: annotations, and the details of SARIF.
import t from 'tap';
import { renderGithub } from '../../dist/reporters/check/github.js';
import { Regions } from '../../dist/reporters/check/regions.js';
import { renderSarif } from '../../dist/reporters/check/sarif.js';
import { cartAudit } from '../support/made-audit.js';

const runOf = (audit) => JSON.parse(renderSarif(audit)).runs[0];

t.test('an annotation has its place, rule and trace, escaped', async (t) => {
  const [line] = renderGithub(cartAudit({ name: 'a,b.js', message: '100% wrong' }), { workspace: '..' }).split('\n');
  t.match(
    line,
    /^::warning file=[^/]+\/a%2Cb\.js,line=4,endLine=4,col=10,endColumn=14,title=softtype nullish-access::/,
  );
  t.match(line, /::a,b\.js:4:10: 100%25 wrong%0Aa,b\.js:\d+:\d+: /);
});

t.test('SARIF doubles braces, and ends a line only at a line feed', async (t) => {
  const [result] = runOf(cartAudit({ before: '/* \u2028 \r */', message: '{ a } lacks {0}' })).results;
  t.equal(result.message.text, '{{ a }} lacks {{0}}');
  t.equal(result.locations[0].physicalLocation.region.startLine, 4);
  t.match(result.partialFingerprints.primaryLocationLineHash, /^[\da-f]+:1$/);
});

t.test('a line hash ignores blanks, and tells apart lines that are alike', async (t) => {
  const hashAt = (text, at) => new Regions([{ name: 'a', text }]).lineHashOf({ file: 'a', range: [at, at] });
  t.equal(hashAt('', 0), 'c129715d7a2bc9a3:1');
  t.equal(hashAt('\t a = 1;\r\n', 0), hashAt('a=1;\n', 0));
  t.equal(hashAt('a\n'.repeat(100), 2), hashAt('a\n'.repeat(100), 0).replace(':1', ':2'));
});

t.test('SARIF keeps to the number of results that GitHub shows, and says so', async (t) => {
  const audit = cartAudit();
  const run = runOf({ ...audit, findings: Array(5002).fill(audit.findings[0]) });
  t.equal(run.results.length, 5000);
  t.match(run.invocations[0].toolExecutionNotifications.at(-1).message.text, '2 more findings');
});
