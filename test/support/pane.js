import { after, before } from 'node:test';
import { html } from './pages.js';
import { openPanel, withExtension } from './panel.js';
import { eventually } from './wait.js';

export const NAMES =
  '@custom-media --phone (width < 30em); @custom-media --calm (prefers-reduced-motion); @custom-media --rest (--phone) and (--calm);';

/** Declares a suite whose page has the pane of the Elements sidebar open, and has never shown the panel. */
export function withPane(title, declare) {
  const suite = (context) => {
    // It gets its functions before the first test.
    const pane = {};
    before(async () => {
      Object.assign(pane, await openPanel(context.name, context.page, 'showPane'));
      await context.page.setViewport({ width: 800, height: 600 });
    });
    after(() => pane.close?.().catch(() => {}));

    const select = async (selectors, shown) => {
      // Just after a navigation, DevTools makes a selection of its own.
      await eventually(async () => {
        const now = await pane.run(() => document.querySelector('main[aria-busy=false]')?.dataset.element);
        if (now !== shown) await pane.inspect(selectors);
        return now;
      }, shown);
    };
    const visit = async (files, host, selectors = ['#t'], shown = 'p#t') => {
      await pane.run(() => document.querySelector('.actions button')?.click());
      await context.visit(html(''), host);
      await select(['body'], 'body');
      await context.visit(files, host);
      await select(selectors, shown);
    };
    const rules = () => pane.texts('.block pre');

    declare(context, { pane, select, visit, rules });
  };
  withExtension(title, suite, { panel: false });
}
