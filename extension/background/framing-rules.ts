// The rules that let the side-by-side tab frame a page which forbids that.
import browser, { type DeclarativeNetRequest } from 'webextension-polyfill';
import type { FramingRequest } from '../side-by-side.ts';
import type { Rule } from './rules.ts';

declare const BROWSER: 'chrome' | 'firefox';
declare const chrome: { declarativeNetRequest: { RuleConditionKeys?: Record<string, string> } };

type HeaderChange = NonNullable<DeclarativeNetRequest.Rule['action']['responseHeaders']>[number];

/** Firefox would cache a document with its changed headers, and other tabs would then get it that way. */
const UNCACHED: HeaderChange[] =
  BROWSER === 'firefox' ? [{ header: 'Cache-Control', operation: 'set', value: 'no-store' }] : [];

export function framingRules({ origin, policies }: FramingRequest): Rule[] {
  const extension = new URL(browser.runtime.getURL('')).hostname;
  const knowsTopDomains = chrome.declarativeNetRequest.RuleConditionKeys?.TOP_DOMAINS;
  const rule = (urlFilter: string, change: HeaderChange): Rule => ({
    condition: {
      urlFilter,
      isUrlFilterCaseSensitive: true,
      resourceTypes: ['sub_frame'],
      // The rules are removed a moment after the tab has gone to another site. These keep that site from using them.
      initiatorDomains: [extension, new URL(origin).hostname],
      ...(knowsTopDomains && { topDomains: [extension] }),
    },
    action: { type: 'modifyHeaders', responseHeaders: [change, ...UNCACHED] },
  });
  return [
    rule(`|${origin}/`, { header: 'X-Frame-Options', operation: 'remove' }),
    // A rule can't edit a header, only replace it.
    ...policies.map(([url, value]) =>
      rule(`|${url}|`, {
        header: 'Content-Security-Policy',
        ...(value ? { operation: 'set', value } : { operation: 'remove' }),
      }),
    ),
  ];
}
