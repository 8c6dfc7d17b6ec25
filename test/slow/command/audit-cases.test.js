import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, describe, test } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { command, fromRoot } from '../../support/command.js';
import { startServer } from '../../support/server.js';

const CASES = JSON.parse(readFileSync(fromRoot('test/layout-cases.json'), 'utf8'));

const covers = ({ widths }, width) => widths.some(([from, to]) => from <= width && width <= to);

for (const browser of BROWSERS) {
  describe(`the layout cases in ${browser}`, () => {
    let reports;
    before(async () => {
      const site = await startServer(Object.fromEntries(CASES.map(({ html }, index) => [`/${index}`, html])));
      const targets = CASES.map((_, index) => site.url(`/${index}`));
      const { stdout } = await command(['audit', ...targets, '--browser', browser, '--json']);
      await site.close();
      reports = JSON.parse(stdout);
      assert.equal(reports.length, CASES.length);
    });

    for (const [index, { name, finds }] of CASES.entries()) {
      test(name, () => {
        const problems = reports[index].problems;
        assert.deepEqual(
          problems.map(({ code }) => code),
          finds.map(({ code }) => code),
        );
        for (const [at, wanted] of finds.entries()) {
          const problem = problems[at];
          if (wanted.element) assert.equal(problem.elements[0], wanted.element);
          if (wanted.state) assert.ok(problem.state.includes(wanted.state), problem.state);
          for (const width of wanted.at ?? [])
            assert.ok(covers(problem, width), `${width}: ${problem.widths}`);
          for (const width of wanted.notAt ?? [])
            assert.ok(!covers(problem, width), `${width}: ${problem.widths}`);
        }
      });
    }
  });
}
