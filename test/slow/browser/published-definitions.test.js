import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import { html, inEachBrowser, link } from '../../support/pages.js';
import { RGB_GREEN } from '../../support/styles.js';

const LIBRARIES = {
  'Open Props': 'open-props/media.min.css',
  Primer: '@primer/primitives/dist/css/functional/size/viewport.css',
};

/** For each size, the names that match in the frame with the published file and in the one with the build. */
function sweep(sizes, green) {
  return sizes.map(([width, height]) =>
    [...document.querySelectorAll('iframe')].map((frame) => {
      frame.style.cssText = `border: 0; width: ${width}px; height: ${height}px`;
      frame.getBoundingClientRect();
      const { contentDocument, contentWindow } = frame;
      const matching = [...contentDocument.querySelectorAll('p')].filter(
        (each) => contentWindow.getComputedStyle(each).color === green,
      );
      return `${contentWindow.innerWidth}×${contentWindow.innerHeight} ${matching.map(({ id }) => id).join(' ')}`;
    }),
  );
}

inEachBrowser('published definitions', ({ open }) => {
  for (const [library, path] of Object.entries(LIBRARIES)) {
    test(`${library} gives the same styles as its postcss-custom-media build around every breakpoint`, async () => {
      const published = readFileSync(new URL(`../../../node_modules/${path}`, import.meta.url), 'utf8');
      const names = [...published.matchAll(/@custom-media --(\S+)/g)].map(([, name]) => name);
      const rules = names.map((name) => `@media (--${name}) { #${name} { color: green } }`).join('\n');
      const built = await postcss([customMedia()]).process(published + rules, { from: undefined });
      const body = names.map((name) => `<p id="${name}"></p>`).join('');
      const { page } = await open({
        '/': html('', '<iframe src="/published"></iframe><iframe src="/built"></iframe>'),
        '/published': html(link('/published.css') + link('/rules.css'), body),
        '/built': html(link('/built.css'), body),
        '/published.css': published,
        '/rules.css': rules,
        '/built.css': built.css,
      });

      const lengths = [...published.matchAll(/([\d.]+)(px|rem)/g)].map(([, size, unit]) =>
        Math.round(size * (unit === 'rem' ? 16 : 1)),
      );
      const widths = [...new Set(lengths)]
        .filter((length) => length > 1)
        .flatMap((length) => [length - 1, length, length + 1]);
      const sizes = widths.flatMap((width) => [200, 543, 544, 2000].map((height) => [width, height]));
      const results = await page.evaluate(sweep, sizes, RGB_GREEN);
      for (const [index, [ours, theirs]] of results.entries()) {
        assert.ok(theirs.startsWith(`${sizes[index].join('×')} `));
        assert.equal(ours, theirs);
      }
      assert.ok(new Set(results.map(([ours]) => ours.replace(/^\S+/, ''))).size > 4);
    });
  }
});
