import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { greenIds } from '../../support/builds.js';
import { folderWith } from '../../support/command.js';
import { withEachDriver } from '../../support/drivers.js';
import { html, isGreen, style, when } from '../../support/pages.js';
import { eventually } from '../../support/wait.js';

const QUERIES = {
  dim: '(light-level: dim)',
  inverted: '(inverted-colors)',
  many: '(--items > 3)',
  dark: '(--theme: dark)',
  narrow: '(--narrow)',
};
const PAGE = html(
  style(
    `@custom-media --narrow (width < 300px); @custom-media --wide not (--narrow);
    ${Object.entries(QUERIES)
      .map(([id, query]) => `@media ${query} { #${id} { color: green } }`)
      .join('')}`,
  ),
  Object.keys(QUERIES)
    .map((id) => `<p id="${id}">x</p>`)
    .join(''),
);

const LAYERS = html(
  style(`html { background: #fff } ::backdrop { background: none }
    .box { position: fixed; inset: 0 auto auto 0; width: 50px; height: 50px; margin: 0; padding: 0; border: 0; background: #f00 }
    #image { left: 50px } dialog.box { left: 100px } [popover].box { left: 150px }
    @media (inverted-colors) { #image { filter: invert(1) } }`),
  '<div class="box" onclick="window.clicked = true"></div><div class="box" id="image"></div><dialog class="box"></dialog><div class="box" popover="manual"></div><div style="height: 2000px"></div>',
);
const [RED, CYAN, WHITE, BLACK] = ['ff0000', '00ffff', 'ffffff', '000000'];

/** The colours of the plain box, the image, the dialog, the popover and the background. */
async function coloursOf(page) {
  const { data, width } = PNG.sync.read(Buffer.from(await page.screenshot()));
  return [25, 75, 125, 175, 225].map((x) => data.subarray((25 * width + x) * 4).toString('hex', 0, 3));
}

withEachDriver('emulation through attach', (context) => {
  test('calls merge, null clears one value, and reset clears all', async () => {
    const { page, media } = await context.open(PAGE);
    await media.emulate({ 'light-level': 'dim', '--items': 5 });
    await media.emulate({ 'inverted-colors': 'inverted', '--theme': 'dark', '--narrow': true });
    assert.deepEqual(await greenIds(page), Object.keys(QUERIES));
    await media.emulate({ '--narrow': null, 'light-level': null, '--never-set': null });
    assert.deepEqual(await greenIds(page), ['inverted', 'many', 'dark']);
    await media.reset();
    assert.deepEqual(await greenIds(page), []);
    await page.reload();
    assert.deepEqual(await greenIds(page), []);
  });

  test('calls that are not awaited take effect in their order', async () => {
    const { page, media } = await context.open(PAGE);
    await Promise.all([media.emulate({ '--narrow': true }), media.reset(), media.emulate({ '--items': 9 })]);
    assert.deepEqual(await greenIds(page), ['many']);
  });

  test('a wrong feature or value rejects with the valid choices, and changes nothing', async () => {
    const { page, media } = await context.open(PAGE, { emulate: { '--items': 5 } });
    const rejects = (values, message) =>
      assert.rejects(media.emulate(values), { name: 'TypeError', message });
    await rejects(
      { '--narrow': true, 'light-level': 'dark' },
      /can't be "dark"\. Choose one of: dim, normal, washed/,
    );
    await rejects({ 'inverted-colors': true }, /Choose one of: none, inverted/);
    await rejects({ smell: 'none' }, /Choose light-level, inverted-colors, hover, .*, or a custom name/);
    await rejects({ pointr: 'coarse' }, /Did you mean pointer\?/);
    await rejects({ pointer: 'finger' }, /Choose one of: none, coarse, fine/);
    await rejects({ width: '375px' }, /a number of CSS pixels/);
    await rejects({ '--items': Number.NaN }, /a boolean, a finite number, a string, or null/);
    await rejects('dim', /as an object/);
    await media.emulate({ '--theme': 'dark' });
    assert.deepEqual(await greenIds(page), ['many', 'dark']);
  });

  test("a standard feature is emulated from the page's first script on, and shows in the report", async () => {
    const script =
      "<script>window.seen = matchMedia('(any-pointer: coarse) and (width < 400px)').matches</script>";
    const { page, media } = await context.open(html(script + style(when('(prefers-contrast: more)'))), {
      emulate: { pointer: 'coarse', 'prefers-contrast': 'more', width: 375 },
    });
    const { pointer, width, height } = (await media.report()).environment;
    assert.deepEqual(
      [await page.evaluate('seen'), await isGreen(page), pointer, width, height],
      [true, true, 'coarse', 375, 600],
    );
    await media.reset();
    assert.equal(await isGreen(page), false);
  });

  test('a token file names the rules of a compiled build in each frame, and forcing them outlasts a reload', async (t) => {
    const path = join(
      folderWith(t, {
        'a.scss': Buffer.from('\ufeff// sizes\n@custom-media --tiny (width < 5em);', 'utf16le'),
      }),
      'a.scss',
    );
    const built = html(style(when('not (min-width: 5em)')));
    const { page, media } = await context.open(
      { '/': `${built}<iframe src="/frame"></iframe>`, '/frame': built },
      { tokens: [path] },
    );
    const top = await media.report();
    for (const { definitions } of [top, top.frames[0]]) {
      const [{ name, origin, location, uses }] = definitions;
      assert.deepEqual(
        [name, origin, location.url, location.line, uses.map(({ inferred }) => inferred)],
        ['--tiny', 'tokens', relative('', path), 2, [true]],
      );
    }
    const greens = () => Promise.all(page.frames().map((frame) => isGreen(frame)));
    await media.emulate({ '--tiny': true });
    assert.deepEqual(await greens(), [true, true]);
    await page.reload();
    await eventually(greens, [true, true]);
    const other = await context.attach(page);
    await media.detach();
    assert.deepEqual([await greens(), (await other.report()).definitions], [[false, false], []]);
  });

  test('breakpoints gives one width for each layout, with the names that are true there', async () => {
    const { media } = await context.open(PAGE + style(when('(min-width: 60em)')));
    const layouts = await media.breakpoints();
    assert.deepEqual(
      layouts.map(({ width, names }) => [width < 300 ? 'narrow' : width < 960 ? 'between' : 'wide', names]),
      [
        ['narrow', ['--narrow']],
        ['between', ['--wide']],
        ['wide', ['--wide']],
      ],
    );
  });

  test('explain gives the resolved query, and picks out the term that decides', async () => {
    const { media } = await context.open(PAGE);
    const { query, resolved, matches, tree, problems } = await media.explain(
      '@media (--wide) and (light-level: dim) {',
    );
    assert.deepEqual(
      [query, resolved, matches, problems],
      ['(--wide) and (light-level: dim)', 'not all', false, []],
    );
    assert.deepEqual(
      tree.children.map(({ text, value, decisive }) => [text, value, decisive]),
      [
        ['(--wide)', true, false],
        ['(light-level: dim)', false, true],
      ],
    );
    await media.emulate({ 'light-level': 'dim' });
    assert.equal((await media.explain(query)).resolved, 'not (width < 300px)');
  });

  test('explain names what is wrong with a query', async () => {
    const { media } = await context.open(PAGE);
    const { tree, problems } = await media.explain('(--narow)');
    assert.equal(tree.value, null);
    assert.match(problems[0].message, /Did you mean --narrow\?/);
    assert.equal((await media.explain('(color) and')).problems[0].code, 'invalid-query');
    await assert.rejects(media.explain(), { name: 'TypeError', message: /as a string/ });
  });

  test('inverted pixels take in dialogs and popovers, and an image that the page inverts looks normal', async () => {
    const { page, media } = await context.open(LAYERS, { invertPixels: true });
    await page.evaluate(() => document.querySelector('dialog').showModal());
    assert.deepEqual(await coloursOf(page), [RED, RED, RED, WHITE, WHITE]);
    await media.emulate({ 'inverted-colors': 'inverted' });
    await page.evaluate(() => document.querySelector('[popover]').showPopover());
    await eventually(() => coloursOf(page), [CYAN, RED, CYAN, CYAN, BLACK]);
    await page.reload();
    await page.evaluate(() => document.querySelector('dialog').showModal());
    await eventually(() => coloursOf(page), [CYAN, RED, CYAN, BLACK, BLACK]);
    await media.invertPixels(false);
    await eventually(() => coloursOf(page), [RED, CYAN, RED, WHITE, WHITE]);
  });

  test('inverted pixels come to rest once attach has found their closed shadow root', async () => {
    const { page, media } = await context.open(LAYERS, {
      invertPixels: true,
      emulate: { 'inverted-colors': 'inverted' },
    });
    await media.report();
    await page.evaluate(() => {
      window.toggles = 0;
      const { showPopover } = HTMLElement.prototype;
      HTMLElement.prototype.showPopover = function () {
        // The limit keeps a page that never rests from hanging the test.
        if (++window.toggles < 20) showPopover.call(this);
      };
    });
    await media.emulate({ 'light-level': 'dim' });
    const togglesInFiveFrames = await page.evaluate(async () => {
      document.querySelector('[popover]').showPopover();
      window.toggles = 0;
      for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
      return window.toggles;
    });
    assert.equal(togglesInFiveFrames, 1);
  });

  test('inverted pixels move nothing, take no click, and end with detach', async () => {
    const { page, media } = await context.open(LAYERS, { emulate: { 'inverted-colors': 'inverted' } });
    const layout = () =>
      page.evaluate(() => {
        scrollTo(0, 300);
        const boxes = [...document.querySelectorAll('html, body, body *')].map((each) =>
          each.getBoundingClientRect().toJSON(),
        );
        scrollTo(0, 0);
        return [boxes, document.documentElement.scrollHeight, document.documentElement.scrollWidth];
      });
    const before = await layout();
    await media.invertPixels();
    await eventually(() => coloursOf(page), [CYAN, RED, BLACK, BLACK, BLACK]);
    assert.deepEqual(await layout(), before);
    await page.mouse.click(25, 25);
    assert.equal(await page.evaluate('window.clicked'), true);
    await media.detach();
    await eventually(() => coloursOf(page), [RED, RED, WHITE, WHITE, WHITE]);
  });
});
