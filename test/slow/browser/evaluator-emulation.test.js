import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { FEATURES } from '../../../src/features/table.ts';
import { html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, PROBE, resize, troubleOf } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const RUNTIME = readFileSync(new URL('../../../dist/runtime.js', import.meta.url));
const MORE = '(prefers-contrast: more)';
const CONTRAST = { 'prefers-contrast': 'more' };
const shared = (body) => ({ body, headers: { 'access-control-allow-origin': '*' } });

const matching = (frame, queries) =>
  frame.evaluate((all) => all.filter((query) => matchMedia(query).matches), queries);

const markupAndRules = (page) =>
  page.evaluate(() => [
    document.documentElement.outerHTML,
    [...document.styleSheets].map(({ media, cssRules }) => [
      media.mediaText,
      [...cssRules].map(({ cssText }) => cssText),
    ]),
  ]);

inEachBrowser('emulating standard features', (context) => {
  const { open } = context;

  test('each value of each feature matches, alone and under not, and the others do not', async () => {
    const { page, media } = await open(html(''));
    const rows = Object.entries(FEATURES).filter(([, { type }]) => type === 'discrete');
    for (let turn = 0; turn < 7; turn++) {
      const valueIn = ({ values }) => values[turn % values.length];
      await media.emulate(Object.fromEntries(rows.map(([name, row]) => [name, valueIn(row)])));
      const expected = rows.flatMap(([name, row]) => {
        const at = row.values.indexOf(valueIn(row));
        return [
          [`(${name})`, valueIn(row) !== row.falsy],
          ...row.values.map((value, index) => [
            `(${name}: ${value})`,
            row.cumulative ? index <= at : index === at,
          ]),
        ].flatMap(([query, holds]) => [
          [query, holds],
          [`not ${query}`, !holds],
        ]);
      });
      const unknown = rows.flatMap(([name]) => [`not (${name}: sideways)`, `not (${name} > 1)`]);
      assert.deepEqual(
        await matching(page, [...expected.map(([query]) => query), ...unknown]),
        expected.filter(([, holds]) => holds).map(([query]) => query),
      );
    }
  });

  test('any-hover and any-pointer cover the primary device, and one more if they are set', async () => {
    const queries = ['(any-pointer: coarse)', '(any-pointer: fine)', '(any-hover)'];
    const { page, media } = await open(html(''), { emulate: { pointer: 'coarse', hover: 'hover' } });
    assert.deepEqual(await matching(page, queries), ['(any-pointer: coarse)', '(any-hover)']);
    await media.emulate({ 'any-pointer': 'fine', 'any-hover': 'none' });
    assert.deepEqual(await matching(page, queries), queries);
    await media.emulate({ pointer: null, hover: null });
    assert.deepEqual(await matching(page, queries), ['(any-pointer: fine)']);
  });

  test('a feature that the browser lacks is known while it is emulated, and only then', async () => {
    const thrifty = '(prefers-reduced-data: reduce)';
    const { page, media } = await open(
      html(style(`@custom-media --thrifty ${thrifty}; ${when('(--thrifty)')}`)),
    );
    const either = [thrifty, `not ${thrifty}`];
    assert.deepEqual(await matching(page, either), []);
    await media.emulate({ 'prefers-reduced-data': 'reduce' });
    assert.deepEqual([await matching(page, either), await isGreen(page)], [[thrifty], true]);
    await media.reset();
    assert.deepEqual([await matching(page, either), await isGreen(page)], [[], false]);
  });

  const GREEN_IN = {
    'a nested rule': html(style(`#t { @media ${MORE} { color: green } }`)),
    'a name': html(style(`@custom-media --a ${MORE}; ${when('(--a)')}`)),
    "a definition's condition": html(style(`@media ${MORE} { @custom-media --a true; } ${when('(--a)')}`)),
    'a linked sheet': html(link('/a.css')),
    'an import': html(style(`@import "/green.css" ${MORE};`)),
    "a link's media": html(link('/green.css', `media="${MORE}"`)),
    'a shadow tree': html(
      '',
      `<p id="t"><template shadowrootmode="open">${style(`@media ${MORE} { :host { color: green } }`)}</template></p>`,
    ),
    'an adopted sheet': html(
      `<script>const s = new CSSStyleSheet(); s.replaceSync('${when(MORE)}'); document.adoptedStyleSheets = [s]</script>`,
    ),
  };
  for (const [place, markup] of Object.entries(GREEN_IN)) {
    test(`it moves ${place}, also after a reload, and leaves all as authored when it ends`, async () => {
      const { page, media } = await open({ '/': markup, '/a.css': when(MORE), '/green.css': when('all') });
      const before = await markupAndRules(page);
      assert.equal(await isGreen(page), false);
      await media.emulate(CONTRAST);
      assert.equal(await isGreen(page), true);
      await page.reload();
      await becomesGreen(page);
      await media.reset();
      assert.equal(await isGreen(page), false);
      assert.deepEqual(await markupAndRules(page), before);
    });
  }

  test('it moves rules that come or change meanwhile, and keeps the change when it ends', async () => {
    const { page, media } = await open(html(PROBE + style(when('print'))), { emulate: CONTRAST });
    const seen = await page.evaluate(
      async (query, rule) => {
        const { sheet } = document.querySelector('style');
        sheet.insertRule(rule, 1);
        const inserted = green();
        sheet.deleteRule(1);
        const deleted = green();
        sheet.cssRules[0].media.mediaText = query;
        await null;
        return [inserted, deleted, green()];
      },
      MORE,
      when(MORE),
    );
    assert.deepEqual(seen, [true, false, true]);
    await media.reset();
    assert.equal(await page.evaluate('document.styleSheets[0].cssRules[0].conditionText'), MORE);
  });

  test('it moves media and sizes attributes, and puts their text back', async () => {
    const picture = `<picture><source media="${MORE}" srcset="/a.svg"><img id="a" src="/b.svg"></picture>`;
    const sized = '<img id="b" sizes="(max-width:400px)  20px,40px" srcset="/a.svg 100w">';
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100"/>';
    const { page, media } = await open({ '/': html('', picture + sized), '/a.svg': svg, '/b.svg': svg });
    const before = await markupAndRules(page);
    const shown = () => page.evaluate('[a.currentSrc.slice(-5), b.width]');
    await media.emulate({ ...CONTRAST, width: 375 });
    await eventually(shown, ['a.svg', 20]);
    await media.reset();
    await eventually(shown, ['b.svg', 40]);
    assert.deepEqual(await markupAndRules(page), before);
  });

  test("it moves another origin's sheet through a twin, which goes when it ends", async () => {
    context.cdn.serve({
      '/a.css': shared(`@import "b.css"; ${when(MORE)}`),
      '/b.css': shared(when('(width < 100px)')),
    });
    const { page, media } = await open(html(link(context.cdn.url('/a.css', 'localhost'))));
    const state = async () => [await isGreen(page), await page.$$eval('link', (all) => all.length)];
    await media.emulate({ hover: 'hover' });
    assert.deepEqual(await state(), [false, 1]);
    await media.emulate(CONTRAST);
    assert.deepEqual(await state(), [true, 2]);
    await media.emulate({ 'prefers-contrast': 'less', width: 50 });
    assert.deepEqual(await state(), [true, 2]);
    await media.reset();
    assert.deepEqual(await state(), [false, 1]);
    assert.equal(await page.evaluate('document.styleSheets[0].media.mediaText'), '');
    assert.deepEqual(troubleOf(await media.report()), []);
  });

  test("each frame's first script sees it, and the size holds for the top document only", async () => {
    const first = `<script>window.first = ['${MORE}', '(width: 375px)'].map((query) => matchMedia(query).matches)</script>`;
    const { page } = await open(
      { '/': html(first, '<iframe src="/frame"></iframe>'), '/frame': html(first) },
      { emulate: { ...CONTRAST, width: 375 } },
    );
    assert.deepEqual(await Promise.all(page.frames().map((frame) => frame.evaluate('first'))), [
      [true, true],
      [true, false],
    ]);
  });

  test('a list made earlier fires change for the emulation, and not for the real viewport behind it', async () => {
    const { page, media } = await open(html(''), { width: 800 });
    await page.evaluate(() => {
      window.heard = { event: [], legacy: [], onchange: [], mixed: [] };
      const note = (name) => (event) =>
        heard[name].push(event.matches === event.target.matches && event.matches);
      window.list = matchMedia('(max-width: 600px)');
      list.addEventListener('change', note('event'));
      list.addListener(note('legacy'));
      matchMedia('(max-width: 600px)').onchange = note('onchange');
      matchMedia('(max-width: 600px) and (height < 500px)').onchange = note('mixed');
    });
    const reshape = async (width, height) => {
      await page.setViewport({ width, height });
      await page.waitForFunction(`innerWidth === ${width} && innerHeight === ${height}`);
      await page.evaluate(
        () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
      );
    };
    await media.emulate({ width: 375 });
    await reshape(500, 600);
    await reshape(900, 400);
    await media.emulate({ width: 400 });
    await media.reset();
    await reshape(500, 600);
    const all = [true, false, true];
    await eventually(() => page.evaluate('heard'), {
      event: all,
      legacy: all,
      onchange: all,
      mixed: [true, false],
    });
    assert.deepEqual(await page.evaluate('[list.media, Reflect.ownKeys(list)]'), ['(max-width: 600px)', []]);
  });

  test('a rule that also tests something else goes on following that', async () => {
    const { page } = await open(html(style(when(`${MORE} and (width < 600px)`))), { emulate: CONTRAST });
    assert.equal(await isGreen(page), false);
    await resize(page, 500);
    assert.equal(await isGreen(page), true);
  });

  test('it reaches the rules and lists of a page that ships the runtime script, when attach joins later', async () => {
    const script = `<script>matchMedia('${MORE}').onchange = ({ matches }) => { window.heard = matches; }</script>`;
    context.site.serve({
      '/': html(`<script src="/runtime.js"></script>${script}${link('/a.css')}`),
      '/runtime.js': RUNTIME,
      '/a.css': when(MORE),
    });
    const page = await context.newPage();
    await page.goto(context.site.url());
    const media = await attach(page);
    await media.emulate(CONTRAST);
    assert.deepEqual([await isGreen(page), await page.evaluate('heard')], [true, true]);
    await media.detach();
    assert.deepEqual([await isGreen(page), await page.evaluate('heard')], [false, false]);
  });
});
