import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EMULABLE_NAMES, FEATURES } from '../../../src/features/table.ts';
import { withEachDriver } from '../../support/drivers.js';
import { html, link, style } from '../../support/pages.js';
import { IMAGES, shownImages } from '../../support/restoring.js';
import { applying, numberedRule } from '../../support/states.js';
import { eventually } from '../../support/wait.js';

const UNITS = { px: 'px', dppx: 'dppx', integer: '' };

/** Each value of each feature of the table, with the query that asks for it. */
const CASES = EMULABLE_NAMES.flatMap((name) => {
  const { type, unit, values = [2, 3] } = FEATURES[name];
  return values.map((value) => ({
    name,
    value,
    query: type === 'media-type' ? value : `(${name}: ${value}${UNITS[unit] ?? ''})`,
  }));
});

withEachDriver(
  'every feature of the table',
  ({ open }) => {
    test('each value makes its own rule apply and no other of that feature, and shows in the report', async () => {
      const rules = CASES.map(({ query }, index) => numberedRule(query, index));
      const { page, media } = await open(html(style(rules.join('\n'))));
      const before = await applying(page, CASES.length);
      for (const { name, value } of CASES) {
        await media.reset();
        await media.emulate({ [name]: value });
        const { cumulative, values } = FEATURES[name];
        const applied = (await applying(page, CASES.length)).map((index) => CASES[index]);
        assert.deepEqual(
          [
            applied.filter((each) => each.name === name).map((each) => each.value),
            (await media.report()).environment[name],
          ],
          [cumulative ? values.slice(0, values.indexOf(value) + 1) : [value], value],
          name,
        );
      }
      await media.reset();
      assert.deepEqual(await applying(page, CASES.length), before);
    });

    test('monochrome takes the colour away, unless that is set too', async () => {
      const { page, media } = await open(html(style(['(color)', '(monochrome)'].map(numberedRule).join(''))));
      await media.emulate({ monochrome: 2 });
      assert.deepEqual(await applying(page, 2), [1]);
      await media.emulate({ color: 4 });
      assert.deepEqual(await applying(page, 2), [0, 1]);
    });

    for (const [emulation, query] of [
      [{ media: 'print' }, 'print'],
      [{ resolution: 2 }, '(min-resolution: 192dpi)'],
      [{ orientation: 'portrait' }, '(orientation: portrait)'],
    ]) {
      test(`${query} reaches names, links, imports, shadow trees, sources and matchMedia`, async () => {
        const head = `${style(`@import "/0.css" ${query}; @custom-media --a ${query}; ${numberedRule('(--a)', 1)}`)}
        ${link('/2.css', `media="${query}"`)}<style media="${query}">:root { --r3: 1 }</style>
        <script>const heard = []; matchMedia('${query}').onchange = ({ matches }) => heard.push(matches)</script>`;
        const body = `<picture><source media="${query}" srcset="/narrow.svg"><img src="/wide.svg"></picture>
        <p id="t"><template shadowrootmode="open">${style(`@media ${query} { :host { order: 1 } }`)}</template></p>`;
        const { page, media } = await open({
          ...IMAGES,
          '/': html(head, body),
          '/0.css': ':root { --r0: 1 }',
          '/2.css': ':root { --r2: 1 }',
        });
        const read = async () => [
          await applying(page, 4),
          await shownImages(page),
          await page.evaluate('[getComputedStyle(t).order, ...heard]'),
        ];
        await media.emulate(emulation);
        await eventually(read, [[0, 1, 2, 3], ['narrow'], ['1', true]]);
        await media.reset();
        await eventually(read, [[], ['wide'], ['0', true, false]]);
      });
    }
  },
  { inPlaywright: /^print|192dpi/ },
);
