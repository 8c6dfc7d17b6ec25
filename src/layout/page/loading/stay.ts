// Some pages reload when their window is resized. That would race with the search, and with the load of the next page.

const sizeOfWindow = (): string => `${innerWidth} ${innerHeight}`;

export class Stay {
  /** The page has wanted another document since it was resized. */
  hasTriedToLeave = false;
  /** The driver is about to load a page, which in Firefox looks like the page's own doing. */
  allowsLeaving = false;

  /** Cancels each navigation that the page starts once it has had another size than now. */
  afterResize(): void {
    const size = sizeOfWindow();
    let wasResized = false;
    const isResized = (): boolean => (wasResized ||= sizeOfWindow() !== size);
    window.addEventListener('resize', isResized, true);
    Reflect.get(window, 'navigation')?.addEventListener('navigate', (event: Event) => {
      if (this.allowsLeaving || Reflect.get(event, 'destination').sameDocument || !isResized()) return;
      this.hasTriedToLeave ||= !event.defaultPrevented;
      event.preventDefault();
    });
  }
}
