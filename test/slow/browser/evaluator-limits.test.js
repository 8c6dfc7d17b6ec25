import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LIMITS } from '../../../src/report/limits.ts';
import {
  definitionOf,
  html,
  inEachBrowser,
  isGreen,
  link,
  problemOf,
  style,
  when,
} from '../../support/pages.js';
import { becomesGreen, ON, resize, troubleOf } from '../../support/styles.js';

const USE = when('(--a)');
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

inEachBrowser(
  'large and hostile sheets in a 512 MB heap',
  ({ open }) => {
    async function openSheet(css, files = {}) {
      const { page, media } = await open(
        { '/': html(link('/a.css')), '/a.css': css, ...files },
        // On a busy machine, these sheets can take longer to read than `attach` waits by default.
        { width: 800, timeout: 150_000 },
      );
      return { page, media, report: await media.report() };
    }

    /** The limit is reported, and `#t` shows that the rest works. */
    async function assertLimit(message, css, files) {
      const { page, report } = await openSheet(css, files);
      assert.match(problemOf(report, 'limit').message, message);
      assert.ok(!troubleOf(report).includes('evaluator-error'));
      assert.equal(await isGreen(page), true);
    }

    test('a sheet of 10 MB with 10,000 definitions works', async () => {
      const rule = (index) =>
        `@custom-media --n${index} (width > ${index}px); @media (--n${index}) { .c${index} { content: "${'x'.repeat(950)}" } }`;
      const css = `${lines(10_000, rule)} ${when('(--n799) and (not (--n800))')}`;
      assert.ok(css.length > 10e6);
      const { page, report } = await openSheet(css);
      assert.equal(await isGreen(page), true);
      assert.deepEqual([report.definitions.length, troubleOf(report)], [10_000, []]);
    });

    test('a chain of 10,000 names resolves, and follows a change at its far end', async () => {
      const chain = lines(10_000, (index) => `@custom-media --n${index} not (--n${index + 1});`);
      const { page, media, report } = await openSheet(
        `${chain} @custom-media --n10000 (width > 0px); ${when('(--n0)')}`,
      );
      assert.deepEqual([await isGreen(page), troubleOf(report)], [true, []]);
      await media.emulate({ '--n10000': false });
      assert.equal(await isGreen(page), false);
    });

    test('a chain that grows at each of 3,000 links follows the viewport', async () => {
      const chain = lines(
        3000,
        (index) =>
          `@custom-media --n${index} (--n${index + 1}) ${index % 2 ? `and (width > ${index / 10}px)` : `or (width: ${index}.5px)`};`,
      );
      const { page } = await openSheet(`${chain} @custom-media --n3000 (width > 600px); ${when('(--n0)')}`);
      assert.equal(await isGreen(page), true);
      await resize(page, 500);
      await becomesGreen(page, false);
    });

    test('a loop of 10,000 names is one problem', async () => {
      const loop = lines(10_000, (index) => `@custom-media --n${index} (--n${(index + 1) % 10_000});`);
      const { page, report } = await openSheet(`${loop} ${when('(--n5) or (width > 0px)')}`);
      assert.deepEqual([await isGreen(page), troubleOf(report)], [true, ['cycle']]);
      assert.equal(problemOf(report, 'cycle').names.length, 10_000);
    });

    test('300 names that each read all before them resolve', async () => {
      const reads = (index) => lines(index, (other) => `(--n${other}) and`);
      const dense = lines(300, (index) => `@custom-media --n${index} ${reads(index)} (width > ${index}px);`);
      const { page, report } = await openSheet(`${dense} ${when('(--n299)')}`);
      assert.deepEqual([await isGreen(page), troubleOf(report)], [true, []]);
    });

    test('definitions that double at each of 100 levels follow the viewport', async () => {
      const level = (index) =>
        `@custom-media --n${index + 1} ((--n${index}) and (height > ${index}px)) or ((--n${index}) and (color));`;
      const { page, media } = await openSheet(
        `@custom-media --n0 (width > 600px); ${lines(100, level)} ${when('(--n100)')}`,
      );
      assert.equal(await isGreen(page), true);
      for (const width of [500, 700, 500]) {
        await resize(page, width);
        await becomesGreen(page, width > 600);
      }
      assert.equal(definitionOf(await media.report(), '--n100').value, false);
    });

    test('parentheses work up to their limit, and past it spare the rest of the list', () => {
      const nested = (depth) => `${'('.repeat(depth)}color${')'.repeat(depth)}`;
      return assertLimit(
        /parentheses/,
        `@custom-media --a ${nested(100_000)}, ${nested(LIMITS.parentheses)}; ${USE}`,
      );
    });

    test('a definition inside too many blocks is left out', () => {
      const depth = LIMITS.blockDepth + 1;
      const deep = `${'@media all {'.repeat(depth)} @custom-media --a false; ${'}'.repeat(depth)}`;
      // Firefox itself never finishes loading a linked sheet that is this deep.
      return assertLimit(/blocks/, ON + USE, { '/': html(link('/a.css') + style(deep)) });
    });

    test('definitions past their limit are left out', () =>
      assertLimit(
        /definitions/,
        `${ON} ${USE} ${lines(LIMITS.definitions, (index) => `@custom-media --n${index} true;`)} @custom-media --a false;`,
      ));

    test('a sheet past the size limit is left unread', () =>
      assertLimit(/larger/, `@custom-media --a false; /* ${'x'.repeat(LIMITS.sheetSize)} */`, {
        '/': html(style(ON + USE) + link('/a.css')),
      }));

    test('imports past their number are left out', () => {
      const imports = lines(LIMITS.imports + 1, (index) => `@import "data:text/css,/*${index}*/";`);
      return assertLimit(/imports/, `${imports} ${ON} ${USE}`);
    });

    test('imports past the depth limit are left out', () => {
      const depth = LIMITS.importDepth;
      const files = Object.fromEntries(
        Array.from({ length: depth }, (_, index) => [`/${index}.css`, `@import "${index + 1}.css";`]),
      );
      return assertLimit(/imports/, `@import "0.css"; ${ON} ${USE}`, { ...files, [`/${depth}.css`]: '' });
    });
  },
  {
    inFirefox: /^a chain of 10,000|^parentheses|too many blocks|depth limit/,
    args: ['--js-flags=--max-old-space-size=512'],
    prefs: { 'javascript.options.mem.max': 512 },
  },
);
