import { OUTLINE_LIFE } from '../../report/snapshot.ts';
import { builtIn } from '../../runtime/built-in.ts';
import { Overlay } from '../overlay.ts';

const STYLE =
  'box-sizing: border-box; border: 2px solid #7c4dff; outline: 1px solid #fff; background: #7c4dff33';

/** Marks one element on the page, and follows it as it moves. */
export class Outline {
  #overlay: Overlay | undefined;
  #element: Element | undefined;
  #until = 0;
  #isWaiting = false;

  /** Without an element, removes the outline. */
  show(element: Element | undefined): void {
    this.#element = element;
    this.#until = performance.now() + OUTLINE_LIFE;
    this.#draw();
  }

  #draw(): void {
    const element = performance.now() < this.#until ? this.#element : undefined;
    if (!element || !builtIn(element, 'isConnected') || !(document.documentElement instanceof HTMLElement)) {
      this.#element = undefined;
      this.#overlay?.remove();
      return;
    }
    this.#overlay ??= new Overlay('outline', STYLE);
    const { left, top, width, height } = element.getBoundingClientRect();
    Object.assign(this.#overlay.box.style, {
      display: element.getClientRects().length ? 'block' : 'none',
      left: `${left}px`,
      top: `${top}px`,
      width: `${width}px`,
      height: `${height}px`,
    });
    this.#overlay.show();
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    requestAnimationFrame(() => {
      this.#isWaiting = false;
      this.#draw();
    });
  }
}
