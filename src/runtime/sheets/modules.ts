import { guardedCallback } from '../guard.ts';

type Resource = PerformanceResourceTiming & { contentType?: string };

/** Of the sheets that the page has loaded as scripts. */
const urls = new Set<string>();
let observer: PerformanceObserver | undefined;

function note(entries: PerformanceEntry[] = []): void {
  for (const { name, initiatorType, contentType } of entries as Resource[])
    if (initiatorType === 'script' && /[/.]css(?:$|\?)/.test(contentType ?? name)) urls.add(name);
}

/** The page's own list of resources ends at 250 entries, and the page may clear it. */
export function watchModules(): void {
  observer = new PerformanceObserver(
    guardedCallback((list: PerformanceObserverEntryList) => note(list.getEntries())),
  );
  observer.observe({ type: 'resource', buffered: true });
}

/**
 * The URL of the CSS module script that `sheet` came from, if any. The sheet doesn't tell, but importing a module that
 * the page has loaded gives the same sheet again, with no request.
 */
export async function moduleUrlOf(sheet: CSSStyleSheet): Promise<string | undefined> {
  note(observer?.takeRecords());
  for (const url of urls) {
    try {
      if ((await import(url, { with: { type: 'css' } })).default === sheet) return url;
    } catch {
      // It is no CSS module.
    }
  }
  return undefined;
}
