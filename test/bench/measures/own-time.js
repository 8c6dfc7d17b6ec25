import assert from 'node:assert/strict';
import { Features, transform } from 'lightningcss';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import { html } from '../../support/pages.js';
import { interleave } from '../sampling.js';
import { RUNTIME, standardSheet, visit, WITH_RUNTIME } from '../standard-page.js';

/** The browser parses the sheet when it is appended. The evaluator's work is the microtask after that. */
async function compileInPage(css) {
  const style = Object.assign(document.createElement('style'), { textContent: css });
  document.head.append(style);
  const start = performance.now();
  await null;
  const time = performance.now() - start;
  return { time, last: [...style.sheet.cssRules].at(-1).conditionText };
}

async function compileInNode(compile) {
  const start = performance.now();
  const output = String(await compile());
  const time = performance.now() - start;
  assert.doesNotMatch(output, /--n/);
  return time;
}

export default async function ownTime({ site, page }) {
  const { css } = standardSheet();
  site.serve({ '/': html(WITH_RUNTIME), '/runtime.js': RUNTIME });
  const options = {
    filename: 'a.css',
    code: Buffer.from(css),
    drafts: { customMedia: true },
    include: Features.CustomMediaQueries,
  };
  const samples = await interleave(11, {
    async ours() {
      await visit(page, site.url());
      const { time, last } = await page.evaluate(compileInPage, css);
      assert.equal(last, '(min-width: 499px) and (orientation: landscape), (--was: "(--n499)")');
      return time;
    },
    postcss: () => compileInNode(() => postcss([customMedia()]).process(css, { from: undefined })),
    lightning: () => compileInNode(() => transform(options).code),
  });
  const row = { unit: 'ms', samples: samples.ours };
  return [
    {
      ...row,
      label: "The evaluator's own time",
      against: { label: 'postcss-custom-media', samples: samples.postcss },
      atMost: 1 / 3,
    },
    {
      ...row,
      label: "The evaluator's own time, again",
      against: { label: 'Lightning CSS', samples: samples.lightning },
    },
  ];
}
