// Which file a URL of a local target stands for, as its host would have it.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, extname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { lookup } from 'mime-types';
import { foldersFrom } from '../../project/hosts/host.ts';

/** An HTML file, or the CSS files that make up one page. The paths are absolute. */
export interface LocalTarget {
  kind: 'page' | 'sheets';
  files: string[];
  /** The folder that was named, whose index.html it is. */
  folder?: string;
}

/** Where no folder is `/`, a file's URL is this and its whole path, so that `../` leads where it does on the disk. */
const DISK = '/@fs';

export const typeOf = (path: string): string =>
  /\.(?:p|post)css$/i.test(path) ? 'text/css' : lookup(path) || 'application/octet-stream';

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** As `isInside`, with symbolic links followed. */
export const leadsInside = (folder: string, path: string): boolean =>
  isInside(realpathSync(folder), realpathSync(path));

const kindOf = (path: string): 'file' | 'folder' | undefined => {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined;
  } catch {
    return undefined;
  }
};

/** A home folder under version control is no project: it holds the downloads too. */
export const projectOf = (file: string): string | undefined =>
  foldersFrom(dirname(file))
    .filter((folder) => !isInside(folder, homedir()))
    .find((folder) => ['package.json', '.git'].some((name) => existsSync(join(folder, name))));

/** The path that a site was built for, such as `/shop`: its index then names its own files under that. */
function baseOf(root: string): string {
  const index = join(root, 'index.html');
  const html = kindOf(index) === 'file' ? readFileSync(index, 'utf8') : '';
  const paths = [...html.matchAll(/\b(?:src|href)=["']?(\/[^/"'\s>][^"'\s>?#]*\.(?:m?js|css))\b/g)].map(
    ([, path = '']) => path,
  );
  if (paths.some((path) => kindOf(join(root, path)))) return '';
  const [parts = []] = paths.map((path) => path.split('/'));
  const depth = parts.findIndex((_, at) => at > 1 && kindOf(join(root, ...parts.slice(at))));
  return depth < 0 ? '' : parts.slice(0, depth).join('/');
}

export class Site {
  /** The folder that is `/`, if one is. */
  readonly root: string | undefined;
  /** What its URLs start with. */
  readonly base: string;
  /** Where to look for a root-relative URL, nearest first. */
  readonly #folders: string[];

  constructor(target: LocalTarget, root: string | undefined) {
    this.root = root ?? target.folder;
    this.base = this.root ? baseOf(this.root) : '';
    const [file] = target.files as [string];
    const top = projectOf(file) ?? (isInside(process.cwd(), file) ? process.cwd() : undefined);
    this.#folders = this.root
      ? [this.root]
      : [...new Set(target.files.map(dirname).flatMap(foldersFrom))].filter(
          (folder) => !top || isInside(top, folder),
        );
  }

  pathnameOf(file: string): string {
    const { pathname } = pathToFileURL(file);
    if (!this.root) return DISK + pathname;
    // A router knows `/`, and not `/index.html`.
    return (
      this.base +
      pathname.slice(pathToFileURL(join(this.root, sep)).pathname.length - 1).replace(/\/index\.html$/, '/')
    );
  }

  /** The file or folder that a URL's path names, or would name if it were there. Null if it can name none. */
  fileAt(pathname: string): string | null {
    const path = pathname.startsWith(`${this.base}/`) ? pathname.slice(this.base.length) : pathname;
    try {
      const named =
        !this.root && path.startsWith(`${DISK}/`)
          ? [fileURLToPath(`file://${path.slice(DISK.length)}`)]
          : this.#folders.map((folder) =>
              fileURLToPath(pathToFileURL(join(folder, sep)).href + path.slice(1)),
            );
      const files = named.flatMap((file) =>
        path.endsWith('/') ? [join(file, 'index.html'), `${file.slice(0, -1)}.html`] : [file, `${file}.html`],
      );
      const isFolder = (file: string): boolean => kindOf(join(file, 'index.html')) === 'file';
      return files.find((file) => kindOf(file) === 'file') ?? named.find(isFolder) ?? files[0] ?? null;
    } catch {
      return null;
    }
  }

  /** The page of an application, for a route that is no file. A site with a page of its own for that has no routes. */
  fallbackFor(pathname: string): string | null {
    if (!this.root || (extname(pathname) && lookup(pathname))) return null;
    const [index, own, missing] = ['index.html', '200.html', '404.html'].map((name) =>
      join(this.root as string, name),
    ) as [string, string, string];
    if (kindOf(own)) return own;
    const html = kindOf(index) === 'file' ? readFileSync(index, 'utf8') : '';
    const isEmptyShell = /<(div|main)\b[^>]*\bid=["']?(?:app|root)\b[^>]*>\s*<\/\1>/.test(html);
    return /<script/i.test(html) && (!kindOf(missing) || isEmptyShell) ? index : null;
  }

  /** The file outside the root that a URL would have named, had `../` led above `/`. */
  fileAboveRoot(pathname: string): string | undefined {
    const folders = this.root && /\.(?:css|m?js)$/.test(pathname) ? foldersFrom(this.root).slice(1, 3) : [];
    return folders.map((folder) => join(folder, pathname)).find((file) => kindOf(file) === 'file');
  }
}
