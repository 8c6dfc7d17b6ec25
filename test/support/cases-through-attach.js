import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { attach } from '../../dist/puppeteer.js';
import {
  assertProblems,
  CASES,
  filesOf,
  filesOfAll,
  folderOf,
  groupsOf,
  outcomeIn,
  outcomesIn,
} from './cases.js';
import { resize } from './styles.js';

/** Declares a test for each case, in a suite of `inEachBrowser`. */
export function declareCases(context, all = CASES) {
  let page;
  let media;
  before(async () => {
    page = await context.browser.newPage();
    media = await attach(page);
  });

  for (const cases of groupsOf(all.filter(({ emulate }) => !emulate))) {
    describe(`with no emulation, from ${cases[0].id}`, () => {
      let reports;
      let outcomes;
      before(async () => {
        context.site.serve(filesOfAll(cases));
        await page.goto(context.site.url());
        reports = (await media.report()).frames;
        outcomes = await outcomesIn(page);
      });
      for (const each of cases) {
        test(each.id, () => {
          assert.equal(outcomes[each.id], each.applies);
          const { problems } = reports.find(({ url }) => url === context.site.url(folderOf(each)));
          assertProblems(problems, each.problems);
        });
      }
      after(() => page.goto('about:blank'));
    });
  }

  // An emulation holds for all frames, so each of these has the page to itself.
  for (const each of all.filter(({ emulate }) => emulate)) {
    test(each.id, async () => {
      context.site.serve(filesOf(each));
      if (page.viewport().width !== (each.width ?? 800)) await resize(page, each.width ?? 800);
      await media.emulate(each.emulate);
      await page.goto(context.site.url());
      const { problems } = await media.report();
      const applies = await outcomeIn(page);
      await media.reset();
      assert.equal(applies, each.applies);
      assertProblems(problems, each.problems);
    });
  }
}
