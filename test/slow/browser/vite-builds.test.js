import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { greenIds, greenWhile, rowsOf, SOURCE_ROWS, SOURCES, startVite } from '../../support/builds.js';
import { definitionOf, inEachBrowser } from '../../support/pages.js';
import { eventually } from '../../support/wait.js';

inEachBrowser(
  "Vite's dev server",
  (context) => {
    async function openVite(t, sources, options) {
      const vite = await startVite(sources, options);
      t.after(vite.close);
      const page = await context.newPage();
      const media = await attach(page);
      await page.goto(vite.url);
      await eventually(vite.hasClient, true);
      return { vite, page, media };
    }

    for (const transformer of ['postcss', 'lightningcss']) {
      test(`with ${transformer}, names, lines and forcing follow a hot update and a reload`, async (t) => {
        const { vite, page, media } = await openVite(t, SOURCES, { transformer });
        const report = await media.report();
        assert.deepEqual([rowsOf(report), report.problems], [SOURCE_ROWS, []]);
        await media.emulate({ '--narrow': true });
        assert.deepEqual(await greenIds(page), ['narrow', 'medium']);

        await page.evaluate('window.isSameDocument = true');
        await vite.write('app.css', `\n${SOURCES['app.css'].replace('(--roomy)', '(--narrow)')}`);
        await eventually(() => greenIds(page), ['narrow', 'medium', 'roomy']);
        await vite.write('tokens.css', `\n${SOURCES['tokens.css'].replace('600px', '500px')}`);
        await eventually(
          async () => definitionOf(await media.report(), '--narrow').query,
          '(max-width: 500px)',
        );
        assert.equal(rowsOf(await media.report())[0], '--narrow tokens.css:3 true app.css:4 app.css:16');
        assert.equal(await page.evaluate('window.isSameDocument'), true);

        await page.reload();
        await eventually(() => greenIds(page), ['narrow', 'medium', 'roomy']);
        await media.reset();
        assert.deepEqual(await greenIds(page), ['medium']);
      });
    }

    const TOKENS = '@custom-media --narrow (max-width: 600px);\n@custom-media --wide not (--narrow);\n';
    const RULES =
      '@media (--narrow) { #narrow { color: green } }\n@media (--wide) { #wide { color: green } }\n';
    const rows = (tokens, app) => [`--narrow ${tokens}:1 false ${app}:2`, `--wide ${tokens}:2 true ${app}:3`];

    test('a file of definitions alone, which the map leaves out, is read, and its hot updates stay hot', async (t) => {
      const sources = {
        'my tokens/media.css': TOKENS,
        'all.css': '@import "my tokens/media.css";',
        'app.css': `@import "./all.css";\n${RULES}`,
      };
      const opened = await openVite(t, sources);
      const { vite, page, media } = opened;
      const report = await media.report();
      assert.deepEqual([rowsOf(report), report.problems], [rows('media.css', 'app.css'), []]);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);

      await page.evaluate('window.isSameDocument = true');
      await vite.write('my tokens/media.css', TOKENS.replace('600px', '900px'));
      await eventually(() => greenIds(page), ['narrow']);
      assert.equal(definitionOf(await media.report(), '--narrow').query, '(max-width: 900px)');
      assert.equal(await page.evaluate('window.isSameDocument'), true);
    });

    test('so is a Sass partial of definitions alone', async (t) => {
      const sources = { '_tokens.scss': TOKENS, 'app.scss': `@use './tokens' as *;\n${RULES}` };
      const opened = await openVite(t, sources, { entries: ['app.scss'] });
      assert.deepEqual(rowsOf(await opened.media.report()), rows('_tokens.scss', 'app.scss'));
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
    });

    test('with Sass, the names are listed once and can be forced', async (t) => {
      const scss =
        '$small: 600px;\n@custom-media --narrow (max-width: #{$small});\n#narrow {\n  @media (--narrow) { color: green }\n}';
      const opened = await openVite(t, { 'app.scss': scss }, { entries: ['app.scss'] });
      const report = await opened.media.report();
      assert.deepEqual([rowsOf(report), report.problems], [['--narrow app.scss:2 false app.scss:4'], []]);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
    });
  },
  { inFirefox: /^with postcss/ },
);
