// Decides what the browser does at the start of each document: which scripts it runs beyond those in the manifest, and
// which headers it changes.
import browser, { type Scripting } from 'webextension-polyfill';
import { serverTimingFor } from '../hand-off.ts';
import type { Session } from '../messages.ts';
import { readSites } from '../sites.ts';
import { VIEW_PARAMETER } from '../view-address.ts';
import { type Purpose, type Rule, replaceRules } from './rules.ts';

declare const BROWSER: 'chrome' | 'firefox';

let queue = Promise.resolve();

/** Each update reads what is there and then writes, so two must not run at once. */
function inTurn(update: () => Promise<void>): Promise<void> {
  queue = queue.then(update).catch(console.error);
  return queue;
}

function pair(
  name: string,
  prefix: string,
  matches: string[],
  persistAcrossSessions: boolean,
): Scripting.RegisteredContentScript[] {
  const common = {
    matches,
    persistAcrossSessions,
    runAt: 'document_start',
    allFrames: true,
    matchOriginAsFallback: true,
  } as const;
  // extension/content/page-script.ts says why, and how the other frames get theirs.
  const allFrames = BROWSER === 'firefox' || prefix !== '';
  return [
    { ...common, id: `${name}-content`, js: [`${prefix}content.js`] },
    { ...common, id: `${name}-page`, js: [`${prefix}page.js`], world: 'MAIN', allFrames },
  ];
}

/**
 * Firefox takes no port in a pattern. In Chromium the parameter may be in the fragment, which no pattern sees. The script
 * does nothing until it has the parameter and the background's word.
 */
function viewPatternOf(origin: string): string {
  const { protocol, hostname } = new URL(origin);
  return BROWSER === 'firefox' ? `${protocol}//${hostname}/*${VIEW_PARAMETER}=*` : `${origin}/*`;
}

const viewScript = (origins: string[]): Scripting.RegisteredContentScript => ({
  id: 'view',
  js: ['side-by-side.js'],
  matches: [...new Set(origins.map(viewPatternOf))],
  runAt: 'document_start',
  persistAcrossSessions: false,
});

const VIEW_FRAME: Scripting.RegisteredContentScript = {
  id: 'view-frame',
  js: ['side-by-side-frame.js'],
  matches: ['<all_urls>'],
  runAt: 'document_start',
  allFrames: true,
  matchOriginAsFallback: true,
  persistAcrossSessions: false,
};

export function updateScripts(
  hasPanels: () => Promise<boolean>,
  viewOrigins: () => Promise<string[]>,
): Promise<void> {
  return inTurn(async () => {
    const patterns = (await readSites()).map((site) => `${site}/*`);
    const origins = await viewOrigins();
    const views = origins.length ? [viewScript(origins), VIEW_FRAME] : [];
    const wanted = [
      ...views,
      ...(patterns.length ? pair('always', '', patterns, true) : []),
      ...(views.length || (await hasPanels()) ? pair('gated', 'gated-', ['<all_urls>'], false) : []),
    ];
    const present = await browser.scripting.getRegisteredContentScripts();
    const keyOf = ({ id, matches = [] }: Scripting.RegisteredContentScript): string =>
      `${id} ${matches.toSorted()}`;
    const without = (some: typeof wanted, others: typeof wanted) =>
      some.filter((script) => !others.map(keyOf).includes(keyOf(script)));
    const ids = without(present, wanted).map(({ id }) => id);
    if (ids.length) await browser.scripting.unregisterContentScripts({ ids });
    const missing = without(wanted, present);
    if (missing.length) await browser.scripting.registerContentScripts(missing);
  });
}

/** Adds the settings to the response of each document in the tab. Without a session, ends that. */
export function updateHeader(tabId: number, session: Session | undefined): Promise<void> {
  const ruleFor = ({ settings }: Session): Rule => ({
    condition: { resourceTypes: ['main_frame', 'sub_frame'] },
    action: {
      type: 'modifyHeaders',
      responseHeaders: [{ header: 'Server-Timing', operation: 'append', value: serverTimingFor(settings) }],
    },
  });
  return updateRules(tabId, 'hand-off', session ? [ruleFor(session)] : []);
}

export const updateRules = (tabId: number, purpose: Purpose, rules: Rule[]): Promise<void> =>
  inTurn(() => replaceRules(tabId, purpose, rules));

export const afterUpdates = (): Promise<void> => queue;
