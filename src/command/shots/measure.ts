// Runs in the page, so the function stands alone: it is sent as text.

export interface PageSize {
  /** Of the whole page, in CSS pixels. What sticks out to the left doesn't count: Firefox can take no picture of it. */
  width: number;
  height: number;
  /** How far a right-to-left page sticks out to the left. */
  left: number;
  pixelRatio: number;
  /** Null unless a visitor can scroll sideways. */
  overflow: { pixels: number; element: string } | null;
}

/** Measures the page, and finds the element that makes it scroll sideways. */
export function measurePage(): PageSize {
  const { documentElement: root, body } = document;
  const { scrollWidth, scrollHeight, clientWidth } = document.scrollingElement ?? root;
  // The viewport takes its overflow from the root element, or else from the body.
  const viewportOwner = getComputedStyle(root).overflowX === 'visible' && body ? body : root;
  const scrolls = scrollWidth > clientWidth && !/hidden|clip/.test(getComputedStyle(viewportOwner).overflowX);
  const isRightToLeft = getComputedStyle(body ?? root).direction === 'rtl';
  const size = {
    width: scrolls && !isRightToLeft ? Math.max(scrollWidth, innerWidth) : innerWidth,
    left: isRightToLeft ? scrollWidth - clientWidth : 0,
    height: Math.max(scrollHeight, innerHeight),
    pixelRatio: devicePixelRatio,
  };
  if (!scrolls) return { ...size, overflow: null };

  /** How far a box reaches from the side at which the page starts. */
  const reachOf = ({ left, right }: DOMRect): number => (isRightToLeft ? clientWidth - left : right);

  // Of the boxes that reach furthest, the outermost is the cause. What is inside only fills it.
  let furthest = { element: body ?? root, reach: clientWidth };
  const note = (element: HTMLElement, reach: number): void => {
    if (reach > furthest.reach + 0.5 && reach <= scrollWidth + 1) furthest = { element, reach };
  };
  const range = document.createRange();
  /** `clipped` tells whether an ancestor cuts off what is in the flow, and what is positioned absolutely. */
  const queue = [{ element: root, clipped: { flow: false, absolute: false } }];
  for (const { element, clipped } of queue) {
    const { position, overflowX, display, transform } = getComputedStyle(element);
    if (position === 'fixed' || display === 'none') continue;
    const isClipped = position === 'absolute' ? clipped.absolute : clipped.flow;
    if (!isClipped) note(element, reachOf(element.getBoundingClientRect()));
    const flow = isClipped || (overflowX !== 'visible' && element !== root && element !== viewportOwner);
    const absolute = position === 'static' && transform === 'none' ? clipped.absolute : flow;
    for (const child of [...element.childNodes, ...(element.shadowRoot?.childNodes ?? [])]) {
      if (child.nodeType === 1) queue.push({ element: child as HTMLElement, clipped: { flow, absolute } });
      else if (child.nodeType === 3 && !flow) {
        range.selectNode(child);
        note(element, reachOf(range.getBoundingClientRect()));
      }
    }
  }
  // A pseudo-element has no box to ask for, but shows in the scroll width of the elements around it.
  if (furthest.reach < scrollWidth - 1) {
    const holder = queue.findLast(
      ({ element, clipped }) =>
        !clipped.flow &&
        element.scrollWidth > element.clientWidth &&
        getComputedStyle(element).overflowX === 'visible' &&
        reachOf(element.getBoundingClientRect()) - element.clientWidth + element.scrollWidth >=
          scrollWidth - 1,
    );
    if (holder) furthest.element = holder.element;
  }

  const nameOf = ({ localName, id, classList }: Element): string =>
    [localName, id && `#${id}`, ...[...classList].slice(0, 3).map((name) => `.${name}`)].join('');
  const { element } = furthest;
  const parent = element.id || element.className ? null : element.parentElement?.closest('[id], [class]');
  const name = `${parent ? `${nameOf(parent)} ` : ''}${nameOf(element)}`;
  return { ...size, overflow: { pixels: scrollWidth - clientWidth, element: name } };
}
