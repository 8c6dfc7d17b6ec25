import { VIEW_PARAMETER } from '../view-address.ts';
import { withSelfAsAncestor } from './policy.ts';
import type { Rule } from './rules.ts';

declare const BROWSER: 'chrome' | 'firefox';

type HeaderChange = NonNullable<Rule['action']['responseHeaders']>[number];

/** Only there can a rule depend on the headers of the response. */
export const matchesHeaders =
  BROWSER === 'chrome' && Number(/Chrome\/(\d+)/.exec(navigator.userAgent)?.[1] ?? 128) >= 128;

/** Firefox would cache a document with its changed headers, and other tabs would then get it that way. */
const UNCACHED: HeaderChange[] =
  BROWSER === 'firefox' ? [{ header: 'Cache-Control', operation: 'set', value: 'no-store' }] : [];

const ruleOf = (condition: Rule['condition'], changes: HeaderChange[]): Rule => ({
  condition: { ...condition, isUrlFilterCaseSensitive: true },
  action: { type: 'modifyHeaders', responseHeaders: [...changes, ...UNCACHED] },
});

const viewFilterOf = (origin: string): string => `|${origin}/*${VIEW_PARAMETER}=`;

/** The view needs only a document of the origin. Nothing of the response runs, and no script of the page ever does there. */
export const viewRule = (origin: string): Rule =>
  ruleOf({ urlFilter: viewFilterOf(origin), resourceTypes: ['main_frame'] }, [
    { header: 'Content-Security-Policy', operation: 'set', value: "script-src 'none'; object-src 'none'" },
    { header: 'Content-Type', operation: 'set', value: 'text/html; charset=utf-8' },
    ...['Location', 'Refresh', 'Content-Disposition', 'Content-Security-Policy-Report-Only'].map(
      (header): HeaderChange => ({ header, operation: 'remove' }),
    ),
  ]);

export const isViewRuleFor = ({ condition }: Rule, origin: string): boolean =>
  condition.urlFilter === viewFilterOf(origin);

/**
 * A ban is eased only so far that the origin may frame itself, so no other origin gains anything. `policies` has the
 * URLs whose Content Security Policy forbids that, each with that policy. `hasDenied` says that a response has
 * had `X-Frame-Options: DENY`.
 */
export function framingRules(origin: string, policies: Map<string, string>, hasDenied: boolean): Rule[] {
  const whereHeaderIs = (header: string, value: string): object =>
    matchesHeaders ? { responseHeaders: [{ header, values: [value.replace(/[*?\\]/g, '\\$&')] }] } : {};
  const resourceTypes: Rule['condition']['resourceTypes'] = ['sub_frame'];
  const sameOrigin = ruleOf(
    { urlFilter: `|${origin}/`, resourceTypes, ...whereHeaderIs('x-frame-options', 'deny') },
    [{ header: 'X-Frame-Options', operation: 'set', value: 'SAMEORIGIN' }],
  );
  return [
    // A rule that can't look at the header would give a ban to pages that have none, so it waits until it is needed.
    ...(matchesHeaders || hasDenied ? [sameOrigin] : []),
    // A rule can't edit a header, only replace it. So it applies only where the header is the very one that was seen.
    ...[...policies].map(([url, policy]) =>
      ruleOf(
        {
          urlFilter: `|${url}|`,
          resourceTypes,
          requestMethods: ['get'],
          ...whereHeaderIs('content-security-policy', policy),
        },
        [{ header: 'Content-Security-Policy', operation: 'set', value: withSelfAsAncestor(policy) }],
      ),
    ),
  ];
}
