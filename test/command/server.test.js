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
  'secret.txt': 'secret',
};

/** Serves the page, and gives a function that answers with a path's text, or else its status. */
async function servePage(t, root) {
  const folder = folderWith(t, FILES);
  symlinkSync(join(folder, 'secret.txt'), join(folder, 'site/blog/disguised.css'));
  symlinkSync(join(folder, 'site/config.json'), join(folder, 'site/blog/linked.json'));
  symlinkSync(join(folder, 'shared'), join(folder, 'site/out'));
  symlinkSync(join(folder, 'shared/tokens.css'), join(folder, 'site/out.css'));
  symlinkSync(join(folder, 'site/assets/site.css'), join(folder, 'site/in.css'));
  symlinkSync(join(folder, 'site/blog/.private/keys.json'), join(folder, 'site/blog/shown.json'));
  const server = await serve(
    { kind: 'page', files: [join(folder, 'site/blog/page.html')] },
    root && join(folder, root),
  );
  t.after(server.close);
  const base = new URL('.', server.url).pathname;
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
  return { server, ask, askAll: (...paths) => Promise.all(paths.map((path) => ask(path))) };
}

test("only GET from the command's own browser is answered", async (t) => {
  const { ask } = await servePage(t);
  assert.equal(await ask('page.html'), 'page');
  assert.equal(await ask('page.html', { cookie: '' }), 403);
  assert.equal(await ask('page.html', { method: 'PUT' }), 405);
});

test("in the page's folder, web files are served, and hidden files, other types and links to them are not", async (t) => {
  const { askAll } = await servePage(t);
  assert.deepEqual(
    await askAll(
      'data.json',
      'notes.txt',
      '.private/keys.json',
      'disguised.css',
      'linked.json',
      './',
      'gone.css',
    ),
    ['data', 403, 403, 403, 403, 404, 404],
  );
});

test("outside the page's folder, only styles can be read, and scripts can only be run", async (t) => {
  const { ask, askAll } = await servePage(t);
  assert.deepEqual(await askAll('../../shared/tokens.css', '/assets/site.css'), ['tokens', 'site']);
  assert.deepEqual(
    await askAll('../config.json', '/config.json', '../../shared/other.html', '/assets/site.js'),
    [403, 403, 403, 403],
  );
  assert.equal(await ask('/assets/site.js', { 'sec-fetch-dest': 'script' }), 'script');
  assert.equal(await ask('/config.json', { 'sec-fetch-dest': 'script' }), 403);
});

test('with a root, that folder is the whole site', async (t) => {
  const { server, askAll } = await servePage(t, 'site');
  assert.equal(new URL(server.url).pathname, '/blog/page.html');
  assert.deepEqual(await askAll('/config.json', '/assets/site.js'), ['config', 'script']);
  assert.deepEqual(
    await askAll(
      '../../shared/tokens.css',
      '/..%2fshared/tokens.css',
      '/%2e%2e/shared/tokens.css',
      '/%00.css',
      '/%zz.css',
    ),
    [404, 404, 404, 404, 404],
  );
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
