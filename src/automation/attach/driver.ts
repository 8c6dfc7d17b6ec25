// All that `attach` needs of Puppeteer or Playwright.

/** What the frames of both libraries have in common. */
export interface Frame {
  url(): string;
  parentFrame(): Frame | null;
  childFrames(): Frame[];
}

/** A request of the page that has come to an end. */
export interface Exchange {
  /** As the page asked for it. */
  url: string;
  /** After redirects. */
  finalUrl: string;
  /** The frame whose document it is, if it is one. */
  navigates: Frame | null;
  /** 0 where the test has refused the request. */
  status: number;
  /** Of the response, in lower case. */
  headers: Record<string, string>;
  /** The browser's copy. Text comes decoded, and encoded again as UTF-8. */
  body(): Promise<Uint8Array>;
  /** Of the request, in lower case. Only those that went over the network have `host` or `:authority`. */
  sentHeaders(): Promise<Record<string, string>>;
  /** The test may have answered it in the server's place. */
  isIntercepted(): Promise<boolean>;
}

export interface Listeners {
  exchanged(exchange: Exchange): void;
  attached(frame: Frame): void;
  navigated(frame: Frame): void;
  crashed(): void;
  closed(): void;
}

/** Takes a preload script away. */
export type Removal = () => Promise<unknown>;

/** Runs a script before those of each new document. Gives null if the library can't take it away again. */
export type Preload = (script: string) => Promise<Removal | null>;

/** In CSS pixels. A library's further settings are passed back to it as they came. */
export interface Viewport {
  width: number;
  height: number;
  deviceScaleFactor?: number;
}

/** Values by the name of a media feature, and the media type as `media`. */
export type NativeMedia = Record<string, string>;

/** The browser's own switches, as far as the library reaches them. */
export interface Switches {
  /** The keys that `setMedia` takes. */
  readonly features: readonly string[];
  /** Null where the page fills its window. */
  viewport(): Promise<Viewport | null>;
  setViewport(viewport: Viewport | null): Promise<void>;
  /** `screen` leaves the media type to the browser, so that a PDF is still made for print. */
  setMedia(values: NativeMedia): Promise<void>;
}

/** For one page. */
export interface Driver {
  readonly page: { mainFrame(): Frame; frames(): Frame[]; isClosed(): boolean };
  /** The browser may get its copy of a response by fetching as the page, which the page's policy can forbid. */
  readonly refetches: boolean;
  isDetached(frame: Frame): boolean;
  /** Runs a script in the page's own world, and gives the plain data that it comes to. */
  evaluate(frame: Frame, expression: string): Promise<unknown>;
  readonly preload: Preload;
  readonly switches: Switches;
  cookies(url: string): Promise<{ name: string; value: string }[]>;
  /** Calls a function in the frame with each of its closed shadow roots, where the browser lets us. */
  withClosedRoots(frame: Frame, declaration: string): Promise<void>;
  /** Lets only GET and HEAD leave the page, and no navigation. Gives null where the test's own interception is in the way. */
  blockWrites(): Promise<Removal | null>;
  start(listeners: Listeners): void;
  /** Undoes all that the driver has done to the library's page. */
  stop(): Promise<void> | void;
}

/** For a browser context. */
export interface ContextDriver<Page> {
  pages(): Promise<Page[]> | Page[];
  /** Whether the value is one of this context's pages. */
  has(page: unknown): page is Page;
  driverOf(page: Page): Driver;
  /** Reaches a new page's first document, which can load before anybody has heard of the page. */
  readonly preload: Preload;
  start(opened: (page: Page) => void): void;
  stop(): void;
}
