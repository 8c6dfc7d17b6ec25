import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isGreen } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { tour, visitBusyPage } from '../../support/tour.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'the panel for everyone',
  (context) => {
    test('it works by keyboard: views, rows, forcing and sources', async () => {
      const { page, panel } = await visitBusyPage(context);
      const focused = () => panel.run(() => document.activeElement.ariaLabel ?? document.activeElement.id);
      await panel.focus('#tab-definitions');
      await panel.press('ArrowRight');
      await eventually(() => panel.text('[role=tab][aria-selected=true]'), /^Problems/);
      assert.equal(await focused(), 'tab-problems');
      await panel.press('Home');
      await eventually(() => panel.text('[role=tab][aria-selected=true]'), /^Names/);
      for (let presses = 0; presses < 20 && (await focused()) !== 'Definitions'; presses++)
        await panel.press('Tab');
      assert.equal(await focused(), 'Definitions');
      for (const [key, name] of [
        ['Home', '--small'],
        ['ArrowDown', '--large'],
        ['ArrowUp', '--small'],
      ]) {
        await panel.press(key);
        await eventually(() => panel.text('.detail h2'), name);
      }
      await panel.press('t');
      await eventually(() => isGreen(page), true);
      await panel.press('t');
      await eventually(() => isGreen(page), false);
      await panel.press('Enter');
      await eventually(focused, 'Source');
      await panel.press('Escape');
      await eventually(focused, 'Definitions');
    });

    test('every state has a word or a sign besides its colour', async () => {
      const { panel } = await visitBusyPage(context);
      const values = await Promise.all(
        ['--small', '--x', '--a', 'broken', '--paper', '--count'].map(
          async (name) => (await panel.row(name)).value,
        ),
      );
      assert.deepEqual(values, ['✕false', '✓true', '↻loop', '!invalid', '–inactive', '=2']);
    });

    for (const [docking, width, height] of [
      ['at 350 px wide', 350, 700],
      ['at 250 px high', 1200, 250],
    ]) {
      test(`docked ${docking}, every control is in reach and each view has room`, async () => {
        const { panel } = context;
        await panel.setSize(width, height);
        await eventually(
          () => panel.run((wide, high) => innerWidth <= wide && innerHeight <= high, width, height),
          true,
        );
        await tour(context, async (place) => {
          const { cut, room } = await panel.run(() => ({
            cut: [
              ...document.querySelectorAll(
                '.bar :is(button, select, input), .notice > button, #view, .scroll, .table, .detail',
              ),
            ]
              .filter(
                (each) =>
                  each.getBoundingClientRect().right > innerWidth + 1 ||
                  each.getBoundingClientRect().bottom > innerHeight + 1 ||
                  (each.matches('.scroll, .detail') && each.scrollWidth > each.clientWidth + 1),
              )
              .map((each) => each.outerHTML.slice(0, 80)),
            room:
              document.querySelector('#view').clientHeight +
              (document.querySelector('.excerpt')?.clientHeight ?? 0),
          }));
          assert.deepEqual(cut, [], place);
          assert.ok(room >= 110, `${place} has only ${room} px`);
        });
      });
    }
  },
  { inFirefox: /by keyboard/ },
);
