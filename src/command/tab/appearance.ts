// What `--hide` and `--theme` do. Each function runs in the page, and stands alone: it is sent as text.
import type { Theme } from '../values.ts';

/** A policy against inline styles doesn't apply to a constructed sheet. */
export function hideElements(selectors: string[]): void {
  const sheet = new CSSStyleSheet();
  // A layer wins over every important rule that is in none.
  sheet.replaceSync(`@layer { :is(${selectors.join()}) { display: none !important } }`);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}

/** Runs before the page's scripts, which often set a theme of their own choice afterwards. */
export function keepTheme({ name, value }: Theme): void {
  // A script that insists must not make the two take turns for ever.
  let turnsLeft = 50;
  const apply = (): void => {
    const root = document.documentElement;
    if (!root) return;
    observer.observe(root, { attributeFilter: [name] });
    const classes = value.trim().split(/\s+/);
    const isSet =
      name === 'class'
        ? classes.every((each) => root.classList.contains(each))
        : root.getAttribute(name) === value;
    if (isSet || turnsLeft-- <= 0) return;
    if (name === 'class') root.classList.add(...classes);
    else root.setAttribute(name, value);
  };
  const observer = new MutationObserver(apply);
  if (window !== top) return;
  observer.observe(document, { childList: true });
  apply();
}
