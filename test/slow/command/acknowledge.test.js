import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { test } from 'node:test';
import { launch } from '../../support/browsers.js';

const PONG = 0x8a;

test('Firefox gets a pong for what it sends, and goes on answering', async (t) => {
  const sockets = [];
  const note = ({ socket }) => sockets.push(socket);
  subscribe('net.client.socket', note);
  const browser = await launch('firefox').finally(() => unsubscribe('net.client.socket', note));
  t.after(() => browser.close());
  const write = t.mock.method(sockets.at(-1), 'write');

  const page = await browser.newPage();
  assert.equal(await page.evaluate("'x'.repeat(1e6)"), 'x'.repeat(1e6));
  assert.ok(write.mock.calls.some(({ arguments: [bytes] }) => bytes[0] === PONG));
  assert.deepEqual(await Promise.all([page.evaluate('1'), page.evaluate('2')]), [1, 2]);
});
