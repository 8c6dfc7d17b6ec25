import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve } from '../../src/command/local/server.ts';
import { readTargets } from '../../src/command/pages/targets.ts';
import { folderWith } from '../support/command.js';

const FILES = {
  'site/blog/page.html': 'page',
  'site/blog/data.json': 'data',
  'site/blog/notes.txt': 'notes',
  'site/blog/.private/keys.json': 'keys',
  'site/assets/site.css': 'site',
  'site/assets/site.js': 'script',
  'site/config.json': 'config',
  'shared/tokens.css': 'tokens',
  'shared/code.js': 'code',
  'shared/other.html': 'other',
  'shared/.cache/theme.scss': 'hidden',
  'secret.txt': 'secret',
};

/** Serves the page, and gives a function that answers with a path's text, or else its status. */
async function servePage(t, root, more = {}) {
  const folder = folderWith(t, { ...FILES, ...more });
  symlinkSync(join(folder, 'secret.txt'), join(folder, 'site/blog/disguised.css'));
  symlinkSync(join(folder, 'site/config.json'), join(folder, 'site/blog/linked.json'));
  symlinkSync(join(folder, 'shared'), join(folder, 'site/out'));
  symlinkSync(join(folder, 'shared/tokens.css'), join(folder, 'site/out.css'));
  symlinkSync(join(folder, 'site/assets/site.css'), join(folder, 'site/in.css'));
  symlinkSync(join(folder, 'site/blog/.private/keys.json'), join(folder, 'site/blog/shown.json'));
  const target = { kind: 'page', files: [join(folder, 'site/blog/page.html')] };
  const server = await serve(target, root && join(folder, root));
  const url = server.urlOf(target);
  t.after(server.close);
  const base = new URL('.', url).pathname;
  const ask = (path, { method, ...headers } = {}) =>
    new Promise((resolve) => {
      // The path goes as it is written, with no `..` resolved by the client.
      const options = {
        method,
        path: path.startsWith('/') ? path : base + path,
        headers: { cookie: `${server.key.name}=${server.key.value}`, ...headers },
      };
      get(server.origin, options, async (response) =>
        resolve((await response.toArray()).join('') || response.statusCode),
      );
    });
  return { url, ask, askAll: (...paths) => Promise.all(paths.map((path) => ask(path))) };
}

test("only GET from the command's own browser is answered", async (t) => {
  const { ask } = await servePage(t);
  assert.equal(await ask('page.html'), 'page');
  assert.equal(await ask('page.html', { cookie: '' }), 403);
  assert.equal(await ask('page.html', { method: 'PUT' }), 405);
});

const as = (destination) => ({ 'sec-fetch-dest': destination });

test('a lone file can show and run what is around it, and read only the sheets that it links', async (t) => {
  const { ask, askAll } = await servePage(t);
  const files = [
    'data.json',
    'notes.txt',
    '.private/keys.json',
    '../assets/site.js',
    '../../shared/tokens.css',
  ];
  assert.deepEqual(await askAll(...files), [403, 403, 403, 403, 403]);
  assert.equal(await ask('../assets/site.js', as('script')), 'script');
  assert.equal(await ask('data.json', as('script')), 403);
  assert.equal(await ask('disguised.css', as('style')), 403);
  assert.equal(await ask('../../shared/tokens.css', as('style')), 'tokens');
  assert.deepEqual(await askAll('../../shared/tokens.css', 'gone.css'), ['tokens', 404]);
});

test('a file of a project can read the project, but nothing hidden and nothing outside it', async (t) => {
  const { ask, askAll } = await servePage(t, undefined, { 'site/package.json': '{}' });
  assert.deepEqual(await askAll('data.json', 'notes.txt', '/config.json'), ['data', 'notes', 'config']);
  const others = ['.private/keys.json', 'shown.json', 'disguised.css', '../../shared/.cache/theme.scss'];
  assert.deepEqual(await askAll(...others), [403, 403, 403, 403]);
  assert.equal(await ask('../../shared/tokens.css', as('style')), 403);
});

test('a root is served as a host would: clean URLs, routes, every type, and ranges', async (t) => {
  const index = '<div id="root"></div><script src="/assets/site.js"></script>';
  const more = { 'site/index.html': index, 'site/about.html': 'about', 'site/model.glb': '0123456789' };
  const { ask } = await servePage(t, 'site', more);
  assert.equal(await ask('/about', as('document')), 'about');
  assert.equal(await ask('/orders/7', as('document')), index);
  assert.equal(await ask('/orders/7'), 404);
  assert.equal(await ask('/gone.png', as('document')), 404);
  assert.equal(await ask('/model.glb', { range: 'bytes=2-4' }), '234');
});

test('with a root, that folder is the whole site', async (t) => {
  const { url, askAll } = await servePage(t, 'site');
  assert.equal(new URL(url).pathname, '/blog/page.html');
  assert.deepEqual(await askAll('/config.json', '/assets/site.js'), ['config', 'script']);
  const ways = [
    '../../shared/tokens.css',
    '/..%2fshared/tokens.css',
    '/%2e%2e/shared/tokens.css',
    '/%00.css',
    '/%zz.css',
  ];
  assert.deepEqual(await askAll(...ways), [403, 404, 403, 404, 404]);
});

test('no link leads out of the root or to a hidden file, and one that stays inside is followed', async (t) => {
  const { ask, askAll } = await servePage(t, 'site');
  assert.deepEqual(await askAll('/out.css', '/out/tokens.css', 'shown.json', '/in.css'), [
    403,
    403,
    403,
    'site',
  ]);
  assert.equal(await ask('/out/code.js', { 'sec-fetch-dest': 'script' }), 403);
});

test('a target that is a link out of the root is refused', (t) => {
  const folder = folderWith(t, { ...FILES });
  const page = join(folder, 'site/out.html');
  symlinkSync(join(folder, 'shared/other.html'), page);
  assert.match(readTargets([page], join(folder, 'site')).failures[0], /a link that leads out of the folder/);
});
