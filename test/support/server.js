import { execFileSync } from 'node:child_process';
import http from 'node:http';
import https from 'node:https';

const TYPES = { css: 'text/css', js: 'text/javascript', map: 'application/json', svg: 'image/svg+xml' };

/** Names that the test browsers map to loopback. The extension takes only the last for local. */
export const OTHER_HOSTS = ['site.example', 'other.example', 'cdn.example', 'site.test'];

/**
 * A loopback server. A file is text, bytes, `{ body, headers, status }`, or a function that handles the request.
 * Nothing is cached, so that a test can use a path that an earlier one has used. With `tls`, it speaks HTTPS.
 */
export async function startServer(initial = {}, tls = undefined) {
  let files = initial;
  const requests = [];
  const server = (tls ? https : http).createServer(tls ?? {}, (request, response) => {
    const { pathname } = new URL(request.url, 'http://host');
    requests.push({ path: pathname, headers: request.headers });
    const file = files[pathname];
    if (typeof file === 'function') return file(request, response);
    const isBody = typeof file === 'string' || file instanceof Uint8Array;
    const { body = '', headers, status = 200 } = isBody ? { body: file } : (file ?? { status: 404 });
    const type = TYPES[pathname.split('.').at(-1)] ?? 'text/html; charset=utf-8';
    response.writeHead(status, { 'content-type': type, 'cache-control': 'no-cache', ...headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  return {
    port,
    requests,
    url: (path = '/', host = '127.0.0.1') => `${tls ? 'https' : 'http'}://${host}:${port}${path}`,
    /** Replaces all the files, and forgets the requests so far. */
    serve(next) {
      files = next;
      requests.length = 0;
    },
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** A server that is closed when the test ends. */
export async function serverFor(t, files) {
  const site = await startServer(files);
  t.after(() => site.close());
  return site;
}

export const redirect = (location, headers) => ({ status: 302, headers: { location, ...headers } });

/** A key and a certificate for `startServer`. */
export function selfSigned() {
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=site.example -keyout -';
  const pem = execFileSync('openssl', request.split(' '), { stdio: 'pipe' });
  return { key: pem, cert: pem };
}
