// Makes what `attach` gives. Its methods work apart from their object.
import { randomUUID } from 'node:crypto';
import { DEFAULT_SETTINGS } from '../../features/emulation.ts';
import { mergeEmulation } from '../../features/requests.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readTokenFiles } from '../../project/token-files.ts';
import type { Settings } from '../../report/handle.ts';
import type { AttachOptions, ContextCustomMedia, CustomMedia, EmulationMethods } from '../api.ts';
import { AttachedContext } from './attached-context.ts';
import { AttachedPage } from './attached-page.ts';
import type { ContextDriver, Driver } from './driver.ts';
import type { Destination } from './native-switches.ts';
import type { Client } from './preloads.ts';

const DEFAULT_TIMEOUT = 30_000;
const MAX_SIDE = 100_000;

/** A page or a context. */
interface Attached {
  start(): Promise<void>;
  configure(settings: Settings, destination?: Destination | null, only?: unknown): Promise<void>;
  detach(): Promise<void>;
}

/** Checks the options before the browser is touched. */
function readOptions(options: AttachOptions): { client: Client; settings: Settings } {
  const { readCrossOrigin = false, tokens = [], invertPixels = false, timeout = DEFAULT_TIMEOUT } = options;
  if (typeof readCrossOrigin !== 'boolean' && !Array.isArray(readCrossOrigin)) {
    throw new TypeError('readCrossOrigin must be true, false or an array of URLs.');
  }
  if (!Array.isArray(tokens) || tokens.some((path) => typeof path !== 'string'))
    throw new TypeError("tokens must be an array of paths, such as ['src/tokens.css'].");
  if (!Number.isFinite(timeout) || timeout <= 0)
    throw new TypeError('timeout must be a number of milliseconds above 0, such as 30000.');
  const files = tokens.flatMap((path) => readTokenFiles(DISK, path, process.cwd()));
  return {
    client: { id: `attach ${randomUUID()}`, tokens: files, readCrossOrigin, timeout },
    settings: { ...DEFAULT_SETTINGS, invertPixels },
  };
}

/** Checks a state, which may have been written by hand or read from JSON. */
function readState(state: unknown): Destination {
  const { viewport, emulation = {} } = Object(state) as Partial<Destination>;
  const { width = 0, height = 0 } = viewport ?? {};
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE))
    throw new TypeError(
      `enter() takes a state from states(), or one like { viewport: { width: 375, height: 667 }, emulation: {} }. Its sides are whole numbers from 1 to ${MAX_SIDE}.`,
    );
  return { viewport: { width, height }, emulation: mergeEmulation({}, emulation) };
}

/** In a context, `enter` can be for one page. */
type Methods = EmulationMethods & { enter(state: unknown, only?: unknown): Promise<void> };

async function start(attached: Attached, initial: Settings): Promise<Methods> {
  try {
    await attached.start();
  } catch (error) {
    // The caller gets nothing to detach with.
    attached.detach().catch(() => {});
    throw error;
  }
  let settings = initial;
  const change = (
    changes: Partial<Settings>,
    destination?: Destination | null,
    only?: unknown,
  ): Promise<void> => {
    settings = { ...settings, ...changes };
    return attached.configure(settings, destination, only);
  };
  return {
    emulate: async (values) => change({ emulation: mergeEmulation(settings.emulation, values) }),
    async enter(state, only) {
      const destination = readState(state);
      await change({ emulation: destination.emulation }, destination, only);
    },
    reset: () => change({ emulation: {} }, null),
    invertPixels: (on = true) => change({ invertPixels: on }),
    detach: () => attached.detach(),
  };
}

/** For the command, which loads a page anew in each state. */
export interface PageAttachment
  extends Pick<AttachedPage, 'askLayout' | 'requests' | 'factsForSearch'>,
    Pick<Driver, 'blockWrites'> {
  media: CustomMedia;
  /** Enters a state for the next document, without waiting for the present one to follow. */
  prepare(state: Destination): Promise<void>;
}

export const attachToPage = async (connect: () => Driver, options: AttachOptions): Promise<CustomMedia> =>
  (await openAttachment(connect, options)).media;

export async function openAttachment(connect: () => Driver, options: AttachOptions): Promise<PageAttachment> {
  const { client, settings } = readOptions(options);
  const driver = connect();
  const page = new AttachedPage(client, driver, settings);
  const media: CustomMedia = {
    ...(await start(page, settings)),
    ready: () => page.ready(),
    report: () => page.report(),
    explain: (query) => page.explain(query),
    breakpoints: () => page.breakpoints(),
    states: () => page.states(),
    audit: (given) => page.audit(given ?? {}),
  };
  return {
    media,
    askLayout: page.askLayout,
    requests: page.requests,
    factsForSearch: () => page.factsForSearch(),
    blockWrites: driver.blockWrites,
    prepare: (state) => page.prepare({ ...settings, emulation: state.emulation }, state),
  };
}

export async function attachToContext<Page>(
  connect: () => ContextDriver<Page> | Promise<ContextDriver<Page>>,
  options: AttachOptions,
): Promise<ContextCustomMedia<unknown>> {
  const { client, settings } = readOptions(options);
  const context = new AttachedContext(client, await connect(), settings);
  const methods = await start(context, settings);
  return {
    ...methods,
    async enter(first: unknown, second?: unknown) {
      const [state, page] = 'mainFrame' in Object(first) ? [second, first] : [first, second];
      await methods.enter(state, page === undefined ? page : context.ownPage(page));
    },
    ready: (page) => (page === undefined ? context.ready() : context.inPage(page, (each) => each.ready())),
    report: (page) => context.inPage(page, (each) => each.report()),
    explain(first: unknown, second: unknown) {
      const [query, page] = typeof first === 'string' ? [first, second] : [second, first];
      return context.inPage(page, (each) => each.explain(query as string));
    },
    breakpoints: (page) => context.inPage(page, (each) => each.breakpoints()),
    states: (page) => context.inPage(page, (each) => each.states()),
    audit: (page, given) => context.inPage(page, (each) => each.audit(given ?? {})),
  };
}
