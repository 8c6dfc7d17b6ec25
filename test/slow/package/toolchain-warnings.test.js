import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inFullMatrix } from '../../support/matrix.js';
import { PROJECTS, postcssConfig, startProject, viteProject } from '../../support/toolchains.js';
import { eventually } from '../../support/wait.js';

for (const [name, sheet, path] of [
  ['Vite, tokens by @import', 'src/app.css', 'src/app.css'],
  // The test of our advice for Next.js reads its terminal too.
  ...inFullMatrix([['Next.js dev, CSS modules, global data', 'src/app/page.module.css', '']]),
]) {
  test(`${name}: the terminal tells of a misspelt name, at its line`, async (t) => {
    const project = PROJECTS[name];
    const files = project.files(true);
    files[sheet] = files[sheet].replace('(--roomy)', '(--rooomy)');
    const line = files[sheet].split('\n').findIndex((each) => each.includes('--rooomy')) + 1;
    const site = await startProject({ ...project, files: () => files }, true);
    t.after(site.close);
    await fetch(site.url + path);
    await eventually(site.output, /--rooomy is not defined.*Did you mean --roomy\?/);
    assert.match(site.output(), new RegExp(`${sheet}:${line}:1|^${line} +\\|.*--rooomy`, 'm'));
  });
}

test('the Vite plugin names the file, which Vite leaves out of a warning', async (t) => {
  const files = {
    ...viteProject('plugins: [devtools()]', "import devtools from 'custom-media-devtools/vite';"),
    ...postcssConfig(false),
    'src/app.css': '\n@media (--gone) { p { top: 0 } }',
  };
  const site = await startProject({ ...PROJECTS['Vite, tokens by @import'], files: () => files }, true);
  t.after(site.close);
  await fetch(`${site.url}src/app.css`);
  await eventually(site.output, /src\/app\.css:2:1: --gone is not defined/);
});
