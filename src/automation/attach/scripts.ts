import { isForcing } from '../../features/emulation.ts';
import { featureOf } from '../../features/table.ts';
import type { Settings } from '../../report/handle.ts';
import { HANDLE_KEY, INTERNALS_VERSION } from '../../report/handle.ts';
import type { TokenFile } from '../../report/report.ts';
import type { SheetResult } from '../../report/sheet-result.ts';
import type { ReadRequest } from './client.ts';

/** The bundles that run in the page, as text. The build puts them in. */
declare const PAGE_SCRIPTS: { client: string; inspector: string; layout: string };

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

export const layoutScript = (): string => `(() => {${PAGE_SCRIPTS.layout}\n})()`;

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
const TO_JSON = `(result) => JSON.stringify(result ?? null, 'toJSON' in []
  ? function (key, value) { return Array.isArray(this[key]) ? this[key] : value; } : null)`;

/**
 * Comes to the answer of the inspector or of the measuring script as one string, which crosses the protocol much faster than thousands of objects.
 * It awaits, since a `then` that the page has replaced would give something that the protocol doesn't wait for.
 */
export const ask = (path: string, ...args: unknown[]): string =>
  `(async (answer) => ${EVALUATOR}?.${path} && (${TO_JSON})(await answer))(${call(`${path}?.`, ...args)})`;

/**
 * Gives the answer to the document that asked. In any other, the page's code gets to see neither the answer nor the
 * key, since nothing of the page's is called with them.
 */
export const answerScript = (
  id: string,
  { id: request, documentKey }: ReadRequest,
  result: SheetResult | null,
): string =>
  `${call('clientOf', id)}?.host.documentKey === ${JSON.stringify(documentKey)} && ${callQueue(id, 'answer', request, result)}`;

export const leavingScript = (id: string): string =>
  `${call('inspector?.useTokens', id, [])}; ${callQueue(id, 'close?.')}; ${call('disconnect', id)}`;

/** Gives the settings to an evaluator that doesn't have this client, and then comes to true. */
export const returningScript = (id: string, settings: Settings): string =>
  `${EVALUATOR}?.internalsVersion === ${INTERNALS_VERSION} && !${call('clientOf', id)} && (${call('configure', id, settings)}, true)`;

/** A function for the page that shows the evaluator a closed shadow root. */
export const FOLLOW_ROOT = `function (root) { ${EVALUATOR}?.follow(root); }`;

/** Comes to whether the document at `url` is there, and has been parsed. Null while it is being parsed. */
export const parsedScript = (url: string): string =>
  `document.URL.startsWith(${JSON.stringify(url)}) && (document.readyState === 'loading' ? null : true)`;

/** A query for each value, the strongest first: a `p3` screen matches `srgb` too. */
function queriesOf(name: string): [value: unknown, query: string][] {
  const feature = featureOf(name);
  const values = feature && feature.type !== 'range' ? feature.values : [];
  return values.toReversed().map((value) => [value, name === 'media' ? `${value}` : `(${name}: ${value})`]);
}

/** Comes to `[name, value]` for each feature whose value the browser itself knows. */
export const nativeValuesScript = (
  features: readonly string[],
  matchMedia = `${EVALUATOR}.view.natives.matchMedia`,
): string =>
  `${JSON.stringify(features.map((name) => [name, queriesOf(name)]))}.flatMap(([name, queries]) =>
    queries.filter(([, query]) => ${matchMedia}(query).matches).slice(0, 1).map(([value]) => [name, value]))`;
