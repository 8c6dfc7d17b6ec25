import assert from 'node:assert/strict';
import { html, style } from '../../support/pages.js';
import { heapOf } from '../sampling.js';
import { RUNTIME, standardSheet, WITH_RUNTIME } from '../standard-page.js';

/** Each version has a name and a breakpoint of its own, so that a cache by text would grow. */
async function replace(css, from, count) {
  const element = document.querySelector('style');
  for (let version = from; version < from + count; version++) {
    element.textContent = `@custom-media --v${version} (width > ${version}px); @media (--v${version}) {} ${css}`;
    await new Promise((resolve) => scheduler.postTask(resolve));
  }
  return element.sheet.cssRules[0].conditionText;
}

export default async function hotReplacement({ name, site, page }) {
  if (name !== 'chrome') return [];
  site.serve({ '/': html(WITH_RUNTIME + style('')), '/runtime.js': RUNTIME });
  await page.goto(site.url());
  const { css } = standardSheet(0.05);
  const heaps = [];
  // The first thousand let the compiled code settle, which is on the heap too.
  for (const from of [0, 1000]) {
    const last = from + 999;
    assert.equal(
      await page.evaluate(replace, css, from, 1000),
      `(width > ${last}px), (--was: "(--v${last})")`,
    );
    heaps.push(await heapOf(page));
  }
  return [
    {
      label: 'Heap after 1,000 hot replacements',
      unit: 'KB',
      samples: [heaps[1]],
      against: { label: 'before', samples: [heaps[0]] },
      atMost: 1.01,
    },
  ];
}
