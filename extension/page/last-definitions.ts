// A linked sheet's definitions are known only once its text has been fetched again, some frames after the first paint.
// So that a reload doesn't flash out of an emulated state, the definitions go to the next document, and serve until then.

import { isSameOrigin } from '../../src/download/sheet-text.ts';
import { sheetsOf } from '../../src/runtime/clients/rule-count.ts';
import type { Evaluator } from '../../src/runtime/evaluator.ts';
import { guard } from '../../src/runtime/guard.ts';
import { addEventListener } from '../../src/runtime/natives.ts';

const KEY = 'custom-media-devtools-definitions';
/** In milliseconds, and in characters. */
const LIFE = 5000;
const MAX_LENGTH = 200_000;

/** The top-level definitions of each linked sheet of the page's origin, by its URL. */
interface Stored {
  version: 1;
  until: number;
  texts: Record<string, string>;
}

function leave(evaluator: Evaluator): void {
  const entries = sheetsOf(evaluator).flatMap(({ url, content }) => {
    const text = content?.definitions
      .flatMap(({ blocks, invalid, rule }) =>
        blocks.length || invalid ? [] : `@custom-media ${rule.prelude};`,
      )
      .join('');
    return url && text && isSameOrigin(url, origin) ? [[url, text]] : [];
  });
  const stored: Stored = { version: 1, until: Date.now() + LIFE, texts: Object.fromEntries(entries) };
  const json = JSON.stringify(stored);
  if (entries.length && json.length < MAX_LENGTH) sessionStorage.setItem(KEY, json);
}

function take(evaluator: Evaluator): void {
  const { version, until = 0, texts = {} }: Partial<Stored> = JSON.parse(sessionStorage.getItem(KEY) ?? '{}');
  sessionStorage.removeItem(KEY);
  if (version !== 1 || until < Date.now()) return;
  const beforePaint = (): void => {
    evaluator.sheetsChanged();
    evaluator.flush();
    for (const sheet of sheetsOf(evaluator)) {
      const text = texts[sheet.url ?? ''];
      if (typeof text === 'string') sheet.assume(text);
    }
    evaluator.sheetsChanged();
    evaluator.flush();
    if (document.readyState !== 'complete') requestAnimationFrame(() => guard(beforePaint));
  };
  requestAnimationFrame(() => guard(beforePaint));
}

/** Call the result whenever the settings have changed. */
export function handOnDefinitions(evaluator: Evaluator): (isEmulating: boolean) => void {
  // Storage throws where the user has blocked it.
  const attempt = (work: typeof take): void => {
    try {
      work(evaluator);
    } catch {}
  };
  const onPageHide = (): void => void (isOn && attempt(leave));
  let isOn = false;
  return (isEmulating) => {
    if (isEmulating && !isOn && window === top) {
      attempt(take);
      addEventListener.call(window, 'pagehide', onPageHide);
    }
    isOn = isEmulating;
  };
}
