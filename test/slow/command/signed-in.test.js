import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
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

    inFirstBrowser(browser)(`in ${browser}, --setup signs in once for all the states`, async (t) => {
      const site = await startSite(t);
      const cwd = folderWith(t, { 'sign-in.mjs': "export default (page) => page.click('button');" });
      const flags = ['--setup', 'sign-in.mjs', '--hide', '#banner', '--browser', browser];
      assert.equal((await shots(cwd, site.url(), ...flags)).code, 0);
      assert.deepEqual(coloursIn(cwd), ['00ff00', '00ff00']);
      assert.equal(site.requests.filter(({ path }) => path === '/enter').length, 1);
    });

    test(`in ${browser}, the password in an address holds for fetches, a crawl and a sitemap, and is never shown`, async (t) => {
      const guarded =
        (body, type = 'text/html') =>
        (request, response) =>
          request.headers.authorization === `Basic ${btoa('ann:hunter2')}`
            ? response.writeHead(200, { 'content-type': type }).end(body)
            : response.writeHead(401, { 'www-authenticate': 'Basic realm="staging"' }).end();
      const fills =
        "<script>fetch('data').then((answer) => answer.text()).then((text) => document.body.innerHTML = text)</script>";
      const site = await serverFor(t, {
        '/': guarded(html(fills, '<body>')),
        '/data': guarded('<nav><a href="/linked">More</a></nav>'),
        '/linked': guarded(html('')),
        '/listed': guarded(html('')),
        '/sitemap.txt': guarded('https://site.example/listed', 'text/plain'),
      });
      const targets = ['/', '/sitemap.txt'].map((path) => site.url(path, 'ann:hunter2@127.0.0.1'));
      const { code, stdout, stderr } = await command([
        'check',
        ...targets,
        '--crawl',
        '--json',
        '--browser',
        browser,
      ]);
      assert.deepEqual(
        [code, JSON.parse(stdout).map(({ url }) => url), (stdout + stderr).includes('hunter2')],
        [0, ['/', '/listed', '/linked'].map((path) => site.url(path)), false],
      );
    });
  }

  test('dates and bytes in IndexedDB come through --storage-state and --setup', async (t) => {
    const withStore = (work) => `new Promise((resolve) => {
      const request = indexedDB.open('auth', 1);
      request.onupgradeneeded = () => request.result.createObjectStore('users');
      request.onsuccess = () => {
        const asked = request.result.transaction('users', 'readwrite').objectStore('users').${work};
        asked.transaction.oncomplete = () => { request.result.close(); resolve(asked.result) };
      };
    })`;
    const tells = `${withStore("get('me')")}.then((user) => CSS.customMedia.set('--user', user?.since.getTime() + user?.key[1] || 0))`;
    const site = await serverFor(t, { '/': html(`<script>${tells}</script>`) });
    const valueEncoded = {
      o: [
        { k: 'since', v: { d: new Date(40).toJSON() } },
        { k: 'key', v: { ta: { k: 'ui8', b: btoa('\x01\x02') } } },
      ],
      id: 1,
    };
    const store = {
      name: 'users',
      autoIncrement: false,
      indexes: [],
      records: [{ key: 'me', valueEncoded }],
    };
    const origins = [{ origin: site.url(''), indexedDB: [{ name: 'auth', version: 1, stores: [store] }] }];
    const puts = withStore("put({ since: new Date(40), key: new Uint8Array([1, 2]) }, 'me')");
    const cwd = folderWith(t, {
      'state.json': Buffer.from(`\ufeff${JSON.stringify({ origins })}`, 'utf16le'),
      'setup.mjs': `export default (page) => page.evaluate(${JSON.stringify(puts)});`,
    });
    for (const flag of ['--storage-state=state.json', '--setup=setup.mjs']) {
      const { code, stdout, stderr } = await command(['check', site.url(), flag, '--expect=--user=42'], {
        cwd,
      });
      assert.equal(code, 0, stdout + stderr);
    }
  });

  test('a sign-in that has failed makes the run incomplete', async (t) => {
    const site = await startSite(t);
    const cwd = folderWith(t, { 'idle.mjs': 'export default () => {};' });
    for (const name of ['check', 'audit']) {
      const { code, stdout } = await command([name, site.url(), '--setup', 'idle.mjs'], { cwd });
      assert.match(stdout, /Incomplete: .*leads to a sign-in form at \S+login, in spite of --setup\./);
      assert.equal(code, 2);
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
