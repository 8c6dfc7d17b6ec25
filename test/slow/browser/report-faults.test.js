import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertProblems, filesOf } from '../../support/cases.js';
import {
  codesOf,
  definitionOf,
  html,
  inEachBrowser,
  isGreen,
  link,
  problemOf,
  style,
} from '../../support/pages.js';

/** Small pages that are easy to get wrong, in the form of cases.json. They are model-written. */
const FAULTS = JSON.parse(readFileSync(new URL('../../faults.json', import.meta.url), 'utf8'));

inEachBrowser('pages that are easy to get wrong', (context) => {
  const reportOn = async (files) => (await context.open(files)).media.report();
  const linesOf = (report, name) => definitionOf(report, name).uses.map(({ location }) => location?.line);

  for (const each of FAULTS) {
    test(each.id, async () => {
      const { page, media } = await context.open(filesOf(each));
      const report = await media.report();
      assertProblems(report.problems, each.problems);
      if ('applies' in each) assert.equal(await isGreen(page), each.applies);
      for (const code of each.absent ?? []) assert.equal(problemOf(report, code), undefined);
      if (each.definitions) assert.equal(report.definitions.length, each.definitions);
      if (!each.neverSays) return;
      assert.ok(report.problems.some(({ severity }) => severity !== 'info'));
      for (const { message } of report.problems) assert.doesNotMatch(message, new RegExp(each.neverSays));
    });
  }

  test('a dropped rule is a use at its own line, and only the live one beside it needs the evaluator', async () => {
    const css = `@custom-media --a true;
      :global(.x) { @media (--a) { color: red } }
      p { @media (--a) { color: red } }
      $gap: 1px; @media (--a) { p { color: red } }`;
    const report = await reportOn(html(style(css)));
    assert.deepEqual(linesOf(report, '--a'), [3, 2, 4]);
    assert.deepEqual(
      report.problems.map(({ code, rules }) => [code, rules]),
      [['needs-evaluator', 1]],
    );
  });

  test('a rule that a script has deleted is no use any more', async () => {
    const { page, media } = await context.open(
      html(style('@custom-media --a true; @media (--a) { p { color: red } }')),
    );
    await page.evaluate(() => document.styleSheets[0].deleteRule(0));
    assert.deepEqual(codesOf(await media.report()), ['unused']);
  });

  test('a sheet that is linked twice, under any address, has one definition and one list of uses', async () => {
    const tokens = '@custom-media --a true;\n@media (--a) { p { color: red } }';
    const twice = await reportOn({ '/': html(link('/a.css') + link('/a.css')), '/a.css': tokens });
    assert.deepEqual(
      [twice.definitions.length, linesOf(twice, '--a'), codesOf(twice)],
      [1, [2], ['needs-evaluator']],
    );
    const versions = await reportOn({
      '/': html(link('/a.css?v=1') + link('/a.css?v=2', 'media="print"')),
      '/a.css': tokens,
    });
    assert.deepEqual(
      versions.definitions.map(({ status }) => status),
      ['active'],
    );
  });

  test('a token file that a bundler copied into each sheet gives no warning of order', async () => {
    const sheet = (id) => style(`@custom-media --a true; @media (--a) { #${id} { color: red } }`);
    assert.equal(problemOf(await reportOn(html(sheet('a') + sheet('b'))), 'order-dependent'), undefined);
  });

  test('a name without parentheses is noticed in every kind of attribute', async () => {
    const head = `${style('@custom-media --a true;')}<style media="screen and --b"></style><meta name="theme-color" media="--c">`;
    const { problems } = await reportOn(html(head, '<img alt="" sizes="--d 10px, 20px">'));
    const bare = problems.filter(({ code }) => code === 'missing-parentheses');
    assert.deepEqual(
      bare.flatMap(({ names }) => names),
      ['--b', '--c', '--d'],
    );
  });

  test('a name in @supports or in a style attribute is out of place, and its definition is not called unused', async () => {
    const css =
      '@custom-media --a true; @supports not (--a) { p { color: red } } @supports (--b: 1) { p { color: red } }';
    const { problems } = await reportOn(
      html(style(css), '<p style="color: if(media((--c) and (color)): red)"></p>'),
    );
    assert.deepEqual(
      problems.map(({ code, names }) => [code, ...names]),
      [
        ['unsupported-place', '--a'],
        ['unsupported-place', '--c'],
      ],
    );
  });

  test('a rule with the same content under another meaning is no compiled twin', async () => {
    const css =
      '@custom-media --a (width > 1em); @media (width > 2em) { p { top: 0 } } @media (--a) { p { top: 0 } }';
    assert.equal(problemOf(await reportOn(html(style(css))), 'needs-evaluator').rules, 1);
  });
});
