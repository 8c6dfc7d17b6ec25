import { isForcing } from '../../features/emulation.ts';
import type { Settings } from '../../report/handle.ts';
import { HANDLE_KEY } from '../../report/handle.ts';
import type { TokenFile } from '../../report/report.ts';

/** The bundles that run in the page, as text. The build puts them in. */
declare const PAGE_SCRIPTS: { client: string; inspector: string };

/** An expression for the page's evaluator. */
export const EVALUATOR = `window[Symbol.for(${JSON.stringify(HANDLE_KEY)})]`;

/** A call of one of the evaluator's methods, as an expression. Text works under any policy and any transpiler. */
export const call = (path: string, ...args: unknown[]): string =>
  `${EVALUATOR}?.${path}(...${JSON.stringify(args)})`;

export const callQueue = (id: string, method: string, ...args: unknown[]): string =>
  call(`clientOf(${JSON.stringify(id)})?.host.${method}`, ...args);

export const clientScript = (id: string): string =>
  `((clientId) => {${PAGE_SCRIPTS.client}\n})(${JSON.stringify(id)})`;

export const inspectorScript = (): string => `(() => {${PAGE_SCRIPTS.inspector}\n})()`;

/** Comes to true where the inspector has this client's token files. */
export const hasTokens = (id: string): string => `${call('clientOf', id)}?.host.hasTokens`;

export const tokensScript = (id: string, tokens: TokenFile[]): string =>
  `${call('inspector?.useTokens', id, tokens)}; ${callQueue(id, 'noteTokens')}`;

export function settingsScript(id: string, settings: Settings, tokens: TokenFile[]): string {
  const forcing = isForcing(settings.emulation)
    ? [inspectorScript(), ...(tokens.length ? [tokensScript(id, tokens)] : [])]
    : [];
  return [call('configure', id, settings), ...forcing].join(';');
}

/** A function for the page that serializes a result. Old libraries such as Prototype give arrays a `toJSON` of their own. */
export const TO_JSON = `(result) => JSON.stringify(result ?? null, 'toJSON' in []
  ? function (key, value) { return Array.isArray(this[key]) ? this[key] : value; } : null)`;

export const leavingScript = (id: string): string =>
  `${call('inspector?.useTokens', id, [])}; ${callQueue(id, 'close')}; ${call('disconnect', id)}`;

/** A function for the page that shows the evaluator a closed shadow root. */
export const FOLLOW_ROOT = `function (root) { ${EVALUATOR}?.follow(root); }`;

/** Comes to true once the document at `url` has been parsed, and to false in another document. */
export const parsedScript = (url: string): string =>
  `document.URL.startsWith(${JSON.stringify(url)}) && (document.readyState !== 'loading' ||
  new Promise((resolve) => document.addEventListener('readystatechange', () => resolve(true), { once: true })))`;
