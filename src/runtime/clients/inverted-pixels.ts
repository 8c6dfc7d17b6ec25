import { guard } from '../guard.ts';
import { addEventListener, attachShadow } from '../natives.ts';

/**
 * Inverts the page as an operating system does. A filter on the root would leave out the top layer, so this is a
 * pane with a backdrop filter, kept last in the top layer. It takes no room and no input.
 */
export class InvertedPixels {
  #parts: { host: HTMLElement; pane: HTMLElement } | null = null;
  #on = false;
  readonly #roots: () => EventTarget[];

  constructor(roots: () => EventTarget[]) {
    this.#roots = roots;
  }

  set(on: boolean): void {
    this.#on = on;
    if (on) this.#show();
    else this.#parts?.host.remove();
    this.keep();
  }

  /** Puts the pane back if the page has removed it, or had no root element yet. */
  keep(): void {
    if (!this.#on) return;
    if (!this.#parts?.host.isConnected) this.#show();
    for (const root of this.#roots())
      for (const type of ['beforetoggle', 'fullscreenchange']) addEventListener.call(root, type, this, true);
  }

  /** Something is about to enter the top layer, above the pane. */
  handleEvent({ target }: Event): void {
    // The pane's own shadow root is among the roots once `attach` has found it. Its events would start this again.
    if (target === this.#parts?.pane) return;
    if (this.#on) requestAnimationFrame(() => guard(() => this.#on && this.#show()));
  }

  #show(): void {
    if (!(document.documentElement instanceof HTMLElement)) return;
    this.#parts ??= createPane();
    const { host, pane } = this.#parts;
    if (!host.isConnected) document.documentElement.append(host);
    pane.togglePopover(false);
    pane.showPopover();
  }
}

function createPane(): { host: HTMLElement; pane: HTMLElement } {
  const host = document.createElement('custom-media-inversion');
  host.style.cssText = 'all: initial !important; display: contents !important';
  const pane = document.createElement('div');
  pane.popover = 'manual';
  pane.ariaHidden = 'true';
  // Firefox leaves backdrop filters out of the screenshots that it takes for automation.
  const blends = navigator.webdriver && CSS.supports('-moz-appearance', 'none');
  const effect = blends ? 'background: #fff; mix-blend-mode: difference' : 'backdrop-filter: invert(1)';
  pane.style.cssText = `all: initial; position: fixed; inset: 0; pointer-events: none; ${effect}`;
  attachShadow.call(host, { mode: 'closed' }).append(pane);
  return { host, pane };
}
