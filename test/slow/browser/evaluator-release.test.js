import assert from 'node:assert/strict';
import { test } from 'node:test';
import { collectGarbage } from '../../support/garbage.js';
import { html, inEachBrowser, style, when } from '../../support/pages.js';
import { ON } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const CSS = `@custom-media --own (--a); @media screen { @custom-media --b true; } ${when('(--own)')}`;

/** Reading a WeakRef keeps its target alive for a while, so the page counts finalizations instead. */
const TRACKER = `<script>
  const alive = new Set();
  const registry = new FinalizationRegistry((name) => alive.delete(name));
  function track(name, object) { alive.add(name); registry.register(object, name); }
</script>`;

inEachBrowser('what the page lets go of', ({ open }) => {
  async function assertReleased(page) {
    assert.notEqual(await page.evaluate('tracked'), 0);
    await eventually(async () => {
      await collectGarbage(page);
      return page.evaluate('[...alive]');
    }, []);
  }

  test('removed sheets, replaced rules and shadow roots are released, also after a report', async () => {
    const { page, media } = await open(html(TRACKER + style(ON)));
    await page.evaluate((css) => {
      document.body.insertAdjacentHTML(
        'beforeend',
        `<main><style>${css}</style><div></div><img sizes="(--a) 1px"></main>`,
      );
      const root = document.querySelector('div').attachShadow({ mode: 'closed' });
      root.innerHTML = `<style>${css}</style>`;
      const [own, adopted] = [new CSSStyleSheet(), new CSSStyleSheet()];
      for (const sheet of [own, adopted]) sheet.replaceSync(css);
      root.adoptedStyleSheets = [own];
      document.adoptedStyleSheets = [adopted];
      const { sheet } = document.querySelector('main style');
      const image = document.querySelector('img');
      const objects = { root, own, adopted, sheet, image, list: sheet.cssRules[1].media };
      for (const [name, object] of Object.entries(objects)) track(name, object);
    }, CSS);
    await media.report();
    await page.evaluate(() => {
      window.tracked = alive.size;
      document.querySelector('main').remove();
      document.adoptedStyleSheets = [];
    });
    await assertReleased(page);
  });

  test('a dropped MediaQueryList is released, unless it has a listener', async () => {
    const { page } = await open(html(TRACKER + style(ON)));
    await page.evaluate(() => {
      const listener = () => {};
      const controller = new AbortController();
      const uses = {
        read: (list) => list.matches,
        removed: (list) => [list.addListener(listener), list.removeListener(listener)],
        once: (list) => list.addEventListener('change', listener, { once: true }),
        aborted: (list) => list.addEventListener('change', listener, { signal: controller.signal }),
      };
      for (const [name, use] of Object.entries(uses)) {
        const list = matchMedia('(--a)');
        use(list);
        track(name, list);
      }
      controller.abort();
      CSS.customMedia.set('--a', false);
      window.tracked = alive.size;
    });
    await page.evaluate(`matchMedia('(--a)').onchange = ({ matches }) => { window.heard = matches; }; 0`);
    await assertReleased(page);
    await page.evaluate(() => CSS.customMedia.clear());
    assert.equal(await page.evaluate('heard'), true);
  });
});
