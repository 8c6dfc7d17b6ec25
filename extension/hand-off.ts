// A new document has to know its settings before its first script, and every extension API answers too late for that.
// So they are left where the content script can read them at once, in two ways, because neither covers every load:
// - in a Server-Timing header, which reaches other origins but not files or what a service worker answers;
// - in sessionStorage, from when one document goes until the next one of its origin starts.
// A frame of the side-by-side tab has settings of its own, and finds them in its name.
// The background's answer follows in any case, and has the last word.
import * as v from 'valibot';
import type { Settings } from '../src/report/handle.ts';
import { SettingsSchema } from './messages.ts';

declare const BROWSER: 'chrome' | 'firefox';

const NAME = 'custom-media-devtools';
const STORAGE_LIFE = 5_000;
/** Firefox caches the header with the document. The panel renews it well within this time. */
const HEADER_LIFE = 90_000;
const MAX_HEADER_LENGTH = 8_000;

const HandOffSchema = v.object({ version: v.literal(1), until: v.number(), settings: SettingsSchema });

const encode = (settings: Settings, until: number): string =>
  encodeURIComponent(JSON.stringify({ version: 1, until, settings }));

export function serverTimingFor(settings: Settings): string {
  const until = BROWSER === 'firefox' ? Date.now() + HEADER_LIFE : Number.MAX_SAFE_INTEGER;
  const whole = encode(settings, until);
  const text = whole.length > MAX_HEADER_LENGTH ? encode({ ...settings, emulation: {} }, until) : whole;
  return `${NAME};desc="${text}"`;
}

/** Storage throws in a sandboxed frame, and where the user has blocked it. */
function attempt<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch {
    return null;
  }
}

/** A frame of its parent's origin takes the settings from its parent, which would see them in storage. */
const usesStorage = (): boolean => window === parent || !attempt(() => parent.document);

export function leaveInStorage(settings: Settings): void {
  if (usesStorage()) attempt(() => sessionStorage.setItem(NAME, encode(settings, Date.now() + STORAGE_LIFE)));
}

export function takeFromStorage(): string | null {
  const text = attempt(() => sessionStorage.getItem(NAME));
  if (text !== null) sessionStorage.removeItem(NAME);
  return text;
}

export const frameNameFor = (settings: Settings): string =>
  `${NAME} ${encode(settings, Number.MAX_SAFE_INTEGER)}`;

const hasOurName = (frame: Window = window): boolean =>
  frame !== top && frame.parent === top && frame.name.startsWith(`${NAME} `);

/** For the frame's next document. A name that the page has given itself stays. */
export function renewFrameName(settings: Settings, frame: Window = window): void {
  if (hasOurName(frame)) frame.name = frameNameFor(settings);
}

const decode = (text: string | null | undefined): Settings | null =>
  attempt(() => {
    const { until, settings } = v.parse(HandOffSchema, JSON.parse(decodeURIComponent(text ?? '')));
    return until > Date.now() ? settings : null;
  });

export const readFrameName = (): Settings | null =>
  hasOurName() ? decode(window.name.slice(NAME.length + 1)) : null;

export function takeHandOff(): Settings | null {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return (
    decode(takeFromStorage()) ??
    decode(navigation?.serverTiming?.findLast(({ name }) => name === NAME)?.description)
  );
}
