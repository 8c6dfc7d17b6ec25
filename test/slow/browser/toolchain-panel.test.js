import assert from 'node:assert/strict';
import { test } from 'node:test';
import { greenIds } from '../../support/builds.js';
import { withExtension } from '../../support/panel.js';
import { PROJECTS, startProject } from '../../support/toolchains.js';
import { eventually } from '../../support/wait.js';

withExtension('the panel on a real toolchain', (context) => {
  test('marks from a real Vue project give names, lines and forcing', async (t) => {
    const { page, panel } = context;
    const project = await startProject(PROJECTS['Vite, Vue with scoped Sass, global data'], true);
    t.after(project.close);
    await page.setViewport({ width: 800, height: 600 });
    await page.goto(project.url);
    await eventually(async () => (await panel.row('--roomy'))?.source, 'tokens.css:4');
    assert.equal((await panel.row('--roomy')).origin, 'build');
    await panel.select('--roomy');
    await eventually(() => panel.texts('.uses li'), ['@media (--roomy) App.vue :9']);
    await panel.click('.uses .source');
    await eventually(() => panel.text('.excerpt mark'), /^@media \(--roomy\)/);
    await panel.force('--wide', true);
    await eventually(() => greenIds(page), ['roomy', 'wide']);
    await page.goto('about:blank');
  });
});
