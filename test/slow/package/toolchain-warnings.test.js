import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PROJECTS, startProject } from '../../support/toolchains.js';
import { eventually } from '../../support/wait.js';

for (const [name, sheet, path] of [
  ['Vite, tokens by @import', 'src/app.css', 'src/app.css'],
  ['Next.js dev, CSS modules, global data', 'src/app/page.module.css', ''],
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
