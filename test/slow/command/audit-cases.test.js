import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import {
  AUDIT_CASES,
  assertFinds,
  auditAlone,
  auditTogether,
  covers,
  isPlain,
} from '../../support/audit-cases.js';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { fromRoot } from '../../support/command.js';

const LAYOUT_CASES = JSON.parse(readFileSync(fromRoot('test/layout-cases.json'), 'utf8'));
const PLAIN = AUDIT_CASES.filter(isPlain);

/** Of the cases that need a run of their own, these depend on the browser. Node decides the others. */
const IN_BROWSER =
  /a press writes nothing|server error|stays open for news|script is missing$|frame of the same origin/;

function assertExactly({ finds }, problems) {
  assert.deepEqual(
    problems.map(({ code }) => code),
    finds.map(({ code }) => code),
    JSON.stringify(problems.map(({ message }) => message)),
  );
  for (const [at, wanted] of finds.entries()) {
    const problem = problems[at];
    if (wanted.element) assert.equal(problem.elements[0], wanted.element);
    if (wanted.cure) assert.ok(problem.cure?.includes(wanted.cure), problem.cure);
    if (wanted.state) assert.ok(problem.state.includes(wanted.state), problem.state);
    for (const width of wanted.at ?? []) assert.ok(covers(problem, width), `${width}: ${problem.widths}`);
    for (const width of wanted.notAt ?? []) assert.ok(!covers(problem, width), `${width}: ${problem.widths}`);
  }
}

for (const browser of BROWSERS) {
  describe(`pages audited in one run in ${browser}`, () => {
    const cleanUps = [];
    let results;
    before(async () => {
      const cases = [...PLAIN, ...LAYOUT_CASES.map(({ html }) => ({ files: { 'index.html': html } }))];
      results = await auditTogether({ after: (work) => cleanUps.push(work) }, cases, browser);
    });
    after(() => Promise.all(cleanUps.map((work) => work())));

    for (const [index, given] of PLAIN.entries())
      test(given.name, () => {
        const { report, cured } = results[index];
        const cures = assertFinds(given, [report]);
        const code = report.unchecked.length ? 2 : Number(!report.passed);
        assert.ok(
          given.exit.includes(code),
          `${code}: ${report.unchecked} ${report.problems.map(({ message }) => message)}`,
        );
        if (cures.length) assert.deepEqual([cured.passed, cured.problems], [true, []], `${cures}`);
      });
    for (const [index, given] of LAYOUT_CASES.entries())
      test(given.name, () => assertExactly(given, results[PLAIN.length + index].report.problems));
  });

  describe(`runs of audit in ${browser}`, { concurrency: 2 }, () => {
    for (const given of AUDIT_CASES.filter((each) => !isPlain(each)))
      (IN_BROWSER.test(given.name) ? test : inFirstBrowser(browser))(given.name, (t) =>
        auditAlone(t, given, browser),
      );
  });
}
