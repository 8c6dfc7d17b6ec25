import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { command, folderWith, lastLineOf } from '../../support/command.js';
import { html, style } from '../../support/pages.js';

/** Each runs when the menu is pressed. */
const WRITES = [
  "fetch('/fetch', { method: 'DELETE' })",
  "fetch(new Request('/request', { method: 'PUT' }))",
  "{ const request = new XMLHttpRequest(); request.open('POST', '/xhr'); request.send() }",
  "navigator.sendBeacon('/beacon')",
  "socket.send('delete')",
  "worker.postMessage('delete')",
  "frames[0].fetch('/frame', { method: 'POST' })",
  "document.body.appendChild(document.createElement('iframe')).contentWindow.fetch('/new-frame', { method: 'POST' })",
  "addEventListener('pagehide', () => fetch('/leaving', { method: 'POST', keepalive: true }))",
  "setTimeout(() => fetch('/later', { method: 'POST' }), 50)",
  'document.forms[0].requestSubmit()',
  'document.forms[0].submit()',
  "open('/window')",
  'link.click()',
];

const PAGE = html(
  style('body { margin: 0 }'),
  `<button aria-expanded="false" id="menu">Menu</button><p id="list" hidden style="width: 400px">Items</p>
  <form action="/form" method="post"></form><a id="link" href="/link" hidden></a><iframe src="/empty" hidden></iframe>
  <script>
    const [socket, worker] = [new WebSocket('ws://' + location.host), new Worker('/worker.js')];
    menu.onclick = () => {
      list.hidden = !list.hidden;
      menu.ariaExpanded = !list.hidden;
      ${WRITES.map((each) => `try { ${each} } catch {}`).join('\n')}
    };
  </script>`,
);

const FILES = {
  '/': PAGE,
  '/empty': html('', ''),
  '/favicon.ico': '',
  '/worker.js': "onmessage = () => fetch('/from-worker', { method: 'POST' })",
};

/** `acts` gets each request but those for the files, and each message on a socket. */
async function startSite(t) {
  const acts = [];
  const server = createServer(({ method, url }, response) => {
    if (method !== 'GET' || !(url in FILES)) acts.push(`${method} ${url}`);
    response.writeHead(200, { 'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html' });
    response.end(FILES[url]);
  }).on('upgrade', ({ headers }, socket) => {
    const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    socket.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    // The low bits of a frame's first byte are 1 for text.
    socket.on('data', ([first]) => ((first & 15) === 1 ? acts.push('a message') : socket.destroy()));
    socket.on('error', () => {});
    t.after(() => socket.destroy());
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.after(() => server.close().closeAllConnections());
  return { acts, url: `http://127.0.0.1:${server.address().port}/` };
}

describe('what audit presses', () => {
  for (const browser of BROWSERS)
    test(`in ${browser}, a press writes nothing, and what it opens is judged`, async (t) => {
      const { acts, url } = await startSite(t);
      const { stdout } = await command(['audit', url, '--widths', '320-500', '--browser', browser]);
      assert.match(stdout, /320–399 px +After "Menu": The page scrolls sideways/);
      assert.deepEqual(acts, []);
    });

  test('copies are pressed once, --open adds a control, and --no-open presses none', async (t) => {
    const row = '<li><button aria-expanded="false">More</button><p hidden>Edit</p></li>';
    const script = `<script>onclick = ({ target }) => {
      const isOpen = !target.nextElementSibling.toggleAttribute('hidden');
      if (target.ariaExpanded) target.ariaExpanded = isOpen;
    }</script>`;
    const plans = '<div id="plans">Plans</div><p hidden style="width: 400px">Plans</p>';
    const cwd = folderWith(t, { 'a.html': html('', `<ul>${row.repeat(200)}</ul>${plans}${script}`) });
    const lineWith = async (...args) =>
      lastLineOf((await command(['audit', 'a.html', '--widths', '320-400', ...args], { cwd })).stdout);
    assert.match(await lineWith(), /^Passed: .* with 1 thing opened\.$/);
    assert.match(await lineWith('--open', '#plans'), /^Failed: 1 problem .* with 2 things opened\.$/);
    assert.equal(await lineWith('--no-open'), 'Passed: 0 problems in 1 page, from 320 to 400 px.');
  });
});
