import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { fetchSheet } from '../../src/download/sheet-text.ts';
import { startServer } from '../support/server.js';
import { heldBack } from '../support/styles.js';

const site = await startServer({ '/page': 'a {}', '/stalls.css': heldBack('', 'text/css', 'a {') });
after(() => site.close());

const read = (path, strictness = 'standards') =>
  fetchSheet(fetch, { url: site.url(path), encoding: 'utf-8' }, strictness);

test('a file of another type is a sheet in quirks mode only', async () => {
  assert.match((await read('/page')).failure, /text\/html, not text\/css/);
  assert.equal((await read('/page', 'quirks')).text, 'a {}');
});

test('an HTTP error is named', async () => {
  assert.match((await read('/gone.css')).failure, /HTTP 404/);
});

test('a server that stalls is given up on', async () => {
  assert.match((await read('/stalls.css')).failure, /took more than/);
});
