import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, inEachBrowser, style } from '../../support/pages.js';
import { numberedRule, unreached } from '../../support/states.js';

const NAMES = `@custom-media --phone (width < 40em); @custom-media --tablet (40em <= width < 64em);
  @custom-media --desktop (width >= 64em); @custom-media --night (prefers-color-scheme: dark);`;

inEachBrowser('states()', ({ open }) => {
  test("it gives the layouts and then one state for each other thing, by the page's names", async () => {
    const rules = [
      '(--phone)',
      '(--tablet)',
      '(--desktop)',
      '(--night)',
      'print',
      '(hover: none)',
      '(pointer: coarse)',
    ];
    const opened = await open(html(style(NAMES + rules.map(numberedRule).join('\n'))));
    const states = await opened.media.states();
    assert.deepEqual(
      states.map(({ label, kind, viewport, names }) => `${label} ${kind} ${viewport.width} ${names}`),
      [
        'phone layout 375 --phone',
        'tablet layout 768 --tablet',
        'desktop layout 1280 --desktop',
        'desktop-night variant 1280 --desktop,--night',
        'desktop-print variant 794 --tablet',
        'phone-touch variant 375 --phone',
      ],
    );
    assert.deepEqual(states[0].emulation, {
      hover: 'hover',
      media: 'screen',
      pointer: 'fine',
      'prefers-color-scheme': 'light',
    });
    assert.deepEqual(await unreached(opened, states, rules.length), []);
  });
});
