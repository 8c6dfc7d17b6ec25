import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  buildThenMinify,
  buildWithLightning,
  buildWithPostcss,
  greenIds,
  SOURCES,
  startVite,
} from '../../support/builds.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'the panel on a compiled build',
  (context) => {
    const turnsGreen = (...ids) => eventually(() => greenIds(context.page), ids);
    const summaryOf = async (name) => {
      const { value, query, origin, source, uses } = (await context.panel.row(name)) ?? {};
      return [value, query, origin, source, uses];
    };
    const visit = async (files) => {
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(files);
    };

    for (const [compiler, build] of [
      ['postcss-custom-media', buildWithPostcss],
      ['Lightning CSS', buildWithLightning],
    ]) {
      test(`${compiler}: it shows authored names, lines and values, and forces exactly their rules`, async () => {
        const { page, panel } = context;
        await visit(await build());
        assert.deepEqual(await summaryOf('--narrow'), [
          '✕false',
          '(max-width: 600px)',
          'source map',
          'tokens.css:2',
          '1',
        ]);
        assert.equal(await panel.value('--medium'), 'true');
        await panel.select('--roomy');
        await eventually(() => panel.text('.term.decides'), /min-width: 1000px/);
        assert.deepEqual(await panel.texts('.uses li'), ['@media (--roomy) app.css :15']);

        await panel.force('--narrow', true);
        await turnsGreen('narrow', 'medium');
        await page.reload();
        await turnsGreen('narrow', 'medium');
        await panel.click('.actions button', 'Reset');
        await turnsGreen('medium');
      });
    }

    test('Vite: it follows a hot update, and a forced name stays forced', async (t) => {
      const { page, panel } = context;
      const vite = await startVite();
      t.after(() => vite.close());
      await page.setViewport({ width: 800, height: 600 });
      await page.goto(vite.url);
      await eventually(
        () => summaryOf('--wide'),
        ['✕false', '(min-width: 1000px)', 'source map', 'tokens.css:3', '1'],
      );
      await panel.force('--narrow', true);
      await turnsGreen('narrow', 'medium');

      await page.evaluate('window.notReloaded = true');
      await vite.write('tokens.css', `\n${SOURCES['tokens.css'].replace('1000px', '700px')}`);
      await eventually(
        () => summaryOf('--wide'),
        ['✓true', '(min-width: 700px)', 'source map', 'tokens.css:4', '1'],
      );
      await turnsGreen('narrow', 'wide', 'medium', 'roomy');
      assert.equal(await page.evaluate('notReloaded'), true);
      await page.goto('about:blank');
    });

    test('a name that no map holds is marked as inferred', async () => {
      const sources = { ...SOURCES, 'app.css': SOURCES['app.css'].replace('@import "tokens.css";', '') };
      await visit(await buildWithPostcss(sources, { globals: ['tokens.css'] }));
      assert.deepEqual(await summaryOf('--narrow'), ['✕false', '(max-width: 600px)', 'inferred', '', '1']);
    });

    test("it says which rules it can't force where the minifier merged them", async () => {
      const { panel } = context;
      const app =
        '@import "tokens.css";\n@media (--narrow) { #narrow { color: green } }\n@media (max-width: 600px) { #twin { color: green; margin: 0 } }';
      await visit(await buildThenMinify({ ...SOURCES, 'app.css': app }));
      await panel.select('--narrow');
      await eventually(() => panel.text('.uses li'), /Can't be forced: the build merged it/);
      await panel.force('--narrow', true);
      await eventually(() => panel.text('.detail [data-code=unforceable]'), /app\.css:2/);
      await turnsGreen();
    });
  },
  { inFirefox: /^postcss-custom-media:/ },
);
