import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { withExtension } from '../../support/panel.js';
import { tour } from '../../support/tour.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'an audit of the panel',
  (context) => {
    for (const theme of ['light', 'dark']) {
      test(`it follows the ${theme} theme, in which axe-core finds no violation in any view`, async () => {
        const { panel } = context;
        await panel.setTheme(theme);
        await eventually(
          () => panel.run(() => getComputedStyle(document.documentElement).colorScheme),
          theme,
        );
        await panel.evaluate(`(function () { ${axe.source} }).call(window)`);
        await tour(context, async (place) => {
          await eventually(() => panel.run(() => document.getAnimations().length), 0);
          const violations = await panel.run(async () =>
            (await window.axe.run()).violations.map(
              ({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(' | ')}`,
            ),
          );
          assert.deepEqual(violations, [], `${place}: ${violations.join('\n')}`);
        });
      });
    }
  },
  { inFirefox: /the dark theme/ },
);
