import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertProblems, CASES, filesOf } from '../../support/cases.js';
import { isGreen } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';

// On a site that isn't local, so that each case also shows the evaluator and the emulation there before the first script.
withExtension('the cases through the extension', (context) => {
  for (const each of CASES) {
    test(each.id, async () => {
      const { page, panel } = context;
      await page.setViewport({ width: each.width ?? 800, height: 600 });
      for (const [name, value] of Object.entries(each.emulate ?? {})) {
        if (name.startsWith('--')) await panel.add(name, value);
        else await panel.fill(`[name=${name}]`, value);
      }
      await context.visit(filesOf(each), 'site.example');
      assert.equal(await isGreen(page), each.applies);
      if (!each.problems) return;
      await panel.show('Problems');
      const shown = await panel.run(() =>
        [...document.querySelectorAll('.problem')].map(({ dataset, className }) => ({
          code: dataset.code,
          severity: className.split('is-')[1],
        })),
      );
      assertProblems(shown, each.problems);
    });
  }
});
