// The HTML report, in a browser.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import t from 'tap';
import { renderHtml } from '../../dist/reporters/html/render.js';
import { cartAudit } from '../support/made-audit.js';
import { scratch } from '../support/scratch.js';

const executablePath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

t.test('the HTML report', { skip: !executablePath && 'Chromium is not on the PATH' }, async (t) => {
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  t.teardown(() => browser.close());

  /** `troubles` gathers errors, and requests for anything but the report itself. */
  async function open(t, audit) {
    const url = pathToFileURL(path.join(scratch(t, { 'audit.html': renderHtml(audit) }), 'audit.html')).href;
    const page = await browser.newPage();
    const troubles = [];
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => troubles.push(message.text()));
    page.on('request', (request) => request.url() !== url && troubles.push(request.url()));
    await page.goto(url);
    return { page, troubles, texts: (selector) => page.locator(selector).allTextContents() };
  }

  await t.test('leads from the overview to the source, its types and its traces', async (t) => {
    const { page, troubles, texts } = await open(t, cartAudit());
    t.same(await texts('h2'), ['50% of 4 run-time checks proved safe']);
    t.same(await texts('.tile.warning strong, .tile.safe strong'), ['cart.js', 'clean.js']);
    await page.click('.tile.warning');
    await page.hover('.site.warning');
    t.match(await page.innerText('#tooltip'), /item: Item \| undefined[^]*warning property check[^]*interface Item/);
    await page.focus('.site.unproven');
    t.match(await page.innerText('#tooltip'), 'too little is known');
    await page.click('.item');
    t.same(await texts('.marked'), ['item']);
    await page.getByText('Previous').click();
    t.equal((await texts('.marked')).join(''), 'items.find');
    await page.click('.tab:has-text("Guards")');
    await page.click('.item');
    t.match(await page.innerText('.trace'), 'id is always a string');
    t.same(troubles, []);
  });

  await t.test('names the project, counts alike everywhere, and colours the syntax', async (t) => {
    const { page, texts } = await open(t, cartAudit());
    t.equal(await page.title(), 'softtype: softtype audit');
    t.same(await texts('.headline'), ['1 finding', '0 risks', '1 needless test', '1 unproven check']);
    t.same(await texts('.tab small'), ['1', '', '1', '1', '']);
    await page.click('.tile.warning');
    t.match([await texts('.keyword'), await texts('.message')], [['function'], ['item may be undefined']]);
  });

  await t.test('has a link to each finding', async (t) => {
    const { page, texts } = await open(t, cartAudit({ name: 'é d.js' }));
    await page.click('.item');
    t.equal(await page.getAttribute('.trace a', 'href'), '#findings/nullish-access/%C3%A9%20d.js:4:10');
    await page.reload();
    t.same([await texts('.marked'), await page.locator('.item.current').count()], [['item'], 1]);
    await page.getByText('Overview').click();
    await page.waitForSelector('.overview');
  });

  await t.test('filters and searches', async (t) => {
    const { page, texts } = await open(t, cartAudit());
    await page.getByLabel('warning').uncheck();
    t.same(await texts('.item'), []);
    await page.fill('.search', 'clean');
    t.same(await texts('.tile strong'), ['clean.js']);
    await page.fill('.search', 'TAX.rate');
    await page.click('.tab:has-text("Code")');
    t.same(await texts('.item small'), ['cart.js:4:23']);
  });

  await t.test("shows users' text as text", async (t) => {
    const markup = '</script><!--<img src=x onerror=console.log(1)>';
    const { page, troubles, texts } = await open(
      t,
      cartAudit({ name: '<b>.js', before: `// ${markup}\n`, message: markup }),
    );
    await page.click('.item');
    t.match((await texts('.item'))[0], markup);
    t.match((await texts('.row'))[0], markup);
    t.same([await page.locator('img').count(), troubles], [0, []]);
  });

  await t.test('draws only the lines in sight', async (t) => {
    const { page, texts } = await open(t, cartAudit({ before: 'go();\n'.repeat(100_000) }));
    await page.click('.item');
    t.same(await texts('.row.current .number'), ['100004']);
    t.ok((await page.locator('.row').count()) < 200);
  });
});
