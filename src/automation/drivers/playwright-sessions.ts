// Chromium's protocol sessions for a Playwright page.
//
// Each session has emulation settings of its own, and they share one page. Chromium clears the page's media type when
// a session detaches, and applies those of every session again, ours last, when the page moves to another process. So
// ours are given the media type that the test has set, and Playwright sends its own again when they have gone.
import type { CDPSession, Frame, Page } from 'playwright-core';
import { getOrInsert } from '../../collections/maps.ts';
import { nativeMediaByCdp, type Send } from './cdp.ts';

const sendOf = (session: CDPSession): Send => session.send.bind(session) as Send;

const sessionsByPage = new WeakMap<Page, Sessions>();

export class Sessions {
  readonly #page: Page;
  readonly #sessions = new Map<Frame, Promise<Send | null>>();
  readonly #opened = new Set<CDPSession>();
  readonly #restorePage: () => void;
  #holders = 0;
  /** Null until the test has set one, or the page has been asked. */
  #media: string | null = null;

  /** Every `attach` of a page shares its sessions, until the last has called `release`. */
  static hold(page: Page): Sessions {
    const sessions = getOrInsert(sessionsByPage, page, () => new Sessions(page));
    sessions.#holders++;
    return sessions;
  }

  private constructor(page: Page) {
    this.#page = page;
    // Playwright has no event for a new media type, and no getter.
    const own = Object.getOwnPropertyDescriptor(page, 'emulateMedia');
    const emulateMedia = page.emulateMedia.bind(page);
    const noteMedia: Page['emulateMedia'] = async (options) => {
      await emulateMedia(options);
      if (options?.media === undefined || !this.#holders) return;
      this.#media = options.media ?? '';
      await Promise.all([...this.#sessions.values()].map(async (send) => this.#giveMedia(await send)));
    };
    // A `screen` that was set before we came looks like no setting. With no options, Playwright sends its own again.
    const onNavigated = (frame: Frame): void => {
      if (this.#sessions.has(frame)) emulateMedia({}).catch(() => {});
    };
    const onDetached = (frame: Frame): void => this.forget(frame);
    page.emulateMedia = noteMedia;
    page.on('framenavigated', onNavigated).on('framedetached', onDetached);
    this.#restorePage = () => {
      page.off('framenavigated', onNavigated).off('framedetached', onDetached);
      // A function that the test has put there since is the test's to keep.
      if (page.emulateMedia !== noteMedia) return;
      if (own) Object.defineProperty(page, 'emulateMedia', own);
      else Reflect.deleteProperty(page, 'emulateMedia');
    };
  }

  async release(): Promise<void> {
    if (--this.#holders) return;
    sessionsByPage.delete(this.#page);
    this.#restorePage();
    await Promise.all(this.#sessions.values());
    if (!this.#opened.size) return;
    await Promise.allSettled([...this.#opened].map((session) => session.detach()));
    await this.#page.emulateMedia({});
  }

  /** The media type that was last set, as far as it is known. Empty for none. */
  get media(): string {
    return this.#media ?? '';
  }

  /** Null in other browsers, and for a frame that shares its parent's process. */
  async of(frame: Frame): Promise<Send | null> {
    if (!this.#holders) return null;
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
    const session = await page
      .context()
      .newCDPSession(target)
      .catch(() => null);
    if (!session) return null;
    this.#opened.add(session);
    session.on('close', () => this.#opened.delete(session));
    const send = sendOf(session);
    const values = this.#media === null ? await nativeMediaByCdp(send, ['media']).catch(() => null) : null;
    if (values?.media === 'print') this.#media ??= 'print';
    if (this.#media) await this.#giveMedia(send);
    return send;
  }

  async #giveMedia(send: Send | null): Promise<void> {
    await send?.('Emulation.setEmulatedMedia', { media: this.#media }).catch(() => {});
  }
}
