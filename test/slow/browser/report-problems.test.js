import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { SEVERITIES } from '../../../src/report/problems.ts';
import { codesOf, html, inEachBrowser, link, problemOf, style } from '../../support/pages.js';

/** Each has its problem on the second line, at the third column. */
const FLAWS = [
  [
    'cycle',
    'a loop',
    '',
    '@custom-media --a (--b); @custom-media --b (--a);',
    ['--a', '--b'],
    /^--a → --b → --a is a loop.*Remove one of the references/,
  ],
  [
    'undefined',
    'a name with no definition',
    '',
    '@media (--a) {} @media (--a) {}',
    ['--a'],
    /^--a is not defined, so 2 rules can't match on it\. Add "@custom-media --a …;"/,
  ],
  [
    'undefined',
    'a name that only a definition reads',
    '',
    '@custom-media --a (--gone);',
    ['--gone'],
    /not defined, but --a reads it/,
  ],
  [
    'undefined',
    'a missing script value',
    '',
    '@media (--count > 1) {}',
    ['--count'],
    /Set it with CSS\.customMedia\.set\('--count', value\)/,
  ],
  [
    'invalid-definition',
    'a name without dashes',
    '',
    '@custom-media wide (color);',
    ['wide'],
    /not a custom name\. Start it with two dashes: --wide/,
  ],
  [
    'invalid-definition',
    'a definition with a block',
    '',
    '@custom-media --a (color) {}',
    ['--a'],
    /has a block\. End it with a semicolon/,
  ],
  [
    'invalid-query',
    'a colon after the name',
    '',
    '@custom-media --a: (color);',
    ['--a'],
    /not a valid media query.*Remove the colon/,
  ],
  [
    'misplaced',
    'a definition in :root',
    ':root {',
    '@custom-media --a (color); }',
    ['--a'],
    /inside a style rule.*Move it to the top level/,
  ],
  [
    'not-boolean',
    'a comparison with a boolean',
    '@custom-media --a true;',
    '@media (--a > 1) {}',
    ['--a'],
    /--a is true or false.*Write \(--a\)/,
  ],
  [
    'missing-parentheses',
    'a bare name',
    '@custom-media --a true;',
    '@media --a {}',
    ['--a'],
    /without parentheses.*Write \(--a\)/,
  ],
  [
    'var-in-query',
    'var() in a query',
    '',
    '@media (min-width: var(--w)) {}',
    [],
    /no element to take var\(\) from\. Write the value itself/,
  ],
  [
    'unknown-feature',
    'a misspelt feature',
    '',
    '@custom-media --a (min-widht: 1px);',
    ['--a'],
    /doesn't know \(min-widht: 1px\).*Check the spelling/,
  ],
  [
    'unknown-feature',
    'a wrong light level',
    '',
    '@media (light-level: dark) {}',
    [],
    /one of: dim, normal, washed/,
  ],
  [
    'order-dependent',
    'a use before its definition',
    '',
    '@media (--a) {}\n@custom-media --a true;',
    ['--a'],
    /before its definition at <style #1>:3.*Move the definition up/,
  ],
  [
    'limit',
    'very deep parentheses',
    '',
    `@custom-media --a ${'('.repeat(200)}color${')'.repeat(200)};`,
    ['--a'],
    /more than 128 levels of parentheses/,
  ],
  [
    'overridden',
    'a second definition',
    '',
    '@custom-media --a true;\n@custom-media --a false;',
    ['--a'],
    /overridden by the one at <style #1>:3\. Remove it/,
  ],
  [
    'unused',
    'a definition with no use',
    '',
    '@custom-media --a true;',
    ['--a'],
    /^Nothing on this page uses --a/,
  ],
];

