import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { expectedOutcomes, filesOfAll, groupsOf, outcomesIn, UNEMULATED } from '../../support/cases.js';
import { sampleOf } from '../../support/matrix.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'the cases with DevTools closed',
  (context) => {
    for (const cases of groupsOf(
      sampleOf(
        UNEMULATED.filter(({ applies }) => applies),
        3,
      ),
    )) {
      test(`each that must turn green does so unaided, from ${cases[0].id}`, async () => {
        await context.visit(filesOfAll(cases));
        await eventually(() => outcomesIn(context.page), expectedOutcomes(cases));
      });
    }

    for (const cases of groupsOf(
      sampleOf(
        UNEMULATED.filter(({ applies }) => !applies),
        3,
      ),
    )) {
      test(`each that must stay black is black once the evaluator has woken and read its sheets, from ${cases[0].id}`, async (t) => {
        const { page } = context;
        await context.visit(filesOfAll(cases));
        await eventually(() => outcomesIn(page), expectedOutcomes(cases));
        // `attach` joins the evaluator that the extension has started, and `ready()` waits for it in every frame.
        await eventually(
          () => page.evaluate("Array.from(window).every((frame) => 'customMedia' in frame.CSS)"),
          true,
        );
        const media = await attach(page);
        t.after(() => media.detach());
        await media.ready();
        assert.deepEqual(await outcomesIn(page), expectedOutcomes(cases));
      });
    }
  },
  { panel: false },
);
