import { VIEW_PARAMETER, VIEW_TYPE } from '../view-address.ts';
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

/** The frames' scripts can use the view's `fetch`, `Image` and forms, so its policy allows nothing but frames. */
const viewPolicy = (frameSources: string): string =>
  `default-src 'none'; form-action 'none'; base-uri 'none'; frame-src ${frameSources}`;

/**
 * The view needs only a document of the origin. Its policy is added to the response's own. With `replacesPolicy` it takes
 * the place of that, which is needed only where the response may not have frames of its own origin.
 */
export const viewRules = (origin: string, replacesPolicy = false): Rule[] =>
  ['?', '&'].map((separator) =>
    ruleOf(
      {
        urlFilter: `|${origin}/*${separator}${VIEW_PARAMETER}=`,
        resourceTypes: ['main_frame'],
        requestMethods: ['get'],
      },
      [
        replacesPolicy
          ? { header: 'Content-Security-Policy', operation: 'set', value: viewPolicy("'self'") }
          : { header: 'Content-Security-Policy', operation: 'append', value: viewPolicy('* blob: data:') },
        { header: 'Content-Type', operation: 'set', value: `${VIEW_TYPE}; charset=utf-8` },
        { header: 'Location', operation: 'remove' },
        { header: 'Refresh', operation: 'remove' },
      ],
    ),
  );

export const originOfViewRule = ({ condition }: Rule): string =>
  new URL(condition.urlFilter?.slice(1) ?? '').origin;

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
