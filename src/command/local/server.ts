import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { CookieData } from 'puppeteer-core';
import { encodingOf } from '../../project/hosts/encoding.ts';
import { type LocalTarget, Site, typeOf } from './site.ts';

const HOST = '127.0.0.1';
const SHEETS_PAGE = '/@sheets';

export interface LocalServer {
  origin: string;
  /** The page to open. */
  url: string;
  /** Only a browser that has this cookie is answered. Other users and other sites can reach loopback too. */
  key: CookieData;
  /** The file that one of the server's URLs stands for. */
  fileOf(url: string): string | null;
  close(): void;
}

/** Where a target can be opened. A local one has a server. */
export interface Address {
  url: string;
  server: LocalServer | null;
}

interface Reply {
  status: number;
  type?: string;
  body?: Buffer | string;
  location?: string;
}

/** Serves one local target on loopback, for as long as it is being checked. */
export async function serve(target: LocalTarget, root: string | undefined): Promise<LocalServer> {
  const site = new Site(target, root);
  const key = { name: 'custom-media-devtools', value: randomUUID(), domain: HOST, path: '/', httpOnly: true };
  const pathnames = target.files.map((file) => site.pathnameOf(file));

  const answer = async ({ method, url = '', headers }: IncomingMessage): Promise<Reply> => {
    if (!headers.cookie?.split(/;\s*/).includes(`${key.name}=${key.value}`)) return { status: 403 };
    if (method !== 'GET' && method !== 'HEAD') return { status: 405 };
    const { pathname } = new URL(origin + url);
    if (target.kind === 'sheets' && pathname === SHEETS_PAGE)
      return { status: 200, type: 'text/html; charset=utf-8', body: pageLinking(pathnames) };
    const file = site.fileAt(pathname);
    if (!file) return { status: 404 };
    // A link to a folder leads to its index.html, as on a web server.
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
      return { status: 301, location: `${pathname.replace(/^\/+/, '/')}/` };
    if (!site.mayServe(file, String(headers['sec-fetch-dest']))) return { status: 403 };
    const body = await readFile(file);
    const type = typeOf(file) ?? 'text/html';
    // A browser takes a page that declares no encoding for a legacy one. A web server would say UTF-8.
    return {
      status: 200,
      type: type === 'text/html' && !encodingOf(body, true) ? `${type}; charset=utf-8` : type,
      body,
    };
  };

  const server = createServer(async (request, response) => {
    const {
      status,
      type = 'text/plain',
      body,
      location,
    } = await answer(request).catch((): Reply => ({ status: 404 }));
    // What was served to be run must not come out of a cache to be read.
    const headers = { 'cache-control': 'no-store', 'cross-origin-resource-policy': 'same-origin' };
    response.writeHead(status, { 'content-type': type, ...headers, ...(location && { location }) }).end(body);
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(0, HOST, resolve));
  const origin = `http://${HOST}:${(server.address() as AddressInfo).port}`;
  return {
    origin,
    url: origin + (target.kind === 'page' ? pathnames[0] : SHEETS_PAGE),
    key,
    fileOf: (url) => {
      const { pathname } = url.startsWith(`${origin}/`) ? new URL(url) : { pathname: SHEETS_PAGE };
      return pathname === SHEETS_PAGE ? null : site.fileAt(pathname);
    },
    close: () => server.close().closeAllConnections(),
  };
}

function pageLinking(pathnames: string[]): string {
  const links = pathnames.map(
    (pathname) => `<link rel="stylesheet" href="${pathname.replaceAll('&', '&amp;')}">`,
  );
  return `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">${links.join('')}`;
}
