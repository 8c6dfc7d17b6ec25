import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { until } from '../../../scripts/devtools/until.js';
import { greenIds, greenWhile, rowsOf } from '../../support/builds.js';
import { FULL_MATRIX } from '../../support/matrix.js';
import { definitionOf, inEachBrowser } from '../../support/pages.js';
import { PROJECTS, startProject, TOKENS } from '../../support/toolchains.js';
import { eventually, retry } from '../../support/wait.js';

/** Firefox gets one project for each kind of evidence. */
const IN_FIREFOX = ['Vite, Vue with scoped Sass, global data', 'Vite with the Lightning CSS transformer'];

/** A token file meets only what a compiler writes, so one project stands for each compiler, and one for a minifier. */
const WITH_TOKEN_FILE = [
  'Vite, tokens by @import',
  'Vite with the Lightning CSS transformer',
  'Vite, Tailwind 4',
  'vite build',
];

const serious = ({ problems }) => problems.filter(({ severity }) => severity !== 'info');

/** Edits the tokens until one edit reaches the page's sheets with no reload. */
async function untilEditsArrive({ site, page }) {
  const textOfSheets = () =>
    [...document.styleSheets].flatMap(({ cssRules }) => [...cssRules].map(({ cssText }) => cssText)).join();
  let width = 75;
  await until('an edit to reach the page', async () => {
    const edited = `${++width}em`;
    await page.evaluate('window.isBeforeEdit = true');
    await site.write('src/tokens.css', TOKENS.replace('75em', edited));
    await page.waitForFunction(`(${textOfSheets})().includes('${edited}')`, { timeout: 15_000 });
    return page.evaluate('window.isBeforeEdit');
  });
}

inEachBrowser(
  'real toolchains',
  (context) => {
    async function open(t, project, setUp) {
      const site = await startProject(project, setUp);
      const page = await context.newPage();
      t.after(site.close);
      const logged = [];
      page.on('console', (message) => logged.push(message.text()));
      const media = await attach(page, setUp ? {} : { tokens: [site.tokens] });
      await page.goto(site.url);
      await page.waitForSelector('#narrow');
      return { site, page, media, logged };
    }

    for (const [name, project] of Object.entries(PROJECTS)) {
      if (context.name === 'firefox' && !IN_FIREFOX.includes(name)) continue;

      test(`${name}: with one line of set-up, all names are at their authored lines, and can be forced`, async (t) => {
        const opened = await open(t, project, true);
        const { site, page, media } = opened;
        const report = await retry(async () => {
          const each = await media.report();
          assert.deepEqual(rowsOf(each), project.rows);
          return each;
        });
        assert.deepEqual([...new Set(report.definitions.map(({ origin }) => origin))], [project.origin]);
        assert.equal(definitionOf(report, '--edge').uses[0].query, '(--edge) and (min-height: 2px)');
        assert.deepEqual(serious(report), []);
        assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
        await media.emulate({ '--narrow': true });
        assert.deepEqual(await greenIds(page), ['narrow', 'edge']);
        if (!project.isHot) return;

        // An edit that comes before the page has connected to its server is lost.
        await eventually(() => opened.logged.join('\n'), /\[(?:vite|HMR)\] connected/);
        if (project.subscribesLate) await untilEditsArrive(opened);
        await page.evaluate('window.isSameDocument = true');
        await site.write('src/tokens.css', `\n${TOKENS.replace('75em', '10em')}`);
        await retry(async () => {
          const { query, location } = definitionOf(await media.report(), '--wide') ?? {};
          assert.deepEqual([query, location?.line], ['(width >= 10em)', 4]);
        });
        await eventually(() => greenIds(page), ['narrow', 'roomy', 'wide', 'edge']);
        assert.equal((await media.report()).definitions.length, 5);
        assert.equal(await page.evaluate('window.isSameDocument'), true);
      });

      if (!FULL_MATRIX && !WITH_TOKEN_FILE.includes(name)) continue;
      test(`${name}: with no set-up, the token file gives the names, and they can be forced`, async (t) => {
        const opened = await open(t, project, false);
        const isCompiled = project.origin !== 'css';
        const report = await retry(async () => {
          const each = await opened.media.report();
          // A plain rule with the meaning of a name can't be told from one that was written with it.
          assert.deepEqual(
            each.definitions.map(({ uses }) => uses.length),
            [isCompiled ? 2 : 1, 1, 1, 1, 0],
          );
          return each;
        });
        const withoutUses = (rows) => rows.map((row) => row.split(' ').slice(0, 3).join(' '));
        assert.deepEqual(withoutUses(rowsOf(report)), withoutUses(project.rows));
        const { origin, uses } = definitionOf(report, '--roomy');
        assert.deepEqual(
          [origin, uses[0].query, uses[0].inferred],
          isCompiled ? ['tokens', '(--roomy)', true] : ['css', '(--roomy)', undefined],
        );
        assert.deepEqual(serious(report), []);
        assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
        assert.deepEqual(await greenWhile(opened, { '--edge': true }), ['edge']);
      });
    }
  },
  { inFirefox: /Lightning CSS transformer: with one line/ },
);

inEachBrowser('rules that Lightning CSS merged in development', (context) => {
  test('the named half is forced alone, and the rule is whole again afterwards', async (t) => {
    const project = PROJECTS['Vite with the Lightning CSS transformer'];
    const app = `@import "./tokens.css";
      @media (--narrow) { .narrow { color: green } }
      @media (width < 30em) { .twin { color: green } }
      @media (--wide) { .wide { color: green } }
      @media (width >= 75em) { .roomy { color: green; order: 1 } .edge { color: green } }`;
    const site = await startProject(
      { ...project, files: (setUp) => ({ ...project.files(setUp), 'src/app.css': app }) },
      true,
    );
    t.after(site.close);
    const page = await context.newPage();
    const media = await attach(page);
    await page.goto(site.url);
    const rules = () =>
      page.evaluate(() => [...document.styleSheets[0].cssRules].map(({ cssText }) => cssText));
    const before = await rules();
    assert.equal(before.length, 2);

    await media.emulate({ '--narrow': true, '--wide': true });
    assert.deepEqual(await greenIds(page), ['narrow', 'wide']);
    const report = await media.report();
    assert.deepEqual([serious(report), report.queries], [[], []]);
    await media.emulate({ '--narrow': false, '--wide': null, width: 300 });
    assert.deepEqual(await greenIds(page), ['twin']);
    await media.reset();
    assert.deepEqual(await rules(), before);
  });
});
