import type { PageView } from '../runtime/view.ts';
import { Overlay } from './overlay.ts';

/** Milliseconds between looks at what no event tells of, such as DevTools closing. */
const INTERVAL = 250;

const STYLE = `inset: auto 8px 8px auto; max-width: 70vw; padding: 3px 8px; border-radius: 6px;
  background: #202124e6; color: #fff; font: 12px/1.4 ui-monospace, Menlo, Consolas, monospace`;

/** A line of text over the page. */
export class Label {
  readonly #view: PageView;
  readonly #text: () => string | null;
  #overlay: Overlay | null = null;
  #isWaiting = false;

  /** `text` gives null when no label is wanted. */
  constructor(view: PageView, text: () => string | null) {
    this.#view = view;
    this.#text = text;
  }

  /** Shows, renews or removes it. While it shows, it keeps itself up to date. */
  readonly update = (): void => {
    const text = document.documentElement instanceof HTMLElement ? this.#text() : null;
    if (text === null) {
      this.#overlay?.remove();
      removeEventListener('resize', this.update);
      return;
    }
    this.#overlay ??= new Overlay('label', STYLE);
    const { box } = this.#overlay;
    if (box.textContent !== text) box.textContent = text;
    this.#overlay.show();
    addEventListener('resize', this.update);
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    this.#view.natives.setTimeout(() => {
      this.#isWaiting = false;
      this.update();
    }, INTERVAL);
  };
}
