// Serves a local target on loopback, to the command's own browser alone.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { CookieData } from 'puppeteer-core';
import send from 'send';
import { getOrInsert } from '../../collections/maps.ts';
import { encodingOf } from '../../project/hosts/encoding.ts';
import { Access } from './access.ts';
import { type LocalTarget, Site, typeOf } from './site.ts';

const HOST = '127.0.0.1';
const SHEETS_PAGE = '/@sheets';
/** Says in a 403 that the file is there, and outside what the page may have. */
export const REFUSED = 'x-refused-file';
const MAX_ORIGINS = 50;

/** Only a browser that has this is answered. Other users and other sites can reach loopback too. */
const KEY = { name: 'custom-media-devtools', value: randomUUID(), domain: HOST, path: '/', httpOnly: true };

export interface LocalServer {
  origin: string;
  site: Site;
  key: CookieData;
  /** The page to open for a target that it serves. */
  urlOf(target: LocalTarget): string;
  /** The file that one of the server's URLs stands for. */
  fileOf(url: string): string | null;
  /** The same, but a route of an application has a path of its own. */
  pathOf(url: string): string | null;
  close(): void;
}

/** Where a target can be opened. A local one has a server. */
export interface Address {
  url: string;
  server: LocalServer | null;
}

/** A fetch with no credentials has the key in its User-Agent. That goes to other sites too, so it counts only from here. */
const hasKey = ({ headers }: IncomingMessage): boolean =>
  !!headers.cookie?.split(/;\s*/).includes(`${KEY.name}=${KEY.value}`) ||
  (headers['sec-fetch-site'] === 'same-origin' && !!headers['user-agent']?.endsWith(KEY.value));

function pageLinking(pathnames: string[]): string {
  const links = pathnames.map(
    (pathname) => `<link rel="stylesheet" href="${pathname.replaceAll('&', '&amp;')}">`,
  );
  return `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">${links.join('')}`;
}

export async function serve(target: LocalTarget, root: string | undefined): Promise<LocalServer> {
  const site = new Site(target, root);
  const access = new Access(target, site.root);
  const servers: Server[] = [];
  /** As under `file:`, each document that a lone file frames or opens has an origin of its own, so it can't be read. */
  const originsOfFiles = new Map<string, Promise<string>>();
  const origins = new Set<string>();

  const fileFor = (pathname: string): string | null => {
    const file = site.fileAt(pathname);
    return file && existsSync(file) ? file : (site.fallbackFor(pathname) ?? file);
  };

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { method, url = '', headers, socket } = request;
    const end = (status: number, more = {}, body = ''): unknown => response.writeHead(status, more).end(body);
    if (!hasKey(request)) return end(403);
    if (method !== 'GET' && method !== 'HEAD') return end(405);
    const own = `http://${HOST}:${socket.localPort}`;
    const { pathname, search } = new URL(own + url);
    if (target.kind === 'sheets' && pathname === SHEETS_PAGE)
      return end(
        200,
        { 'content-type': 'text/html; charset=utf-8' },
        pageLinking(target.files.map((file) => site.pathnameOf(file))),
      );
    const destination = String(headers['sec-fetch-dest']);
    const isDocument = /^(?:document|i?frame)$/.test(destination);
    const file = isDocument ? fileFor(pathname) : site.fileAt(pathname);
    const refuse = (path: string): unknown =>
      end(403, Access.isForMap(path) ? {} : { [REFUSED]: encodeURI(path) });
    if (!file || !existsSync(file)) {
      const above = site.fileAboveRoot(pathname);
      return above ? refuse(above) : end(404);
    }
    // A link to a folder leads to its index.html, as on a web server.
    if (statSync(file).isDirectory())
      return existsSync(join(file, 'index.html'))
        ? end(301, { location: `${pathname.replace(/^\/+/, '/')}/${search}` })
        : end(404);
    if (!access.allows(file, destination)) return refuse(file);
    if (
      isDocument &&
      !access.folder &&
      headers['sec-fetch-site'] !== 'none' &&
      !target.files.includes(file)
    ) {
      if (originsOfFiles.size > MAX_ORIGINS) return refuse(file);
      const apart = await getOrInsert(originsOfFiles, file, listen);
      if (apart !== own) return end(307, { location: apart + url });
    }
    const type = typeOf(file);
    // A browser takes a page that declares no encoding for a legacy one. A web server would say UTF-8.
    const isUtf8 = type === 'text/html' && !encodingOf(readFileSync(file), true);
    response.setHeader('content-type', isUtf8 ? `${type}; charset=utf-8` : type);
    // What was served to be run must not come out of a cache to be read.
    response.setHeader('cache-control', access.folder && !isDocument ? 'private, max-age=3600' : 'no-store');
    response.setHeader('cross-origin-resource-policy', 'same-origin');
    return send(request, encodeURIComponent(file), { dotfiles: 'allow', index: false }).pipe(response);
  }

  async function listen(): Promise<string> {
    const server = createServer((request, response) =>
      answer(request, response).catch(() => response.writeHead(404).end()),
    );
    servers.push(server);
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(0, HOST, resolve));
    const origin = `http://${HOST}:${(server.address() as AddressInfo).port}`;
    origins.add(origin);
    return origin;
  }

  const origin = await listen();
  const atPathname = (find: (pathname: string) => string | null) => (url: string) => {
    const { origin: own = '', pathname = SHEETS_PAGE } = URL.canParse(url) ? new URL(url) : {};
    return origins.has(own) && pathname !== SHEETS_PAGE ? find(pathname) : null;
  };
  return {
    origin,
    site,
    key: KEY,
    urlOf: ({ kind, files }) =>
      origin + (kind === 'page' ? site.pathnameOf(files[0] as string) : SHEETS_PAGE),
    fileOf: atPathname(fileFor),
    pathOf: atPathname((pathname) => site.fileAt(pathname)),
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}

/** The same for pages that can share one server. */
export function keyOfServer(target: LocalTarget, root: string | undefined): unknown {
  const folder = target.kind === 'page' && (root ?? target.folder);
  return (
    folder ||
    (target.kind === 'page' && new Access(target, root).folder
      ? join(target.files[0] as string, '..', '*')
      : target)
  );
}
