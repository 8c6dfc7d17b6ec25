import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, inEachBrowser, style, when } from '../../support/pages.js';
import { PROBE, resize } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const WIDE = '@custom-media --wide (width > 600px);';

inEachBrowser('CSS.customMedia and matchMedia', ({ open }) => {
  const openPage = (css = '') => open(html(PROBE + style(WIDE + css)), { width: 700 });

  test('CSS.customMedia has the whole interface of a Map', async () => {
    const { page } = await openPage();
    const seen = await page.evaluate(() => {
      const map = CSS.customMedia;
      const each = [];
      const chained = map.set('--a', true).set('--n', 2).set('--s', 'x') === map;
      map.forEach((value, name, owner) => {
        each.push([name, value, owner === map]);
      });
      return {
        isMap: map instanceof Map,
        chained,
        each,
        lists: [[...map.keys()], [...map.values()], [...map.entries()][0], [...map][1]],
        reads: [map.size, map.get('--n'), map.has('--s'), map.has('--wide')],
        inserted: [map.getOrInsert('--n', 9), map.getOrInsert('--new', 9), matchMedia('(--new: 9)').matches],
        deleted: [map.delete('--a'), map.delete('--a')],
        cleared: [map.clear() === undefined, map.size, matchMedia('(--n)').matches],
      };
    });
    assert.deepEqual(seen, {
      isMap: true,
      chained: true,
      each: [
        ['--a', true, true],
        ['--n', 2, true],
        ['--s', 'x', true],
      ],
      lists: [
        ['--a', '--n', '--s'],
        [true, 2, 'x'],
        ['--a', true],
        ['--n', 2],
      ],
      reads: [3, 2, true, false],
      inserted: [2, 9, true],
      deleted: [true, false],
      cleared: [true, 0, false],
    });
  });

  test('a wrong name or value throws a TypeError that says what is allowed, and changes nothing', async () => {
    const { page } = await openPage();
    const { names, values, size } = await page.evaluate(() => {
      const attempt = (name, value) => {
        try {
          return CSS.customMedia.set(name, value) && 'accepted';
        } catch (error) {
          return `${error.name}: ${error.message}`;
        }
      };
      const imitation = Object.create(MediaQueryList.prototype);
      return {
        names: ['a', '-a', '', 1, null, undefined, Symbol('--a'), Object.create(null)].map((name) =>
          attempt(name, true),
        ),
        values: [Number.NaN, 1 / 0, null, undefined, {}, [], 1n, Symbol(), () => {}, imitation].map((value) =>
          attempt('--a', value),
        ),
        size: CSS.customMedia.size,
      };
    });
    for (const message of names) assert.match(message, /^TypeError: .*starts with "--"/);
    for (const message of values)
      assert.match(message, /^TypeError: .*a boolean, a finite number, a string or a MediaQueryList/);
    assert.equal(size, 0);
  });

  test('the styles have changed when set, delete and clear return', async () => {
    const { page } = await openPage(`@custom-media --many (--n > 2); ${when('(--many)')}`);
    const seen = await page.evaluate(() => {
      const map = CSS.customMedia;
      const steps = [
        () => map.set('--n', 3),
        () => map.set('--n', 2),
        () => map.set('--many', true),
        () => map.delete('--many'),
        () => map.set('--n', 5),
        () => map.clear(),
      ];
      return steps.map((step) => [step(), green()][1]);
    });
    assert.deepEqual(seen, [true, false, true, false, true, false]);
  });

  test("a MediaQueryList as a value stays live, and one of another frame follows that frame's viewport", async () => {
    const { page } = await open(
      html(
        PROBE + style(WIDE + when('(--own) and (--framed)')),
        '<p id="t">x</p><iframe width="100"></iframe>',
      ),
      { width: 700 },
    );
    await page.evaluate(() => {
      CSS.customMedia
        .set('--own', matchMedia('(--wide)'))
        .set('--framed', frames[0].matchMedia('(width < 200px)'));
    });
    const green = () => page.evaluate('green()');
    assert.equal(await green(), true);
    await resize(page, 500);
    assert.equal(await green(), false);
    await resize(page, 700);
    assert.equal(await green(), true);
    await page.$eval('iframe', (frame) => frame.setAttribute('width', '300'));
    await eventually(green, false);
  });

  test('a list is a real MediaQueryList with its query as authored', async () => {
    const { page } = await openPage();
    const seen = await page.evaluate(() => {
      const list = matchMedia('(--wide) and (light-level: normal)');
      return [list instanceof MediaQueryList, String(list), list.media, list.matches];
    });
    assert.deepEqual(seen, [true, '[object MediaQueryList]', '(--wide) and (light-level: normal)', true]);
  });

  test('listeners of every kind hear of resizes, script values, sheets and emulation, once for each change', async () => {
    const { page, media } = await openPage();
    await page.evaluate(() => {
      const list = matchMedia('(--wide)');
      window.heard = { event: [], onchange: [], legacy: [], object: [], once: [], signal: [], removed: [] };
      const note = (name) => (event) =>
        heard[name].push(event.media === '(--wide)' && event.target === list ? event.matches : 'wrong');
      const controller = new AbortController();
      const removed = note('removed');
      list.addEventListener('change', note('event'));
      list.onchange = note('onchange');
      list.addListener(note('legacy'));
      list.addEventListener('change', { handleEvent: note('object') });
      list.addEventListener('change', note('once'), { once: true });
      list.addEventListener('change', note('signal'), { signal: controller.signal });
      list.addEventListener('change', ({ matches }) => matches && controller.abort());
      list.addListener(removed);
      list.removeEventListener('change', removed);
    });
    const changes = [
      () => resize(page, 500),
      () => page.evaluate(() => void CSS.customMedia.set('--other', 1).set('--wide', true)),
      () => media.emulate({ '--wide': false }),
      () => media.reset(),
      () => page.evaluate(() => CSS.customMedia.clear()),
      () => page.$eval('style', (element) => element.append('@custom-media --wide true;')),
    ];
    for (const [index, change] of changes.entries()) {
      await change();
      await eventually(() => page.evaluate('heard.event.length'), index + 1);
    }
    const all = [false, true, false, true, false, true];
    assert.deepEqual(await page.evaluate('heard'), {
      event: all,
      onchange: all,
      legacy: all,
      object: all,
      once: [false],
      signal: [false, true],
      removed: [],
    });
  });

  test('a list sees a sheet that was added in the same task', async () => {
    const { page } = await openPage();
    const seen = await page.evaluate(() => {
      const list = matchMedia('(--new)');
      const before = list.matches;
      document.head.insertAdjacentHTML('beforeend', '<style>@custom-media --new true;</style>');
      return [before, list.matches];
    });
    assert.deepEqual(seen, [false, true]);
  });

  test('a listener may change a value, and the next listener hears of that too', async () => {
    const { page } = await openPage();
    await page.evaluate(() => {
      matchMedia('(--second)').onchange = () => Reflect.set(window, 'done', true);
      matchMedia('(--first)').onchange = () => CSS.customMedia.set('--second', true);
      CSS.customMedia.set('--first', true);
    });
    await eventually(() => page.evaluate('window.done'), true);
  });
});
