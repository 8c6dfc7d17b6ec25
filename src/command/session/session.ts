// The cookies and the storage that each visit starts with.
import type { CookieData, Credentials, Page } from 'puppeteer-core';
import type { Address } from '../local/server.ts';
import { keepOutOfOutput } from '../output/secrets.ts';
import { openOrigin } from '../tab/new-page.ts';
import type { CookieState, StorageState } from './state-file.ts';
import { clearStorage, readStorage, TYPED_ARRAYS, writeStorage } from './storage.ts';

/** Stands for the origin of a local target, whose server has another port each time. */
const LOCAL = 'local';

const cookieDataOf = ({
  name,
  value,
  domain,
  path,
  expires,
  httpOnly,
  secure,
  sameSite,
}: CookieState): CookieData => ({
  ...{ name, value, domain, path, httpOnly, secure },
  ...(expires > 0 && { expires: Math.floor(expires) }),
  // Playwright writes None where a cookie has said nothing, and a browser refuses that on an insecure one.
  ...((sameSite === 'Strict' || sameSite === 'Lax' || (sameSite === 'None' && secure)) && { sameSite }),
});

export class Session {
  #state: StorageState;
  readonly #credentials = new Map<string, Credentials>();

  constructor(state: StorageState = { cookies: [], origins: [] }) {
    this.#state = state;
    this.#keepSecret();
  }

  /** Only the browser may have what signs the user in. A page that shows it must not bring it into a report. */
  #keepSecret(): void {
    const { cookies, origins } = this.#state;
    for (const { value } of [
      ...cookies,
      ...origins.flatMap((each) => [...each.localStorage, ...each.sessionStorage]),
    ])
      if (/^(?=.*\d)[\w.%+/=:|-]{12,}$/.test(value)) keepOutOfOutput(value);
  }

  /** For HTTP authentication at one origin. */
  addCredentials(origin: string, { username, password }: Credentials): void {
    this.#credentials.set(origin, { username, password });
  }

  /** `page.authenticate` would answer any origin that asks. Given once in an address, the browser keeps them for that origin alone. */
  async #authenticate(page: Page, { url }: Address): Promise<void> {
    const address = new URL(url);
    const { username, password } = this.#credentials.get(address.origin) ?? {};
    if (username === undefined) return;
    Object.assign(address, {
      username: encodeURIComponent(username),
      password: encodeURIComponent(password ?? ''),
      hash: '',
    });
    await page.goto(address.href, { waitUntil: 'domcontentloaded', timeout: 0 }).catch(() => {});
  }

  /** A new tab for each state would cost more than its picture does. So a tab that `isUsed` forgets its last visit. */
  async startVisit(page: Page, address: Address, isUsed: boolean): Promise<void> {
    const { server } = address;
    const context = page.browserContext();
    if (!isUsed) await this.#authenticate(page, address);
    if (page.url() !== 'about:blank') {
      // A document without an origin has no storage.
      await page.evaluate(clearStorage).catch(() => {});
      const left = (await context.cookies()).filter(({ name }) => name !== server?.key.name);
      if (left.length) await context.deleteCookie(...left);
    }
    for (const state of this.#state.origins) {
      const origin = state.origin === LOCAL ? server?.origin : state.origin;
      if (!origin) continue;
      await openOrigin(page, origin);
      await page.evaluate(writeStorage, state, TYPED_ARRAYS);
    }
    const { cookies } = this.#state;
    if (cookies.length) await context.setCookie(...cookies.map(cookieDataOf));
  }

  /** Takes what a page has now as the start of every later visit. */
  async takeFrom(page: Page, { url, server }: Address): Promise<void> {
    const cookies = (await page.browserContext().cookies()).filter(({ name }) => name !== server?.key.name);
    const own = [page.url(), url]
      .filter((each) => each.startsWith('http'))
      .map((each) => new URL(each).origin);
    const states = this.#state.origins.filter(({ origin }) => !own.includes(origin));
    for (const origin of new Set(own)) {
      if (!page.url().startsWith(`${origin}/`)) await openOrigin(page, origin);
      const state = await page.evaluate(readStorage, TYPED_ARRAYS);
      if (state.localStorage.length + state.sessionStorage.length + state.indexedDB.length)
        states.push({ ...state, origin: origin === server?.origin ? LOCAL : origin });
    }
    this.#state = { cookies: cookies as CookieState[], origins: states };
    this.#keepSecret();
  }
}
