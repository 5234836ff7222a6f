// The text, JSON and SARIF reporters, apart from the inference.
import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import t from 'tap';
import { renderJson } from '../../dist/reporters/check/json.js';
import { renderSarif } from '../../dist/reporters/check/sarif.js';
import { renderText } from '../../dist/reporters/check/text.js';
import { renderExplanation } from '../../dist/reporters/explain.js';
import { renderTypes } from '../../dist/reporters/types.js';
import { cartAudit, madeAudit, madeFile, madeFinding } from '../support/made-audit.js';

const ESCAPE = '\x1b';

t.test('text shows each finding with its frame and trace, then the counts', async (t) => {
  const audit = cartAudit();
  for (const costly of ['sites', 'guards', 'functions', 'causes']) {
    Object.defineProperty(audit.analysis, costly, { get: () => t.fail(`read ${costly}`) });
  }
  const text = renderText(audit, {});
  t.equal(
    text.split('\n\n')[0],
    `cart.js:4:10: warning: item may be undefined [nullish-access]
    3 |   const item = items.find((one) => one.id === id);
  > 4 |   return item.price * tax.rate;
      |          ^^^^
  cart.js:3:16  find() may return undefined
  The same cause affects cart.js:3:36.`,
  );
  t.match(text, 'Proved 2 of 4 run-time checks safe (50%).');
  t.match(text, '1 warning in 2 files.');
  t.match(renderText(audit, { color: true }), ESCAPE);
});

t.test('--all groups the unproven sites by cause, and lists the limits', async (t) => {
  const text = renderText(cartAudit(), { all: true });
  t.match(
    text,
    'cart.js:1:29: 1 unproven check: tax comes from outside\n  Pass --closed.\n    cart.js:4:23  property  tax',
  );
  t.match(text, 'a budget was spent');
});

t.test('a long list starts with an overview, and still has every finding', async (t) => {
  const file = madeFile('a.js', 'item.price');
  const text = renderText(madeAudit([file], { findings: Array(50).fill(madeFinding(file.at('item'))) }), {});
  t.match(text, /^50 warnings in 1 file\.\n {2}By rule: nullish-access \(50\)/);
  t.equal(text.match(/: warning: /g).length, 50);
});

t.test('the marker stays under its code in long lines and after wide characters', async (t) => {
  const frame = (text) => {
    const file = madeFile('a.js', text);
    return renderText(madeAudit([file], { findings: [madeFinding(file.at('item'))] }), {})
      .split('\n')
      .slice(1, 3);
  };
  const [code, marker] = frame(`${'a;'.repeat(5000)}item.b;${'c;'.repeat(5000)}`);
  t.ok(code.length < 130);
  t.equal(marker.indexOf('^^^^'), code.indexOf('item'));
  const [wide, shifted] = frame("'日本語の文字列日本語',item");
  t.equal(shifted.indexOf('^^^^'), wide.indexOf('item') + 10);
});

t.test("users' text cannot steer a terminal", async (t) => {
  const file = madeFile(`a${ESCAPE}[2J.js`, `item /* ${ESCAPE}]0;title\x07 */`);
  const text = renderText(
    madeAudit([file], { findings: [madeFinding(file.at('item'), { message: `${ESCAPE}[31m` })] }),
    {},
  );
  t.notOk(text.includes(ESCAPE) || text.includes('\x07'));
});

t.test('JSON has the documented fields and no others', async (t) => {
  const report = JSON.parse(renderJson(cartAudit()));
  t.same(Object.keys(report), [
    'version',
    'summary',
    'sites',
    'guards',
    'functions',
    'findings',
    'risks',
    'limits',
    'unseen',
  ]);
  t.strictSame(report.guards, [
    { file: 'cart.js', range: [41, 63], line: 2, column: 7, test: 'truthy', outcome: false, removable: true },
  ]);
  t.same(JSON.parse(renderJson(madeAudit([]))).sites, []);
});

t.test('SARIF is valid, with code flows and fingerprints that survive moved lines', async (t) => {
  const schema = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  const resultOf = (options) => {
    const log = JSON.parse(renderSarif(cartAudit(options)));
    t.ok(validate(log), 'valid', { errors: validate.errors });
    return log.runs[0].results[0];
  };
  const result = resultOf();
  t.same(result.locations[0].physicalLocation.region, { startLine: 4, startColumn: 10, endLine: 4, endColumn: 14 });
  t.equal(result.codeFlows[0].threadFlows[0].locations.length, 2);
  t.same(resultOf({ before: '\n\n// moved\n' }).partialFingerprints, result.partialFingerprints);
  const odd = resultOf({ name: 'é d/a#b.js', message: 'a[0](x) is not a function' });
  t.equal(odd.locations[0].physicalLocation.artifactLocation.uri, '%C3%A9%20d/a%23b.js');
  t.equal(odd.message.text, 'a\\[0\\](x) is not a function');
  t.notSame(odd.partialFingerprints, result.partialFingerprints);
  t.ok(validate(JSON.parse(renderSarif(madeAudit([])))));
});

t.test('types lists signatures with the named types behind them', async (t) => {
  const { analysis } = cartAudit();
  t.equal(
    renderTypes(analysis, { name: 'priceOf' }),
    'cart.js\n  1  priceOf: (items: Item[]) => number\n\ninterface Item { price: Money }\n\ntype Money = number;\n',
  );
  t.equal(renderTypes(analysis, { name: 'matches' }), 'cart.js\n  3  Shop.prototype.matches: () => boolean\n');
  t.equal(renderTypes(analysis, { name: 'Money' }), 'type Money = number;\n');
  t.throws(() => renderTypes(analysis, { name: 'pricOf' }), /Did you mean priceOf\?/);
});

t.test('explain gives the type, the verdict and the route', async (t) => {
  const { analysis } = cartAudit();
  const explain = (line, column) => renderExplanation(analysis, analysis.files[0], { line, column }, {});
  const text = explain(4);
  t.match(text, 'item: Item | undefined\n  warning: item must not be null or undefined');
  t.equal(text.match(/find\(\) may return undefined/g).length, 1);
  t.match(explain(5), 'no expression at cart.js:5');
  t.throws(() => explain(99), /no line 99: it has 5 lines/);
  t.throws(() => explain(4, 99), /no column 99/);
});
