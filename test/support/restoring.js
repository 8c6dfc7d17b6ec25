// What a page copies, reads and measures under emulation. The same tests run through `attach` and the extension.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { codesOf, html, style, when } from './pages.js';
import { PROBE } from './styles.js';
import { eventually } from './wait.js';

export const NARROW = '(max-width: 500px)';
export const SIZES = `${NARROW}  10px,20px`;
export const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';
export const IMAGES = { '/narrow.svg': SVG, '/wide.svg': SVG };
export const PICTURE = `<picture><source media="${NARROW}" srcset="/narrow.svg"><img src="/wide.svg" sizes="${SIZES}"></picture>`;

/** The name of the file that each image shows. */
export const shownImages = (page) =>
  page.evaluate(() => [...document.images].map(({ currentSrc }) => /(\w+)\.svg/.exec(currentSrc)?.[1]));

/** Markup shows what really stands in the attributes. */
export const pictureMarkup = (page) =>
  page.evaluate(() => [...document.querySelectorAll('picture')].map(({ outerHTML }) => outerHTML));

export function setWidth(page, width) {
  const size = { width, height: 600 };
  return page.setViewportSize?.(size) ?? page.setViewport(size);
}

/** Gives the page `copyRule(how)`, which copies its first rule for a new element, and `copies()`, which describes them. */
const COPIER = `<script>
  const made = [];
  const ruleText = () => document.styleSheets[0].cssRules[0].cssText;
  const WAYS = {
    insertRule(text) {
      const { sheet } = document.head.appendChild(document.createElement('style'));
      sheet.insertRule(text);
      return sheet;
    },
    text: (text) => document.head.appendChild(Object.assign(document.createElement('style'), { textContent: text })).sheet,
    replaceSync(text) {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(text);
      document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
      return sheet;
    },
  };
  function copyRule(text) {
    for (const add of Object.values(WAYS)) {
      const element = document.body.appendChild(Object.assign(document.createElement('p'), { id: 'c' + made.length }));
      made.push({ element, sheet: add(text.replace('#t', '#' + element.id)) });
    }
  }
  const colours = () => made.map(({ element }) => green(element));
  const queries = () => made.map(({ sheet }) => sheet.cssRules[0].conditionText);
</script>`;

/**
 * Gives a function that opens files in a page that is 800 px wide. With the page come `narrow()`, which emulates a
 * width of 375, `reset()`, `codes()`, which gives those of its problems, and `leave()`, which takes our work away.
 */
export const throughAttach = (context) => async (files) => {
  const { page, media } = await context.open(files);
  return {
    page,
    narrow: () => media.emulate({ width: 375 }),
    reset: media.reset,
    leave: media.detach,
    codes: async () => codesOf(await media.report()),
  };
};

/** The same as `throughAttach`, for a suite of `withExtension`. */
export const throughPanel = (context) => async (files) => {
  const { page, panel } = context;
  await setWidth(page, 800);
  await context.visit(files);
  const becomesNarrow = (expected) =>
    eventually(() => page.evaluate("matchMedia('(width: 375px)').matches"), expected);
  return {
    page,
    async narrow() {
      await panel.show('Features');
      await panel.fill('[name=width]', '375');
      await becomesNarrow(true);
    },
    async reset() {
      await panel.click('.actions button', 'Reset');
      await becomesNarrow(false);
    },
    async leave() {
      await panel.click('[name=enabled]');
      await becomesNarrow(false);
    },
    async codes() {
      await panel.show('Problems');
      return panel.run(() => [...document.querySelectorAll('.problem')].map(({ dataset }) => dataset.code));
    },
  };
};

/** `open` comes from `throughAttach` or `throughPanel`. */
export function testRestoring(open) {
  test('a copy of a rewritten rule or element follows the emulation, and ends with the authored query', async () => {
    const head = PROBE + style(when(NARROW)) + COPIER;
    const { page, narrow, reset, codes, leave } = await open({
      ...IMAGES,
      '/': html(head, `<p id="t">x</p>${PICTURE}`),
    });
    const expect = async (count, isNarrow) => {
      await eventually(() => page.evaluate('colours()'), Array(3 * count).fill(isNarrow));
      await eventually(() => shownImages(page), Array(1 + 2 * count).fill(isNarrow ? 'narrow' : 'wide'));
      if (isNarrow) return;
      assert.deepEqual(await page.evaluate('queries()'), Array(3 * count).fill(NARROW));
      assert.deepEqual(await pictureMarkup(page), Array(1 + 2 * count).fill(PICTURE));
    };
    const putBack = `copyRule(saved.rule);
      document.body.append(saved.clone.cloneNode(true));
      document.body.insertAdjacentHTML('beforeend', saved.markup)`;

    await narrow();
    await page.evaluate(`{
      const picture = document.querySelector('picture');
      window.saved = { rule: ruleText(), clone: picture.cloneNode(true), markup: picture.outerHTML };
      window.list = matchMedia(document.styleSheets[0].cssRules[0].conditionText);
      ${putBack} }`);
    await expect(1, true);
    assert.deepEqual(await codes(), []);
    await reset();
    await expect(1, false);
    assert.deepEqual(await page.evaluate('[list.media, list.matches]'), [NARROW, false]);
    await page.evaluate(putBack);
    await expect(2, false);
    await narrow();
    await expect(2, true);
    await leave();
    await expect(2, false);
    await page.evaluate(putBack);
    await expect(3, false);
  });

  test('a script reads the authored attributes, measures a new <style> at once, and hears no event of the real window', async () => {
    const listener = `<script>
      const heard = [];
      const list = matchMedia('${NARROW}');
      frames[0].EventTarget.prototype.addEventListener.call(list, 'change', ({ matches }) => heard.push(matches));
    </script>`;
    const body = `<p id="t">x</p><div></div>${PICTURE}<iframe></iframe>${listener}`;
    const { page, narrow } = await open({ ...IMAGES, '/': html(PROBE, body) });
    await narrow();

    const read = await page.evaluate(() => {
      const [source, image] = document.querySelector('picture').children;
      const clone = source.cloneNode();
      const { value } = source.attributes.media;
      return [
        source.media,
        source.getAttribute('media'),
        value,
        clone.media,
        image.sizes,
        image.getAttributeNS(null, 'sizes'),
      ];
    });
    assert.deepEqual(read, [NARROW, NARROW, NARROW, NARROW, SIZES, SIZES]);

    const measured = await page.evaluate(`{
      const element = document.head.appendChild(document.createElement('style'));
      const add = (css) => element.append('@media ${NARROW} {' + css + '}');
      const host = document.querySelector('div');
      const root = host.attachShadow({ mode: 'open' });
      [
        (add('#t { color: green }'), green()),
        (add('#t { width: 7px }'), t.offsetWidth),
        (root.innerHTML = '<style>@media ${NARROW} { :host { height: 9px } }</style>', host.getBoundingClientRect().height),
      ] }`);
    assert.deepEqual(measured, [true, 7, 9]);

    // Lists hear in the order in which they were made, so this one hears last.
    await page.evaluate("void (matchMedia('(max-height: 500px)').onchange = () => heard.push('resized'))");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await (page.setViewportSize ?? page.setViewport).call(page, { width: 400, height: 400 });
    await eventually(() => page.evaluate('heard'), [true, 'resized']);
    await setWidth(page, 800);
  });
}
