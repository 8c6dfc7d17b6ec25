// Chromium's protocol sessions for a Playwright page.
//
// Each session has emulation settings of its own, and they share one page. Chromium clears the page's when a session
// detaches, and applies those of every session again, ours last, when the page moves to another process. So ours are
// never detached, and are given the media type that the test has set.
import type { CDPSession, Frame, Page } from 'playwright-core';
import type { Protocol } from 'puppeteer-core';
import { getOrInsert } from '../../collections/maps.ts';
import { evaluateByCdp, type Send } from './cdp.ts';

const sendOf = (session: CDPSession): Send => session.send.bind(session) as Send;

/** Asks in a world of its own, where neither the page nor the evaluator has replaced `matchMedia`. */
async function isPrinting(send: Send): Promise<boolean> {
  const { frameTree } = (await send('Page.getFrameTree')) as Protocol.Page.GetFrameTreeResponse;
  const world = (await send('Page.createIsolatedWorld', {
    frameId: frameTree.frame.id,
  })) as Protocol.Page.CreateIsolatedWorldResponse;
  return (await evaluateByCdp(send, "matchMedia('print').matches", world.executionContextId)) === true;
}

class Sessions {
  readonly #page: Page;
  readonly #sessions = new Map<Frame, Promise<Send | null>>();
  /** Null until the test has set one, or the page has been asked. */
  #media: string | null = null;

  constructor(page: Page) {
    this.#page = page;
    // Playwright has no event for this, and no getter.
    const emulateMedia = page.emulateMedia.bind(page);
    page.emulateMedia = async (options) => {
      await emulateMedia(options);
      if (options?.media === undefined) return;
      this.#media = options.media ?? '';
      await Promise.all([...this.#sessions.values()].map(async (send) => this.#giveMedia(await send)));
    };
    // A `screen` that was set before we came looks like no setting. With no options, Playwright sends its own again.
    page.on('framenavigated', (frame) => {
      if (this.#sessions.has(frame)) emulateMedia({}).catch(() => {});
    });
    page.on('framedetached', (frame) => this.#sessions.delete(frame));
  }

  /** The media type that was last set, as far as it is known. Empty for none. */
  get media(): string {
    return this.#media ?? '';
  }

  /** Null in other browsers, and for a frame that shares its parent's process. */
  async of(frame: Frame): Promise<Send | null> {
    const send = await getOrInsert(this.#sessions, frame, () => this.#open(frame));
    if (!send && frame.parentFrame()) this.forget(frame);
    return send;
  }

  /** A frame's session ends when the frame moves into its parent's process. */
  forget(frame: Frame): void {
    this.#sessions.delete(frame);
  }

  async #open(frame: Frame): Promise<Send | null> {
    const page = this.#page;
    const target = frame === page.mainFrame() ? page : frame;
    const send = await page
      .context()
      .newCDPSession(target)
      .then(sendOf, () => null);
    if (send && this.#media === null && (await isPrinting(send).catch(() => false))) this.#media ??= 'print';
    if (this.#media) await this.#giveMedia(send);
    return send;
  }

  async #giveMedia(send: Send | null): Promise<void> {
    await send?.('Emulation.setEmulatedMedia', { media: this.#media }).catch(() => {});
  }
}

const sessionsByPage = new WeakMap<Page, Sessions>();

/** They last as long as the page, and every `attach` shares them. */
export const sessionsOf = (page: Page): Sessions =>
  getOrInsert(sessionsByPage, page, () => new Sessions(page));
