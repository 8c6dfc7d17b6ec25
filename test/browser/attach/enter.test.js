import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { html, style } from '../../support/pages.js';
import { applying, numberedRule } from '../../support/states.js';

const RULES = ['(width < 40em)', '(prefers-color-scheme: dark)', 'print'].map(numberedRule).join('');
const HEAD = `${style(`:root { color-scheme: light dark; color: light-dark(red, green) } ${RULES}`)}
  <script>let heard = innerWidth; onresize = () => { heard = innerWidth }</script>`;

withEachDriver('enter()', ({ name, open }) => {
  test("it sets the real size and the browser's own switches, and reset puts them back", async () => {
    const { page, media } = await open(html(HEAD));
    const read = async () => [
      await applying(page, 3),
      ...(await page.evaluate("[heard, getComputedStyle(t).color === 'rgb(0, 128, 0)']")),
    ];
    const seen = {};
    for (const state of await media.states()) {
      await media.enter(state);
      seen[state.label] = await read();
    }
    assert.deepEqual(seen, {
      '375px': [[0], 375, false],
      '1280px': [[], 1280, false],
      // Firefox has no switch for the colour scheme that a driver could reach.
      '1280px-dark': [[1], 1280, name === 'chrome'],
      '1280px-print': [[2], 794, false],
    });
    await media.reset();
    assert.deepEqual(await read(), [[], 800, false]);
  });
});
