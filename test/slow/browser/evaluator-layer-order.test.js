import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definitionOf, html, inEachBrowser, isGreen, style, when } from '../../support/pages.js';
import { becomesGreen, resize } from '../../support/styles.js';

/** `--x` is true unless layer b comes before layer a. */
const layered = (name, a = 'a', b = 'b') =>
  `@layer ${a} { @custom-media ${name} false; } @layer ${b} { @custom-media ${name} true; }`;
const swapping = (query) => `@media ${query} { @layer b, a; } ${layered('--x')} ${when('(--x)')}`;

inEachBrowser('a layer statement under a condition', ({ open }) => {
  test("that reads a name, directly or not, doesn't rank that name, and does rank the others", async () => {
    for (const query of ['(--x)', 'not (--x)', '(--via)']) {
      const { page, media } = await open(
        html(style(`@custom-media --via (--x); ${swapping(query)} ${layered('--y')}`)),
      );
      const { definitions } = await media.report();
      const valueOfName = (name) =>
        definitions.find((each) => each.name === name && each.status === 'active').value;
      assert.deepEqual(
        [await isGreen(page), valueOfName('--x'), valueOfName('--y')],
        [true, true, query === 'not (--x)'],
      );
    }
  });

  test('that reads another name counts while that holds, through resizing and emulation', async () => {
    const { page, media } = await open(
      html(style(`@custom-media --wide (width > 600px); ${swapping('(--wide)')}`)),
    );
    assert.equal(await isGreen(page), false);
    await resize(page, 500);
    await becomesGreen(page);
    await media.emulate({ '--wide': true });
    assert.equal(await isGreen(page), false);
    assert.equal(definitionOf(await media.report(), '--wide').value, true);
  });

  test('that reads the light level follows it', async () => {
    const { page, media } = await open(html(style(swapping('(light-level: normal)'))));
    assert.equal(await isGreen(page), false);
    await media.emulate({ 'light-level': 'dim' });
    assert.equal(await isGreen(page), true);
  });

  test('may read a name whose own rank depends on another statement', async () => {
    const inner = `@custom-media --on true; @media (--on) { @layer d, c; } ${layered('--y', 'c', 'd')}`;
    const { page } = await open(html(style(inner + swapping('(--y)'))));
    assert.equal(await isGreen(page), true);
  });
});
