import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cp, mkdtemp, readFile, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { PNG } from 'pngjs';
import { fromRoot } from '../../../scripts/build/bundle.js';
import { BROWSERS } from '../../support/browsers.js';
import { html, style } from '../../support/pages.js';
import { startServer } from '../../support/server.js';

// npm start builds, so it runs in a copy: other tests are reading this checkout's dist/.
let folder;
before(async () => {
  folder = await mkdtemp(join(tmpdir(), 'custom-media-start-'));
  const filter = (path) =>
    !/^(?:node_modules|dist|artifacts|test|\.git)$/.test(path.slice(fromRoot('').length));
  await cp(fromRoot(''), folder, { recursive: true, filter });
  await symlink(fromRoot('node_modules'), join(folder, 'node_modules'), 'junction');
});
after(() => rm(folder, { recursive: true, force: true }));

function start(args, env = {}) {
  const command = ['scripts/with-dependencies.js', 'scripts/start.js', ...args];
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      command,
      { cwd: folder, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

for (const name of BROWSERS) {
  test(`without a window, npm start in ${name} prints the demo's definitions and saves a picture of the panel`, async () => {
    const picture = join(folder, 'artifacts', 'panel.png');
    await rm(picture, { force: true });
    const { code, stdout, stderr } = await start(['--browser', name, '--headless']);
    assert.equal(code, 0, stderr);
    assert.match(stdout, /--md-n-above +true +\(min-width: 768px\)/);
    assert.match(stdout, /error: --chicken → --egg → --chicken is a loop/);
    // The loop's rows are tinted, so a picture of an empty panel has none of that colour.
    assert.ok(PNG.sync.read(await readFile(picture)).data.includes(Buffer.from('fdeceaff', 'hex')));
  });
}

test('npm start opens the URL that it is given', async (t) => {
  const site = await startServer({ '/': html(style('@custom-media --given true;')) });
  t.after(() => site.close());
  const { code, stdout, stderr } = await start([site.url(), '--headless', '--browser', BROWSERS[0]]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /--given +true/);
});

test('npm start names the cause of a bad browser, flag or path', async () => {
  const cases = [
    [['--browser', 'safari'], {}, /--browser takes chrome or firefox, not "safari"/],
    [['--colour'], {}, /Unknown option '--colour'[\s\S]*Usage/],
    [
      ['--browser', 'chrome'],
      { CHROME_PATH: join(folder, 'nothing') },
      /CHROME_PATH is set to .*nothing, which is not an executable/,
    ],
  ];
  for (const [args, env, message] of cases) {
    const { code, stderr } = await start(args, env);
    assert.equal(code, 1);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /^\s+at /m);
  }
});
