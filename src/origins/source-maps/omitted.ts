// PostCSS and Sass leave a file out of the map if nothing of it is in the output, as with a file of definitions alone.
// Such a file is found by following the imports of the sources that the map does hold.
import { compiledNames } from '../../analysis/compiled/compiler.ts';
import { shareRequests } from '../../download/shared-requests.ts';
import { LIMITS } from '../../report/limits.ts';
import type { ContentView } from '../../runtime/view.ts';
import { filesFor } from '../../source/imports.ts';
import { isSheet } from '../../source/languages.ts';
import type { Import } from '../../source/source.ts';
import { validDefinitionsIn } from '../../source/source.ts';
import { type AuthoredFile, readAuthoredFile } from '../authored-rules.ts';
import { fetchAuthored } from './load.ts';
import type { MappedSheet } from './mapped-rules.ts';

/** For each map. */
const MAX_REQUESTS = 50;

export type ReadFile = (url: string) => Promise<string | null>;

/** The map's sources, with the imported files that it leaves out, if a name that the build resolved is in none. */
export async function withOmitted(
  content: ContentView,
  { sources, compiledRules }: MappedSheet,
  read: ReadFile,
): Promise<AuthoredFile[]> {
  const definitions = sources.flatMap(({ source }) =>
    validDefinitionsIn(source).map(({ written }) => written),
  );
  const defined = new Set(definitions.map(({ name }) => name));
  const needed = [
    ...[...compiledRules.values()].flatMap(compiledNames),
    ...definitions.flatMap(({ list }) => list.names),
  ];
  if (needed.every((name) => defined.has(name))) return sources;

  const all = [...sources];
  const leftToBrowser = new Set(content.imports().map(({ href }) => href));
  const asked = new Set<string>();
  const follow = async (importer: AuthoredFile): Promise<void> => {
    // The later of two definitions wins, so each file goes before whatever is imported after it.
    let next = importer;
    for (const each of importer.source.imports.toReversed()) {
      const urls = each.by === 'link' || leftToBrowser.has(each.specifier) ? [] : urlsFor(each, importer.url);
      let source = all.find(({ url }) => urls.includes(url));
      for (const url of urls) {
        if (source || asked.has(url) || asked.size >= MAX_REQUESTS) continue;
        asked.add(url);
        const text = await read(url);
        if (text === null) continue;
        // None of its rules is in the output, so none is a use.
        source = { ...readAuthoredFile(url, text), mediaRules: [] };
        all.splice(all.indexOf(next), 0, source);
        await follow(source);
      }
      if (source && all.indexOf(source) < all.indexOf(next)) next = source;
    }
  };
  for (const source of sources) await follow(source);
  return all;
}

/** Where a relative import can lead. An alias or a package's name takes the build's own configuration. */
function urlsFor({ specifier, language }: Import, base: string): string[] {
  if (!/^https?:/.test(base) || /^(?:[/@~#$]|[\w-]+:)|[?#]/.test(specifier) || !URL.canParse(specifier, base))
    return [];
  // Each guess costs a request, so only the language's own extension is tried.
  return filesFor(new URL(specifier, base).href, language).filter(
    (url) => isSheet(specifier) || url.endsWith(language),
  );
}

/** Reads authored files with the page's own rights. Sheets that ask for one at the same time share the request. */
export function fileReader(fetcher: typeof fetch): ReadFile {
  const fetchText = (url: string, method: string): Promise<string | null> =>
    fetchAuthored(fetcher, url, LIMITS.sheetSize, method);
  const readOnce: ReadFile = async (url) => {
    const vite = viteRoot();
    if (!vite) return fetchText(url, 'GET');
    // To a GET, Vite sends the compiled sheet, and `?raw` would turn each later hot update of the file into a reload.
    // Any other method goes to its server of static files. Its maps name a file by its path on disk or on the site.
    const { pathname } = new URL(url);
    return (
      (await fetchText(`${vite}@fs${pathname}`, 'POST')) ?? fetchText(new URL(pathname, vite).href, 'POST')
    );
  };
  return shareRequests((url) => url, readOnce);
}

/** The address of the Vite dev server that serves the page's styles, if one does. */
function viteRoot(): string | null {
  const client = document.querySelector<HTMLScriptElement>('script[src$="/@vite/client"]');
  if (client) return client.src.slice(0, -'@vite/client'.length);
  return document.querySelector('style[data-vite-dev-id]') ? `${origin}/` : null;
}
