import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertProblems,
  CASES,
  expectedOutcomes,
  filesOf,
  filesOfAll,
  groupsOf,
  outcomeIn,
  outcomesIn,
} from '../../support/cases.js';
import { sampleOf } from '../../support/matrix.js';
import { withExtension } from '../../support/panel.js';
import { resize } from '../../support/styles.js';

/** A frame takes several times as long to load while DevTools are open. */
const FRAMES_WITH_DEVTOOLS = 5;

// On a site that isn't local, so that each case also shows the evaluator and the emulation there before the first script.
withExtension('the cases through the extension', (context) => {
  async function visit(each) {
    const { page } = context;
    if (page.viewport().width !== (each.width ?? 800)) await resize(page, each.width ?? 800);
    await context.visit(filesOf(each), 'site.example');
    return outcomeIn(page);
  }

  // The problems are the same whoever starts the evaluator, and the cases through attach check each. One case for each
  // code shows that the panel lists them. It tells when a sheet in a file has been read only for the frame that it shows.
  const firstOfItsCodes = new Map(CASES.toReversed().map((each) => [`${each.problems}`, each]));
  const showsCodes = (each) => each.problems && firstOfItsCodes.get(`${each.problems}`) === each;
  const needsOwnPage = (each) => each.emulate || each.files;
  const others = CASES.filter((each) => !showsCodes(each));

  for (const cases of groupsOf(
    sampleOf(
      others.filter((each) => !needsOwnPage(each)),
      10,
    ),
    FRAMES_WITH_DEVTOOLS,
  )) {
    test(`each case that needs no page of its own has the right colour, from ${cases[0].id}`, async () => {
      await context.visit(filesOfAll(cases), 'site.example');
      assert.deepEqual(await outcomesIn(context.page), expectedOutcomes(cases));
    });
  }

  for (const each of [...CASES.filter(showsCodes), ...sampleOf(others.filter(needsOwnPage), 4)]) {
    test(each.id, async () => {
      const { panel } = context;
      for (const [name, value] of Object.entries(each.emulate ?? {})) {
        if (name.startsWith('--')) await panel.add(name, value);
        else await panel.fill(`[name=${name}]`, value);
      }
      assert.equal(await visit(each), each.applies);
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
