import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const LAYOUTS = `@custom-media --phone (width < 30em); @custom-media --tablet (30em <= width < 48em); @custom-media --desktop (width >= 48em);
  ${when('(--phone)')} @media (--tablet), (--desktop) {}`;

withExtension(
  'the panel at each size',
  (context) => {
    const visit = async (files) => {
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(files);
      return context;
    };

    test('docked at the side, the boundaries are labelled as authored, and no two labels touch', async () => {
      const { panel } = context;
      await panel.setSize(350, 700);
      const edges = [20, 30, 36, 48, 62, 80];
      await visit(
        html(style(edges.map((edge) => `@custom-media --w${edge} (width >= ${edge}em);`).join(''))),
      );
      await panel.show('Ruler');
      await eventually(
        () => panel.texts('.tick'),
        edges.map((edge) => `${edge}em`),
      );
      const boxes = await panel.run(() =>
        [...document.querySelectorAll('.tick span')].map((each) => each.getBoundingClientRect().toJSON()),
      );
      for (const one of boxes) {
        assert.ok(one.left >= 0 && one.right <= 350);
        assert.equal(
          boxes.filter(
            (other) => other.left < one.right && one.left < other.right && Math.abs(other.top - one.top) < 10,
          ).length,
          1,
        );
      }
    });

    for (const [width, height] of [
      [350, 700],
      [700, 500],
      [1200, 400],
    ]) {
      test(`at ${width} px, no control moves when it is used, in any view`, async () => {
        const { panel } = context;
        await panel.setSize(width, height);
        await visit(
          html(
            style(
              `@custom-media --spare true; @custom-media --a (--b); @custom-media --b (--a); ${LAYOUTS} @media (--n > 1), (hover), (--gone) {}`,
            ),
          ),
        );
        const staysPut = async (selector, watched, act = () => panel.click(selector)) => {
          const places = () =>
            panel.run(
              (wanted) =>
                [...document.querySelectorAll(wanted)].map((each) => {
                  const { x, y } = each.getBoundingClientRect();
                  return [each.ariaLabel, Math.round(x), Math.round(y)];
                }),
              `${selector}, ${watched}`,
            );
          await eventually(async () => (await places()).length > 1, true);
          const before = await places();
          const stamp = () => panel.run(() => document.querySelector('.emulation').textContent);
          const was = await stamp();
          await act();
          await eventually(async () => (await stamp()) !== was, true);
          return async () => assert.deepEqual(await places(), before);
        };
        const force = '.table [aria-label^=Force]';

        let check = await staysPut('.table [aria-label="Force --a true"]', force);
        await eventually(() => panel.value('--b'), 'true');
        await check();
        check = await staysPut('.table [aria-label="Force --spare false"]', force, () =>
          panel.fill('[name=inverted-colors]', 'inverted'),
        );
        await check();
        await panel.select('--phone');
        check = await staysPut('.detail [aria-label="Force --phone true"]', force);
        await eventually(() => panel.text('.detail'), /Emulated/);
        await check();
        await panel.show('Values');
        check = await staysPut('.suggestions button', '.values input');
        await eventually(() => panel.text('[data-notice=undefined]'), /^(?!.*--n)/);
        await check();
        await panel.show('Features');
        check = await staysPut('.presets button', '.features .tested select');
        await check();
        await panel.show('Ruler');
        check = await staysPut('.lane .span', '.tick', () => panel.fill('[name=width]', '3000'));
        await eventually(() => panel.text('.now'), '3000');
        await check();
      });
    }
  },
  { inFirefox: /^docked at the side/ },
);
