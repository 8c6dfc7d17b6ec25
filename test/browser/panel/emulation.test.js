import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { html, isGreen, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'the emulation controls',
  (context) => {
    const visit = async (css, script = '') => {
      await context.visit(html(`<script>${script}</script>${style(css)}`));
      assert.equal(await isGreen(context.page), false);
      return context;
    };
    const turns = (green) => eventually(() => isGreen(context.page), green);

    for (const [feature, value] of [
      ['light-level', 'dim'],
      ['light-level', 'washed'],
      ['inverted-colors', 'inverted'],
    ]) {
      test(`${feature} can be set to ${value}, and back to auto`, async () => {
        const { panel } = await visit(when(`(${feature}: ${value})`));
        await panel.fill(`[name=${feature}]`, value);
        await turns(true);
        await panel.fill(`[name=${feature}]`, '');
        await turns(false);
      });
    }

    for (const [value, query] of [
      [5, '(--v > 4)'],
      ['two words', '(--v: "two words")'],
      [true, '(--v)'],
    ]) {
      test(`a ${typeof value} can be added and cleared`, async () => {
        const { panel } = await visit(when(query));
        await panel.add('--v', value);
        await turns(true);
        await panel.click('[aria-label="Clear --v"]');
        await turns(false);
      });
    }

    test('a bad name or number is refused with the reason', async () => {
      const { panel } = await visit('');
      await panel.add('items', 1);
      await eventually(() => panel.text('[role=alert]'), /starts with two dashes/);
      await panel.fill('[aria-label="Name to emulate"]', '--items');
      await panel.fill('[aria-label="Value to emulate"]', 'many');
      await panel.click('.add button');
      await eventually(() => panel.text('[role=alert]'), /Give a number/);
      assert.deepEqual(await panel.texts('.chip'), []);
    });

    test("a number has a number field, the values that the CSS tests for, and the page's own value beside it", async () => {
      const { page, panel } = await visit(
        `${when('(--items > 3)')} @media (--items: 1) {}`,
        "CSS.customMedia.set('--items', 2)",
      );
      await panel.show('Values');
      await eventually(() => panel.texts('[data-name="--items"] .suggestions button'), ['1', '3', '4']);
      await panel.click('.suggestions button', '4');
      await turns(true);
      await panel.fill('input[type=number][aria-label="Value of --items"]', '2.5');
      await turns(false);
      await page.evaluate(() => CSS.customMedia.set('--items', 9));
      await eventually(() => panel.text('[data-name="--items"] .own'), 'page: 9');
      assert.equal(await page.evaluate(() => CSS.customMedia.get('--items')), 9);
      assert.equal(await isGreen(page), false);
    });

    test('a string has a text field and a boolean has two buttons', async () => {
      const { panel } = await visit(
        when('(--mode: compact) and (--on)'),
        "CSS.customMedia.set('--mode', 'roomy').set('--on', false)",
      );
      await panel.show('Values');
      await panel.fill('input[type=text][aria-label="Value of --mode"]', 'compact');
      await panel.force('--on', true);
      await turns(true);
      await panel.fill('input[type=text][aria-label="Value of --mode"]', 'compact!');
      await turns(false);
    });

    test('any name can be forced true or false, and let go', async () => {
      const { panel } = await visit(
        `@custom-media --a (width < 1px); @custom-media --b (color); ${when('(--a) or (not (--b))')}`,
      );
      for (const [name, value] of [
        ['--a', true],
        ['--b', false],
      ]) {
        await panel.force(name, value);
        await turns(true);
        await eventually(async () => (await panel.row(name)).resolved, `emulated; the page has ${!value}`);
        await panel.force(name, value);
        await turns(false);
      }
    });

    test('what is emulated stands in the bar, and one click resets it all', async () => {
      const { panel } = await visit(
        `@custom-media --a false; ${when('(--a) or (light-level: dim) or (--n: 1)')}`,
      );
      await panel.force('--a', true);
      await panel.fill('[name=light-level]', 'dim');
      await panel.add('--n', 1);
      await eventually(
        () => panel.texts('.chip code, .actions strong'),
        ['--a: true', '--n: 1', 'Emulating 3'],
      );
      await turns(true);
      await panel.click('.actions button', 'Reset');
      await turns(false);
      assert.deepEqual(await panel.texts('.chip, .actions'), []);
    });

    test('inverting pixels covers dialogs, shows a re-inverted picture as it is, and moves nothing', async () => {
      const { page, panel } = context;
      await page.setViewport({ width: 400, height: 300 });
      const css = `body { margin: 0 } div, dialog { position: fixed; inset: 0 auto auto 0; margin: 0; border: 0; padding: 0; width: 50px; height: 50px; background: red }
      #picture { left: 100px } dialog { left: 200px } ::backdrop { background: none } @media (inverted-colors) { #picture { filter: invert(1) } }`;
      await context.visit(
        html(style(css), '<div></div><div id="picture"></div><dialog></dialog><p id="t">x</p>'),
      );
      const colours = async () => {
        const { data, width } = PNG.sync.read(
          Buffer.from(await page.screenshot({ captureBeyondViewport: false })),
        );
        return [25, 125, 225, 325].map((x) =>
          data.subarray((40 * width + x) * 4, (40 * width + x) * 4 + 3).toString('hex'),
        );
      };
      const layout = () =>
        page.evaluate(() =>
          JSON.stringify(
            [...document.querySelectorAll('html, body, div, p')].map((each) => each.getBoundingClientRect()),
          ),
        );
      const before = await layout();
      await panel.fill('[name=inverted-colors]', 'inverted');
      await panel.click('[name=invert-pixels]');
      await eventually(colours, ['00ffff', 'ff0000', '000000', '000000']);
      await page.evaluate(() => document.querySelector('dialog').showModal());
      await eventually(colours, ['00ffff', 'ff0000', '00ffff', '000000']);
      assert.equal(await layout(), before);
      await panel.click('.actions button', 'Reset');
      await eventually(colours, ['ff0000', 'ff0000', 'ff0000', 'ffffff']);
    });

    test('"Copy as Puppeteer" gives code that reproduces the emulation', async () => {
      const { panel } = await visit(when(`(light-level: washed) and (--s: "it's \\"x\\"")`));
      await panel.fill('[name=light-level]', 'washed');
      await panel.add('--s', 'it\'s "x"');
      const code = await panel.copy('.actions .copy');
      globalThis.page = await context.newPage();
      await globalThis.page.goto(context.site.url('/', 'other.example'));
      // A module from a data: URL can't look up a package by its name.
      const entry = import.meta.resolve('custom-media-devtools/puppeteer');
      // Node runs a module once for each URL, and both browsers give the same code.
      const source = `${code.replace('custom-media-devtools/puppeteer', entry)}// ${context.name}`;
      await import(`data:text/javascript,${encodeURIComponent(source)}`);
      assert.equal(await isGreen(globalThis.page), true);
    });

    test('the switch restores every authored query, lasts over a reload, and still lists the names', async () => {
      const { page, panel } = context;
      await context.visit(
        html(
          `${style(`@custom-media --a (color); ${when('(--a)')}`)}<style media="(--a)"></style>`,
          '<p id="t">x</p><picture><source media="(--a)"></picture>',
        ),
      );
      const queries = () =>
        page.evaluate(() => [
          document.styleSheets[0].cssRules[0].media.mediaText,
          document.styleSheets[1].media.mediaText,
          // The attribute's getters always give the authored text.
          /media="(.*)"/.exec(document.querySelector('source').outerHTML)[1].replaceAll('&quot;', '"'),
        ]);
      assert.deepEqual(await queries(), Array(3).fill('(color), (--was: "(--a)")'));
      await panel.click('[name=enabled]');
      await eventually(queries, ['(--a)', '(--a)', '(--a)']);
      await page.reload();
      assert.deepEqual(await queries(), ['(--a)', '(--a)', '(--a)']);
      await eventually(() => panel.names(), ['--a']);
      await panel.click('[data-notice=off] button');
      await turns(true);
    });
  },
  { inFirefox: /^light-level can|^inverting|^the switch/ },
);