inEachBrowser(
  'problems',
  (context) => {
    const reportOn = async (files) => (await context.open(files)).media.report();

    for (const [code, what, firstLine, secondLine, names, message] of FLAWS) {
      test(`${what} is reported as ${code}, with its position, cause and cure`, async () => {
        const { problems } = await reportOn(html(style(`${firstLine}\n  ${secondLine}`)));
        const found = problems.filter((problem) => problem.code === code);
        assert.deepEqual(
          found.map(({ severity, names, location }) => [severity, names, location.line, location.column]),
          [[SEVERITIES[code], names, 2, 3]],
        );
        assert.match(found[0].message, message);
      });
    }

    test('an undefined name gets a near one suggested, another letter case first, and no far one', async () => {
      const css = `@custom-media --tablets true; @custom-media --TABLET true; @custom-media --narrow true;
      @media (--tablet) {} @media (--narow) {} @media (--portrait) {}`;
      const { problems } = await reportOn(html(style(css)));
      const [letterCase, typo, far] = problems.map(({ message }) => message);
      assert.match(letterCase, /Did you mean --TABLET\? Names are case-sensitive\.$/);
      assert.match(typo, /Did you mean --narrow\?$/);
      assert.match(far, /^--portrait is not defined(?!.*Did you mean)/);
    });

    test('an undefined name whose definition is in a shadow tree says so', async () => {
      const card = `<x-card><template shadowrootmode="open">${style('@custom-media --a true;')}</template></x-card>`;
      const report = await reportOn(html(style('@media (--a) {}'), card));
      assert.match(
        problemOf(report, 'undefined').message,
        /counts only inside that shadow tree\. Move it to the document/,
      );
    });

    test('a sheet that is missing is reported with the status, and the other sheets count', async () => {
      const report = await reportOn(
        html(link('/gone.css') + style('@custom-media --a true; @media (--a) {}')),
      );
      assert.deepEqual(codesOf(report), ['unreadable-sheet', 'needs-evaluator']);
      assert.match(report.problems[0].message, /gone\.css could not be read: the server answered HTTP 404/);
      assert.equal(report.problems[0].location.url, context.site.url('/gone.css'));
    });

    test('needs-evaluator counts the rules that work, and undefined and cycle those that are dead', async () => {
      const css = `@custom-media --a true; @custom-media --loop (--loop);
      @media (--a) {} @media not (--a) {} @media (light-level: dim) {} @media (color) {}
      @media (--gone) {} @media (--loop) {} @media (--loop) and (color) {}`;
      const { problems } = await reportOn(html(style(css)));
      assert.deepEqual(
        problems.map(({ code, rules }) => [code, rules]),
        [
          ['undefined', 1],
          ['cycle', 2],
          ['needs-evaluator', 3],
        ],
      );
    });

    test('a page that ships the runtime script is not told to ship it', async () => {
      const runtime = readFileSync(new URL('../../../dist/runtime.js', import.meta.url));
      const sheet = style('@custom-media --a true; @media (--a) {}');
      const adviceFor = async (head) =>
        problemOf(await reportOn({ '/': html(head + sheet), '/runtime.js': runtime }), 'needs-evaluator')
          .message;
      assert.match(await adviceFor(''), /or ship the runtime script/);
      assert.match(
        await adviceFor('<script src="/runtime.js"></script>'),
        /ships the runtime script, so visitors get it too/,
      );
    });

    test('malformed plain queries, gaps, overlaps and rules that never match are reported, and fail nothing', async () => {
      const css = `@custom-media --s (max-width: 599px); @custom-media --m (600px <= width <= 900px); @custom-media --l (min-width: 900px);
      @media (--s), (--m), (--l) {}
      @media screen and(min-width: 1px) {}
      @media (width < 10em) and (width > 20em) {}
      @media print { p { @media screen { top: 0 } } }`;
      const { problems } = await reportOn(html(style(css)));
      assert.deepEqual(
        problems
          .filter(({ code }) => code !== 'needs-evaluator')
          .map(({ code, severity, location }) => `${location.line} ${severity} ${code}`)
          .sort(),
        [
          '1 info breakpoint-gap',
          '1 info breakpoint-overlap',
          '3 warning invalid-query',
          '4 info never-matches',
          '5 info never-matches',
        ],
      );
    });

    test('errors come first, then warnings, then the rest', async () => {
      const report = await reportOn(html(style('@custom-media --a (nonsense); @custom-media b true;')));
      assert.deepEqual(codesOf(report), ['invalid-definition', 'unknown-feature', 'unused']);
    });

    test('queries for other engines and old hacks raise no alarm', async () => {
      const css = String.raw`@media (-ms-high-contrast: none), (min--moz-device-pixel-ratio: 2) {} @media \0screen {}
      @media screen and (min-width:0\0) {} @media (-webkit-min-device-pixel-ratio: 2) {} p { content: "@media (--a)" } /* @media (--b) {} */`;
      assert.deepEqual((await reportOn(html(style(css)))).problems, []);
    });
  },
  { inFirefox: /^a loop is|^a sheet that is missing|^malformed plain|^queries for other/ },
);
