import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, OFF, ON } from '../../support/styles.js';

/** Stands between the evaluator and the browser, and notes each write to a media list. */
const SPY = () => {
  const { get, set } = Object.getOwnPropertyDescriptor(MediaList.prototype, 'mediaText');
  window.writes = [];
  Object.defineProperty(MediaList.prototype, 'mediaText', {
    get,
    set(text) {
      if (
        [...document.styleSheets].some(({ media, cssRules }) => media === this || cssRules[0]?.media === this)
      )
        writes.push(text);
      set.call(this, text);
    },
  });
};

const conditions = (page) =>
  page.evaluate(() => [...document.styleSheets[0].cssRules].map(({ conditionText }) => conditionText));

inEachBrowser('a query stays as written', (context) => {
  const { open } = context;

  test('where the browser gives it the right answer by itself', async () => {
    const queries = [
      ...['sideways', '0', '10px', 'inverted'].map((value) => `(inverted-colors: ${value})`),
      'not (light-level > 1)',
      '(--FOO: bar)',
      '(--undefined) or (width > 1px)',
      'print and (--loop)',
      '(--no)',
    ];
    const definitions = '@custom-media --loop (--loop); @custom-media --no false;';
    const { page } = await open(html(style(definitions + queries.map(when).join(''))));
    assert.deepEqual(await conditions(page), queries);
  });

  test('until its result has to change, and again after that', async () => {
    const sized = '<img sizes="(--later)  10px,20px">';
    const { page, media } = await open(html(style(when('(--later)')), `<p id="t">x</p>${sized}`));
    const state = async () => [...(await conditions(page)), await page.$eval('img', ({ sizes }) => sizes)];
    const authored = ['(--later)', '(--later)  10px,20px'];
    assert.deepEqual(await state(), authored);
    await media.emulate({ '--later': true });
    assert.equal(await isGreen(page), true);
    await media.reset();
    assert.deepEqual(await state(), authored);
  });

  test('if it is plain, also when its media attribute changes', async () => {
    context.site.serve({
      '/': html(link('/a.css', 'id="a" media="print"') + style(ON)),
      '/a.css': when('(color)'),
    });
    const page = await context.newPage();
    await page.evaluateOnNewDocument(SPY);
    const media = await attach(page);
    await page.goto(context.site.url());
    await page.evaluate("a.media = 'screen'");
    await becomesGreen(page);
    await media.report();
    assert.deepEqual(await page.evaluate('writes'), []);
    await page.evaluate(`document.querySelector('style').textContent = '${OFF}'; a.media = '(--a)'`);
    await becomesGreen(page, false);
    assert.notDeepEqual(await page.evaluate('writes'), []);
  });
});
