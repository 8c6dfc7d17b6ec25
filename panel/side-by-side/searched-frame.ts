// A frame out of sight, as the search needs it.
import { delay } from '../../src/collections/deadline.ts';
import type { Ask, Size } from '../../src/layout/sample.ts';
import { untilReady } from '../../src/layout/search/ready.ts';
import {
  DocumentReplaced,
  type LoadHints,
  type LoadResult,
  type PageRequest,
  SearchEnded,
  type Tab,
} from '../../src/layout/search/tab.ts';
import { wrongPageOf } from '../../src/layout/search/wrong-page.ts';
import { isSamePage, withoutQuery } from '../../src/links/addresses.ts';
import type { Emulation } from '../../src/report/handle.ts';
import type { Frame } from './frame.ts';
import type { FrameRequests } from './frame-requests.ts';

/** In milliseconds: between looks at a frame that loads, for its content, and for its images and fonts. */
const POLL_INTERVAL = 20;
const READY_TIME = 20_000;
const REST = { maxHeight: 30_000, patience: 5000, isForPicture: false };

export class SearchedFrame implements Tab {
  #timeOrigin: number | undefined;
  #hints: LoadHints | undefined;

  constructor(
    readonly frame: Frame,
    readonly url: string,
    readonly log: FrameRequests,
    readonly signal?: AbortSignal,
  ) {
    this.#timeOrigin = frame.status?.timeOrigin;
  }

  readonly ask: Ask = async (method, ...args) => {
    this.signal?.throwIfAborted();
    const answer = await this.frame.askLayout(method, ...args);
    if (this.frame.status?.timeOrigin !== this.#timeOrigin || answer === undefined)
      throw new DocumentReplaced();
    return answer as never;
  };

  requests(): PageRequest[] {
    return this.log.of(this.frame.id, this.#timeOrigin ?? 0);
  }

  async resize(viewport: Size): Promise<void> {
    this.frame.enter({ ...this.frame.state, viewport });
  }

  async enter(emulation: Emulation): Promise<void> {
    this.frame.enter({ ...this.frame.state, emulation });
    // The settings take another way to the page than the questions do.
    await delay(100);
  }

  untilReady(): Promise<LoadResult> {
    return untilReady(this, { limit: READY_TIME, hints: this.#hints });
  }

  async load(emulation: Emulation, viewport: Size): Promise<LoadResult> {
    const { frame, url, signal } = this;
    frame.enter({ ...frame.state, emulation, viewport });
    // An inert page takes no focus as it loads, but nothing in it can be hit.
    frame.element.inert = true;
    await frame.load(url, true);
    while (frame.element.isConnected && frame.phase !== 'shown' && frame.phase !== 'failed') {
      signal?.throwIfAborted();
      await delay(POLL_INTERVAL);
    }
    if (!frame.status) throw new SearchEnded(`the page can't be shown. ${frame.failure.replace(/\.$/, '')}`);
    if (!isSamePage(url, frame.status.url))
      throw new SearchEnded(`at ${viewport.width} px the page goes on to ${withoutQuery(frame.status.url)}`);
    this.#timeOrigin = frame.status.timeOrigin;
    const result = await this.untilReady();
    const { hints } = result;
    this.#hints ??= hints;
    frame.element.inert = false;
    const description = await this.ask('describe');
    // The user sees the page, and may well want to know of a sign-in form or a dialog.
    const wrong =
      description.httpStatus >= 400
        ? { reason: `the server answers with HTTP ${description.httpStatus}`, isMissing: false }
        : wrongPageOf({ ...description, signIn: null, dialog: null }, url, undefined);
    if (wrong) return { outcome: 'wrong-page', hints, ...wrong };
    await this.ask('bringToRest', REST);
    return result;
  }
}
