import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** As `--row` in the styles. */
export const ROW_HEIGHT = 22;
const SPARE_ROWS = 8;

interface Window {
  scroller: RefObject<HTMLDivElement | null>;
  first: number;
  end: number;
  /** Scrolls just enough to show a row under a header of this height. */
  show(index: number, headerHeight: number): void;
}

/** Which rows of a long list are in view. Only those are drawn. */
export function useWindow(count: number): Window {
  const scroller = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, height: innerHeight });
  useLayoutEffect(() => {
    const element = scroller.current as HTMLDivElement;
    const measure = (): void =>
      setView({ top: element.scrollTop, height: element.clientHeight || innerHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure);
    return () => observer.disconnect();
  }, []);

  const fitting = Math.ceil(view.height / ROW_HEIGHT);
  const top = Math.min(Math.floor(view.top / ROW_HEIGHT), count - fitting);
  return {
    scroller,
    first: Math.max(0, top - SPARE_ROWS),
    end: Math.min(count, Math.max(0, top) + fitting + SPARE_ROWS),
    show(index, headerHeight) {
      const element = scroller.current;
      if (!element) return;
      const lowest = (index + 1) * ROW_HEIGHT + headerHeight - element.clientHeight;
      element.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(element.scrollTop, lowest));
      setView({ top: element.scrollTop, height: element.clientHeight || innerHeight });
    },
  };
}
