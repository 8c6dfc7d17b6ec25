// The extension gets round a page's Content Security Policy only for a sheet that the browser has loaded there.
import { importRulesIn, rulesOf } from '../../src/runtime/sheets/walk.ts';
import { shadowRoots, sheetsIn } from './roots.ts';

/** The origins of sheets that the page's policy has refused. A report may name no more than that. */
const refusedOrigins = new Set<string>();

const originOf = (url: string): string => (URL.canParse(url) ? new URL(url).origin : url);

/** Chromium gives a link that was refused a sheet too, which looks like one from another origin. */
export function noteRefusals(): void {
  addEventListener(
    'securitypolicyviolation',
    ({ isTrusted, disposition, effectiveDirective, blockedURI }) => {
      if (isTrusted && disposition === 'enforce' && effectiveDirective.startsWith('style-src'))
        refusedOrigins.add(originOf(blockedURI));
    },
    true,
  );
}

function find(sheets: CSSStyleSheet[], url: string): CSSStyleSheet | undefined {
  for (const sheet of sheets) {
    if (sheet.href === url) return sheet;
    const rules = rulesOf(sheet);
    if (typeof rules === 'string') continue;
    for (const { styleSheet } of importRulesIn(rules)) if (styleSheet) sheets.push(styleSheet);
  }
  return undefined;
}

function sheetAt(url: string): CSSStyleSheet | undefined {
  let sheet = find(sheetsIn(document), url);
  if (sheet) return sheet;
  for (const root of shadowRoots()) {
    sheet = root ? find(sheetsIn(root), url) : undefined;
    if (sheet) break;
  }
  return sheet;
}

const timingsOf = (url: string) =>
  performance.getEntriesByName(url, 'resource') as (PerformanceResourceTiming & { contentType?: string })[];

/** The browser tells the type of what the page may read. That covers CSS modules, which no list of sheets names. */
const isKnownAsCss = (url: string): boolean =>
  timingsOf(url).some(({ contentType }) => contentType === 'text/css');

/** Whether the document has this sheet, and its scripts may read the rules. */
export function isReadable(url: string): boolean {
  const sheet = sheetAt(url);
  return sheet ? rulesOf(sheet) !== 'opaque' : isKnownAsCss(url);
}

export async function wasLoaded(url: string): Promise<boolean> {
  if (isKnownAsCss(url)) return true;
  const sheet = sheetAt(url);
  if (!sheet) return false;
  if (rulesOf(sheet) !== 'opaque') return true;
  const timings = timingsOf(url);
  // A request that was refused takes no time. Nor does one that the memory cache answers, so then the report decides.
  if (timings.length && timings.every(({ duration }) => duration > 0)) return true;
  await new Promise((resolve) => setTimeout(resolve));
  return !refusedOrigins.has(originOf(url));
}
