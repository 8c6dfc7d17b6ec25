import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { check, complaintsIn, folderWith, rowsIn } from '../../support/command.js';
import { html, style, when } from '../../support/pages.js';
import { startServer } from '../../support/server.js';

const ADD_BROKEN = `document.head.insertAdjacentHTML('beforeend', '${style(when('(--nowhere)'))}')`;
const after = (milliseconds, code) =>
  `<script>onload = () => setTimeout(() => { ${code} }, ${milliseconds})</script>`;
const codesIn = (stdout) => JSON.parse(stdout).map(({ problems }) => problems.map(({ code }) => code));

for (const browser of BROWSERS) {
  test(`in ${browser}, styles that come after load are checked: from a timer, a slow script or a frame`, async (t) => {
    const site = await startServer({
      // A timer that is due comes before the command's next look at the page, however busy the machine is.
      '/timer': html(after(0, `setTimeout(() => { ${ADD_BROKEN} }, 30)`)),
      // Neither of these has a script element by then.
      '/removed': html(after(0, `document.scripts[0].remove(); setTimeout(() => { ${ADD_BROKEN} }, 30)`)),
      '/handler': html('', `<body onload="setTimeout(() => { ${ADD_BROKEN} }, 30)">`),
      '/route': html(after(0, "import('/route.js')")),
      '/route.js': (_, response) =>
        setTimeout(
          () => response.writeHead(200, { 'content-type': 'text/javascript' }).end(ADD_BROKEN),
          3000,
        ),
      '/story': html(after(0, "document.body.innerHTML = '<iframe src=/route></iframe>'")),
      // Neither a request that stays open nor a value that keeps changing is a style on its way.
      '/busy': html(
        after(0, "fetch('/never'); setInterval(() => CSS.customMedia.set('--now', Date.now()), 20)"),
      ),
      '/never': () => {},
    });
    t.after(() => site.close());
    const urls = ['/timer', '/route', '/story', '/busy', '/removed', '/handler'].map((path) =>
      site.url(path),
    );
    const { stdout } = await check(folderWith(t), ...urls, '--browser', browser, '--json');
    assert.deepEqual(
      JSON.parse(stdout).map(({ passed }) => passed),
      [false, false, false, true, false, false],
    );
    assert.equal(codesIn(stdout)[3].includes('limit'), false);
  });

  inFirstBrowser(browser)(
    `in ${browser}, --wait-for waits for its element, and names it if it never comes`,
    async (t) => {
      const folder = folderWith(t, {
        'late.html': html(after(3000, `${ADD_BROKEN}; t.className = 'ready'`)),
        'never.html': html(''),
      });
      const flags = ['--browser', browser, '--timeout=15', '--json'];
      const { code, stdout, stderr } = await check(
        folder,
        'late.html',
        'never.html',
        '--wait-for',
        'p.ready',
        ...flags,
      );
      assert.deepEqual([code, codesIn(stdout)], [2, [['undefined']]]);
      assert.match(
        complaintsIn(stderr).join(),
        /^never\.html: timed out after 15 s, waiting for an element that matches p\.ready/,
      );
      const invalid = await check(folder, 'never.html', '--wait-for', 'p..ready', ...flags);
      assert.deepEqual(complaintsIn(invalid.stderr), [
        'never.html: --wait-for "p..ready" is not a valid selector.',
      ]);
    },
  );
}

test('a page whose styles never rest is read within the time-out, and the report says so', async (t) => {
  const script = "setInterval(() => document.styleSheets[0].insertRule('p { top: 0 }'), 20)";
  const folder = folderWith(t, { 'a.html': html(style('') + after(0, script)) });
  const { code, stdout } = await check(folder, 'a.html', '--timeout=15');
  assert.equal(code, 0);
  assert.match(stdout, /info +The page was still changing its styles.*--wait-for\. +limit/);
});

test('on a compiled site it counts the plain queries and says how to get the names, until it has them', async (t) => {
  const folder = folderWith(t, {
    'app.css': when('(width < 30em)') + when('print'),
    'tokens.css': '@custom-media --narrow (width < 30em);',
  });
  assert.match(
    rowsIn((await check(folder, 'app.css')).stdout)[0],
    /^No custom media, but 2 plain queries\..*plugin.*--tokens\.$/,
  );
  assert.doesNotMatch((await check(folder, 'app.css', '--tokens', 'tokens.css')).stdout, /plain queries/);
});

test('--emulate and --expect take the media type, a resolution with its unit, and whole numbers', async (t) => {
  const query = 'print and (resolution: 192dpi) and (orientation: portrait) and (monochrome) and (grid)';
  const folder = folderWith(t, { 'a.css': `@custom-media --all ${query}; ${when('(--all)')}` });
  const values = ['media=print', 'resolution=2x', 'orientation=portrait', 'monochrome=1', 'grid=1'];
  const flags = values.flatMap((value) => ['--emulate', value, '--expect', value]);
  for (const browser of BROWSERS) {
    const { code, stdout } = await check(
      folder,
      'a.css',
      ...flags,
      '--expect',
      '--all=true',
      '--expect',
      'color=0',
      '--browser',
      browser,
    );
    assert.equal(code, 0, stdout);
  }
});
