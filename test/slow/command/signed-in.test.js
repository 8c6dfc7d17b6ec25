import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { command, folderWith } from '../../support/command.js';
import { html, style } from '../../support/pages.js';
import { redirect, serverFor } from '../../support/server.js';
import { filesIn, pictureIn, shots } from '../../support/shots.js';

/** Green only for a visitor with the token, which the page uses up. A red banner covers it all. */
const ACCOUNT = html(
  style('@media (width < 40em) { p { top: 0 } } #banner { position: fixed; inset: 0; background: red }'),
  `<div id="banner"></div><script>
    if (localStorage.token === 'a') document.documentElement.style.background = '#0f0';
    localStorage.clear();
    document.cookie = 'session=; max-age=0';
  </script>`,
);

const startSite = (t) =>
  serverFor(t, {
    '/': (request, response) =>
      request.headers.cookie?.includes('session=1')
        ? response.writeHead(200, { 'content-type': 'text/html' }).end(ACCOUNT)
        : response.writeHead(302, { location: '/login' }).end(),
    '/login': html('', '<form action="/enter"><input type="password"><button>Enter</button></form>'),
    '/enter': redirect('/welcome', { 'set-cookie': 'session=1' }),
    '/welcome': html('<script>localStorage.token = "a"</script>'),
  });

const coloursIn = (cwd) => ['375px.png', '1280px.png'].map((name) => pictureIn(cwd, name).at(100, 100));

describe('signing in', () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, each state starts from --storage-state, and --hide removes a banner`, async (t) => {
      const site = await startSite(t);
      const state = {
        cookies: [
          { name: 'session', value: '1', domain: '127.0.0.1', path: '/', expires: -1, sameSite: 'Lax' },
        ],
        origins: [{ origin: site.url(''), localStorage: [{ name: 'token', value: 'a' }] }],
      };
      const cwd = folderWith(t, { 'state.json': JSON.stringify(state) });
      const flags = ['--storage-state', 'state.json', '--hide', '#banner', '--browser', browser];
      assert.equal((await shots(cwd, site.url(), ...flags)).code, 0);
      assert.deepEqual(coloursIn(cwd), ['00ff00', '00ff00']);
    });

    test(`in ${browser}, --setup signs in once for all the states`, async (t) => {
      const site = await startSite(t);
      const cwd = folderWith(t, { 'sign-in.mjs': "export default (page) => page.click('button');" });
      const flags = ['--setup', 'sign-in.mjs', '--hide', '#banner', '--browser', browser];
      assert.equal((await shots(cwd, site.url(), ...flags)).code, 0);
      assert.deepEqual(coloursIn(cwd), ['00ff00', '00ff00']);
      assert.equal(site.requests.filter(({ path }) => path === '/enter').length, 1);
    });
  }

  test('a sign-in that has failed fails the run', async (t) => {
    const site = await startSite(t);
    const cwd = folderWith(t, { 'idle.mjs': 'export default () => {};' });
    for (const name of ['check', 'audit']) {
      const { code, stdout } = await command([name, site.url(), '--setup', 'idle.mjs'], { cwd });
      assert.match(stdout, /It asks for a password, in spite of --setup\./);
      assert.equal(code, 1);
    }
  });

  test('a bad file, setup or selector gets a message and exit code 2, and replaces no picture', async (t) => {
    const cwd = folderWith(t, {
      'a.html': html(''),
      'cut.json': '{"cookies": [{"value": "secret"',
      'wrong.json': '{"cookies": [{"value": "secret"}]}',
      'throws.mjs': "export default () => { throw new Error('no such user') };",
      'endless.mjs': 'export default () => new Promise(() => {});',
      'empty.mjs': '',
    });
    await shots(cwd, 'a.html');
    const contents = () => filesIn(cwd).map((name) => readFileSync(join(cwd, 'out', name), 'base64'));
    const before = contents();
    for (const [args, message] of [
      [['--storage-state', 'none.json'], /--storage-state none\.json could not be read/],
      [['--storage-state', 'cut.json'], /is not valid JSON/],
      [['--storage-state', 'wrong.json'], /is not in Playwright's format: cookies\.0\.name is missing/],
      [['--setup', 'empty.mjs'], /has no function as its default export/],
      [['--setup', 'throws.mjs'], /--setup throws\.mjs failed: no such user/],
      [['--setup', 'endless.mjs', '--timeout', '3'], /did not end within 3 s/],
      [['--hide', 'p >'], /--hide "p >" is not a valid selector/],
    ]) {
      const { code, stderr } = await shots(cwd, 'a.html', '--emulate', 'prefers-color-scheme=dark', ...args);
      assert.match(stderr, message);
      assert.deepEqual([code, stderr.includes('secret'), contents()], [2, false, before]);
    }
  });
});
