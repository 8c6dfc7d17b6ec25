// The browser's session rules that change response headers. Each is for one tab, and has one purpose.
import browser, { type DeclarativeNetRequest } from 'webextension-polyfill';

export type Rule = Omit<DeclarativeNetRequest.Rule, 'id'>;

/** A rule has no room for a name, and outlives the background. So its priority says what it is for. */
const PRIORITIES = { 'hand-off': 1, framing: 2, view: 3 };

export type Purpose = keyof typeof PRIORITIES;

const isFor = ({ priority = 1 }: Rule, purpose: Purpose): boolean => priority === PRIORITIES[purpose];

const keyOf = ({ condition, action }: Rule): string =>
  JSON.stringify([condition.urlFilter ?? '', action.responseHeaders?.map(({ value }) => value ?? '')]);

export const rulesFor = async (purpose: Purpose): Promise<DeclarativeNetRequest.Rule[]> =>
  (await browser.declarativeNetRequest.getSessionRules()).filter((rule) => isFor(rule, purpose));

export const rulesOfTab = async (tabId: number, purpose: Purpose): Promise<DeclarativeNetRequest.Rule[]> =>
  (await rulesFor(purpose)).filter(({ condition }) => condition.tabIds?.includes(tabId));

/** Replaces the tab's rules of one purpose. It reads and then writes, so two calls must not run at once. */
export async function replaceRules(tabId: number, purpose: Purpose, rules: Rule[]): Promise<void> {
  const present = await rulesOfTab(tabId, purpose);
  // Chromium empties its back-forward cache at each change of rules, so none is made without need.
  if (present.map(keyOf).sort().join() === rules.map(keyOf).sort().join()) return;
  const all = await browser.declarativeNetRequest.getSessionRules();
  const firstId = Math.max(0, ...all.map(({ id }) => id)) + 1;
  await browser.declarativeNetRequest.updateSessionRules({
    removeRuleIds: present.map(({ id }) => id),
    addRules: rules.map(({ condition, action }, index) => ({
      id: firstId + index,
      priority: PRIORITIES[purpose],
      condition: { ...condition, tabIds: [tabId] },
      action,
    })),
  });
}

/** Rules outlive the background, so these tabs may have got theirs before its last start. */
export const tabsWithRules = async (purpose: Purpose): Promise<Set<number>> =>
  new Set((await rulesFor(purpose)).flatMap(({ condition }) => condition.tabIds ?? []));
