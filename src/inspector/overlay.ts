/** A box over the page. It is in the top layer, so it takes no room, and it takes no input. */
export class Overlay {
  readonly box = document.createElement('div');
  readonly #host: HTMLElement;

  constructor(name: 'label' | 'outline', style: string) {
    this.#host = document.createElement(`custom-media-${name}`);
    this.#host.style.cssText = 'all: initial !important; display: contents !important';
    this.box.popover = 'manual';
    this.box.ariaHidden = 'true';
    this.box.style.cssText = `all: initial; position: fixed; pointer-events: none; ${style}`;
    this.#host.attachShadow({ mode: 'open' }).append(this.box);
  }

  show(): void {
    if (this.#host.isConnected) return;
    document.documentElement.append(this.#host);
    this.box.showPopover();
  }

  remove(): void {
    this.#host.remove();
  }
}

export const isOverlay = ({ localName }: Element): boolean =>
  /^custom-media-(?:label|outline)$/.test(localName);
