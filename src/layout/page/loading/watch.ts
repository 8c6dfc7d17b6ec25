// Notes what a page's scripts do that the search has to wait for, or allow for.

import { type Wrapper, wrap } from '../wrap.ts';
import { Stay } from './stay.ts';

/** A timer that has been set so often with one callback and one delay goes round and round. */
const MAX_ROUNDS = 3;
/** An interval of more milliseconds than this is a clock or a slide show, and no part of loading. */
const MAX_INTERVAL = 300;

const SIZES_OF_WINDOW = ['innerWidth', 'innerHeight', 'outerWidth', 'visualViewport'];

export interface Timer {
  delay: number;
  setAt: number;
  /** It has not come round again and again. */
  isNew: boolean;
}

export class Watch {
  readonly timers = new Map<unknown, Timer>();
  /** What the page has asked `matchMedia`, with the answers that it got. */
  readonly answers = new Map<string, boolean>();
  /** Those of them whose changes it listens to. */
  readonly followed = new Set<string>();
  /** The elements of which it wants to know when they come into view. */
  readonly observed = new Set<Element>();
  /** What listens to the wheel, and so may scroll by script. */
  readonly wheelTargets = new WeakSet<object>();
  readonly workers: string[] = [];
  /** The ports through which it can have a shared worker act for it. */
  readonly workerPorts = new WeakSet<object>();
  readonly stay = new Stay();
  error = '';
  hearsScroll = false;
  changes = 0;
  changedAt = 0;
  /** Unless it has watched from the start, it has to assume all three. */
  readsSizes: boolean;
  followsQueries: boolean;
  hearsResize: boolean;
  readonly #rounds = new Map<string, number>();
  readonly #undos: (() => void)[] = [];
  #isOurs = false;

  /** `isEarly` says that none of the page's scripts has run yet. */
  constructor(readonly isEarly: boolean) {
    this.readsSizes = this.followsQueries = this.hearsResize = !isEarly;
    this.#watchTimers();
    const observer = new MutationObserver(() => {
      this.changes++;
      this.changedAt = performance.now();
    });
    observer.observe(document, {
      subtree: true,
      childList: true,
      characterData: true,
      attributeFilter: ['class', 'style', 'hidden', 'open'],
    });
    this.#undos.push(() => observer.disconnect());
    if (isEarly) this.#watchStart();
  }

  /** Our own measuring is not the page's. */
  unwatched<Result>(work: () => Result): Result {
    const before = this.#isOurs;
    this.#isOurs = true;
    try {
      return work();
    } finally {
      this.#isOurs = before;
    }
  }

  /** The page has started. What is read from here on is mostly read by us. */
  endStart = (): void => {};

  stop(): void {
    for (const undo of this.#undos.splice(0)) undo();
  }

  #wrap(target: object | undefined, name: string, wrapper: Wrapper): void {
    this.#undos.push(wrap(target, name, wrapper));
  }

  #watchTimers(): void {
    const { timers } = this;
    for (const name of ['setTimeout', 'setInterval'])
      this.#wrap(window, name, (call, [callback, time, ...rest]) => {
        const delay = Number(time) || 0;
        if (typeof callback !== 'function' || (name === 'setInterval' && delay > MAX_INTERVAL)) return call();
        const kind = `${delay} ${Function.prototype.toString.call(callback).slice(0, 80)}`;
        const timer = { delay, setAt: performance.now(), isNew: (this.#rounds.get(kind) ?? 0) < MAX_ROUNDS };
        const rounds = this.#rounds;
        const id = call([
          function (this: unknown, ...args: unknown[]) {
            timers.delete(id);
            rounds.set(kind, (rounds.get(kind) ?? 0) + 1);
            return Reflect.apply(callback, this, args);
          },
          time,
          ...rest,
        ]);
        timers.set(id, timer);
        return id;
      });
    for (const name of ['clearTimeout', 'clearInterval'])
      this.#wrap(window, name, (call, [id]) => {
        timers.delete(id);
        return call();
      });
  }

  #watchStart(): void {
    const note = (
      target: object | undefined,
      name: string,
      hear: (args: unknown[], self: unknown, result: unknown) => void,
    ): (() => void) =>
      wrap(target, name, (call, args, self) => {
        const result = call();
        if (!this.#isOurs) hear(args, self, result);
        return result;
      });
    const noteError = (reason: unknown): void => {
      this.error ||= `${(reason as Error | undefined)?.message ?? reason}`.slice(0, 300);
    };
    window.addEventListener('error', ({ message }) => message && noteError(message));
    window.addEventListener('unhandledrejection', ({ reason }) => noteError(reason));

    const queries = new WeakMap<object, string>();
    note(window, 'matchMedia', ([query], _, list) => {
      queries.set(list as object, `${query}`);
      this.answers.set(`${query}`, (list as MediaQueryList).matches);
    });
    note(IntersectionObserver.prototype, 'observe', ([target]) => this.observed.add(target as Element));
    note(ResizeObserver.prototype, 'observe', () => {
      this.hearsResize = true;
    });
    const follow = (list: unknown): void => {
      this.followsQueries = true;
      this.followed.add(queries.get(list as object) ?? '');
    };
    note(MediaQueryList.prototype, 'addListener', (_, self) => follow(self));
    note(EventTarget.prototype, 'addEventListener', ([type], self) => {
      if (type === 'resize') this.hearsResize = true;
      else if (type === 'scroll') this.hearsScroll ||= !(self instanceof Element);
      else if (/^(?:mouse)?wheel$/.test(`${type}`)) this.wheelTargets.add(self ?? window);
      else if (type === 'change' && self instanceof MediaQueryList) follow(self);
    });
    for (const name of ['Worker', 'SharedWorker'])
      note(window, name, ([url], _, worker) => {
        this.workers.push(new URL(`${url}`, document.baseURI).href);
        if (name === 'SharedWorker') this.workerPorts.add((worker as SharedWorker).port);
      });

    // One read is all that it takes to know, so these come off again at once.
    const readers: [object, string[]][] = [
      [window, SIZES_OF_WINDOW],
      [Screen.prototype, ['width', 'availWidth']],
      [
        Element.prototype,
        [
          'clientWidth',
          'clientHeight',
          'scrollWidth',
          'scrollHeight',
          'getBoundingClientRect',
          'getClientRects',
        ],
      ],
      [HTMLElement.prototype, ['offsetWidth', 'offsetHeight', 'offsetLeft', 'offsetTop']],
    ];
    const undos = readers.flatMap(([target, names]) =>
      names.map((name) =>
        note(target, name, () => {
          this.readsSizes = true;
          this.endStart();
        }),
      ),
    );
    this.endStart = () => {
      for (const undo of undos.splice(0)) undo();
    };
  }
}
