import { WeakCollection } from '../collections/weak-collection.ts';
import type { QueryList } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import { isOurs, MAY_BE_OURS } from '../resolve/compile.ts';
import { toAuthoredText } from './authored-text.ts';
import { guard } from './guard.ts';
import { addEventListener, matchMedia, queueMicrotask } from './natives.ts';
import { patch } from './patch.ts';
import { Takeover } from './takeover.ts';

interface Listening {
  listener: unknown;
  capture: boolean;
  once: boolean;
}

interface State {
  media: string;
  takeover: Takeover;
  listeners: Listening[];
}

export interface QueryCompiler {
  /** The plain query for an authored list, with all pending changes taken in. */
  compileNow(list: QueryList): string;
  /** Called when a query of ours is asked for the first time. */
  asked(): void;
  /** Called with each list that is the browser's own. */
  onPlainList(list: MediaQueryList): void;
}

const MAX_ASKED = 1000;

/** Makes `matchMedia` understand what the sheets can use. Other queries get the browser's own list. */
export class MatchMedia {
  /** The queries of ours that scripts have asked for. They count as uses. */
  readonly asked = new Map<string, QueryList>();
  /** The browser's own lists that scripts hold. A client that emulates may come at any time. */
  readonly plainLists = new WeakCollection<MediaQueryList>();
  readonly #states = new WeakMap<MediaQueryList, State>();
  /** Only a list with listeners is held. The others work out their answer when asked. */
  readonly #listened = new Set<MediaQueryList>();
  #scheduled = false;
  readonly #compiler: QueryCompiler;

  constructor(compiler: QueryCompiler) {
    this.#compiler = compiler;
    const prototype = this.#createPrototype();
    patch(window as Window, 'matchMedia', 'value', (native, self, args) => {
      // A script may pass on the `conditionText` of a rewritten rule.
      if (typeof args[0] === 'string') args[0] = toAuthoredText(args[0]);
      const result: MediaQueryList = Reflect.apply(native, self, args);
      return guard(() => this.#create(result, prototype)) ?? result;
    });
  }

  /** Tells listeners of changes, after the script that made them has finished. */
  notify(): void {
    if (this.#scheduled || !this.#listened.size) return;
    this.#scheduled = true;
    queueMicrotask(() => {
      this.#scheduled = false;
      for (const facade of [...this.#listened]) guard(() => this.#dispatch(facade));
    });
  }

  #create(result: MediaQueryList, prototype: object): MediaQueryList {
    const { media } = result;
    const list = MAY_BE_OURS.test(media) ? (this.asked.get(media) ?? parseQueryList(media)) : null;
    if (!list?.terms.some(isOurs)) {
      this.plainLists.add(result);
      this.#compiler.onPlainList(result);
      return result;
    }
    if (!this.asked.has(media) && this.asked.size < MAX_ASKED) {
      this.asked.set(media, list);
      this.#compiler.asked();
    }
    // A real list that never fires by itself, so that it passes every type check.
    const facade: MediaQueryList = Object.setPrototypeOf(matchMedia('not all'), prototype);
    const queryNow = (): string => this.#compiler.compileNow(list);
    const takeover = new Takeover(matchMedia, queryNow, () => this.#dispatch(facade));
    this.#states.set(facade, { media, takeover, listeners: [] });
    return facade;
  }

  #dispatch(facade: MediaQueryList): void {
    const state = this.#states.get(facade) as State;
    if (!state.takeover.hasChanged) return;
    state.listeners = state.listeners.filter(({ once }) => !once);
    state.takeover.dispatch(facade);
    this.#hold(facade);
  }

  #hold(facade: MediaQueryList): void {
    const { listeners, takeover } = this.#states.get(facade) as State;
    if (!listeners.length && !facade.onchange) {
      this.#listened.delete(facade);
      takeover.stopListening();
    } else if (!this.#listened.has(facade)) {
      this.#listened.add(facade);
      takeover.listen();
    }
  }

  #count(facade: MediaQueryList, adding: boolean, listener: unknown, options?: unknown): void {
    const state = this.#states.get(facade) as State;
    const given: AddEventListenerOptions =
      typeof options === 'object' ? (options ?? {}) : { capture: !!options };
    const capture = !!given.capture;
    const others = state.listeners.filter((each) => each.listener !== listener || each.capture !== capture);
    if (!adding) state.listeners = others;
    else if (listener && others.length === state.listeners.length && !given.signal?.aborted) {
      state.listeners.push({ listener, capture, once: !!given.once });
      if (given.signal)
        addEventListener.call(given.signal, 'abort', () => this.#count(facade, false, listener, capture));
    }
    this.#hold(facade);
  }

  #createPrototype(): object {
    const base = MediaQueryList.prototype;
    const outer = this;
    const prototype = Object.create(base, {
      media: {
        get(this: MediaQueryList) {
          return outer.#states.get(this)?.media;
        },
      },
      matches: {
        get(this: MediaQueryList) {
          return guard(() => outer.#states.get(this)?.takeover.matches) ?? false;
        },
      },
      onchange: {
        get(this: MediaQueryList) {
          return Reflect.get(base, 'onchange', this);
        },
        set(this: MediaQueryList, handler: unknown) {
          Reflect.set(base, 'onchange', handler, this);
          guard(() => outer.#hold(this));
        },
      },
    });
    for (const name of [
      'addListener',
      'removeListener',
      'addEventListener',
      'removeEventListener',
    ] as const) {
      const value = function (this: MediaQueryList, ...args: unknown[]): void {
        Reflect.apply(base[name], this, args);
        const [type, listener, options] = name.includes('Event') ? args : ['change', args[0]];
        if (type === 'change') guard(() => outer.#count(this, name.startsWith('add'), listener, options));
      };
      Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
    }
    return prototype;
  }
}
