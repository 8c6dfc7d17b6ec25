// What a visitor does to open and to close something, as events.

/** All the events of a mouse, since menus open at any one of them. */
export function click(element: Element): void {
  const { left, top, width, height } = element.getBoundingClientRect();
  const common = {
    bubbles: true,
    cancelable: true,
    composed: true,
    clientX: left + width / 2,
    clientY: top + height / 2,
    detail: 1,
  };
  for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click']) {
    const init = {
      ...common,
      buttons: type.endsWith('down') ? 1 : 0,
      pointerType: 'mouse',
      isPrimary: true,
      pointerId: 1,
      width: 1,
      height: 1,
    };
    element.dispatchEvent(
      type.startsWith('mouse') ? new MouseEvent(type, init) : new PointerEvent(type, init),
    );
  }
}

export function pressEscape(): void {
  const init = {
    key: 'Escape',
    code: 'Escape',
    keyCode: 27,
    which: 27,
    bubbles: true,
    cancelable: true,
    composed: true,
  };
  for (const type of ['keydown', 'keyup'])
    (document.activeElement ?? document.body).dispatchEvent(new KeyboardEvent(type, init));
}
