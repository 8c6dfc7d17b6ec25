import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { check, complaintsIn, folderWith, rowsIn } from '../../support/command.js';
import { html, link, style } from '../../support/pages.js';
import { startServer } from '../../support/server.js';

const CLEAN = '@custom-media --narrow (width < 600px);\n@media (--narrow) { p { margin: 0 } }';

// Much of a run is waiting for a browser to start and to end.
describe('check on odd targets', { concurrency: 2 }, () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, a script beside a lone file runs, and can't then be read`, async (t) => {
      // The picture holds the load event back until the page has tried each way.
      let release;
      const tried = new Promise((resolve) => {
        release = resolve;
      });
      const gate = await startServer({
        '/wait.svg': (_, response) => tried.then(() => response.end()),
        '/done': (_, response) => release(response.end()),
      });
      t.after(gate.close);
      const script = `(async () => {
      // The cache goes first, because a refusal from the server would take the script's place in it.
      for (const cache of ['only-if-cached', 'force-cache', 'default']) {
        const text = await fetch('../outside.js', { cache, mode: 'same-origin' }).then((each) => each.text(), () => '');
        CSS.customMedia.set('--' + cache, text !== '');
      }
      CSS.customMedia.set('--worker', await navigator.serviceWorker.register('worker.js').then(() => true, () => false));
      fetch('${gate.url('/done')}', { mode: 'no-cors' });
    })()`;
      const folder = folderWith(t, {
        'outside.js': "CSS.customMedia.set('--ran', true)",
        'site/worker.js': '',
        'site/index.html': `<script src="../outside.js"></script><script>${script}</script><img src="${gate.url('/wait.svg')}">`,
      });
      const [{ definitions }] = JSON.parse(
        (await check(folder, 'site/index.html', '--json', '--browser', browser)).stdout,
      );
      assert.deepEqual(Object.fromEntries(definitions.map(({ name, value }) => [name, value])), {
        '--ran': true,
        '--default': false,
        '--force-cache': false,
        '--only-if-cached': false,
        '--worker': false,
      });
    });

    inFirstBrowser(browser)(
      `in ${browser}, bytes of a legacy encoding outside names and queries do no harm, and a misspelt --emulate gets the near name`,
      async (t) => {
        const gbk = '\xd6\xd0\xce\xc4';
        const folder = folderWith(t, {
          'a.css': Buffer.from(
            `/* Größe ${gbk} @media (--größe) */ p::after { content: "©"; --maß: 1; top: var(--maß) }\n${CLEAN}`,
            'latin1',
          ),
          'page.html': Buffer.from(`<title>Größe</title>\n${link('a.css')}<p>${gbk}`, 'latin1'),
        });
        const emulated = ['--narow=true', '--far-off=1'].flatMap((pair) => ['--emulate', pair]);
        const { code, stdout, stderr } = await check(
          folder,
          'a.css',
          'page.html',
          ...emulated,
          '--browser',
          browser,
        );
        const rows = rowsIn(stdout);
        assert.equal(
          rows.filter((row) => row === 'a.css:2:1 | --narrow | false | (width < 600px)').length,
          2,
        );
        assert.deepEqual(
          rows.filter((row) => /^a\.css .* emulate$/.test(row)),
          [
            'a.css | warning | Emulating --narow changes nothing: no query or definition on this page has that name. Did you mean --narrow? | emulate',
            'a.css | info | Emulating --far-off changes nothing: no query or definition on this page has that name. | emulate',
          ],
        );
        assert.deepEqual([code, complaintsIn(stderr)], [0, []]);
      },
    );

    test(`in ${browser}, each target that can't be opened gets one line, and the others keep their results`, async (t) => {
      const site = await startServer({
        '/': html(`\n${style(`\n${CLEAN}`)}`),
        '/a.css': CLEAN,
        '/broken': { status: 500, body: 'Sorry' },
        '/data.map': '{}',
      });
      t.after(site.close);
      const closed = await startServer();
      await closed.close();
      const bad = [closed.url(), site.url('/gone'), site.url('/broken'), site.url('/data.map')];
      const { code, stdout, stderr } = await check(
        folderWith(t),
        'gone.html',
        ...bad,
        site.url(),
        site.url('/a.css'),
        '--browser',
        browser,
      );
      assert.deepEqual(complaintsIn(stderr), [
        'gone.html: there is no such file.',
        `${bad[0]}: the connection was refused. Is the server running?`,
        `${bad[1]}: the server answered HTTP 404 Not Found.`,
        `${bad[2]}: the server answered HTTP 500 Internal Server Error.`,
        `${bad[3]}: the server sent application/json, which is not a page or a sheet.`,
      ]);
      assert.deepEqual(
        rowsIn(stdout).filter((row) => row.includes('--narrow')),
        [
          `${site.url()}:3:1 | --narrow | false | (width < 600px)`,
          `${site.url('/a.css')}:1:1 | --narrow | false | (width < 600px)`,
        ],
      );
      assert.match(stdout, /^Incomplete: 2 definitions/m);
      assert.ok(stderr.includes(`[5/6] ${site.url()}\n`));
      assert.equal(code, 2);
    });
  }
});
