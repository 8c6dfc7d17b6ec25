// A theme that a page keys on a class or an attribute of its root element.

import type { Theme } from '../sample.ts';
import { canvasColourOf, paintedOver } from './backdrop.ts';
import { contrastOf } from './colours.ts';
import { textOf, wordsOn } from './names.ts';
import { finishAnimations } from './tree.ts';

/** A script that insists on its own theme must not make the two take turns for ever. */
const MAX_TURNS = 50;

const classesOf = ({ value }: Theme): string[] => value.trim().split(/\s+/);

export function hasTheme(theme: Theme): boolean {
  const element = theme.isOnBody ? document.body : document.documentElement;
  return theme.name === 'class'
    ? classesOf(theme).every((each) => element?.classList.contains(each))
    : element?.getAttribute(theme.name) === theme.value;
}

/** Sets a theme, and sets it again if a script takes it away. Returns what undoes that. */
export function keepTheme(theme: Theme): () => void {
  const { name, value, isOnBody } = theme;
  let turnsLeft = MAX_TURNS;
  let undo: (() => void) | undefined;
  const apply = (): void => {
    const element = isOnBody ? document.body : document.documentElement;
    if (!element) return;
    observer.observe(element, { attributeFilter: [name] });
    const before = element.getAttribute(name);
    const classes = classesOf(theme);
    if (hasTheme(theme) || turnsLeft-- <= 0) return;
    undo ??= () => (before === null ? element.removeAttribute(name) : element.setAttribute(name, before));
    if (name !== 'class') {
      element.setAttribute(name, value);
      return;
    }
    element.classList.remove(
      ...classes.flatMap((each) => (each.includes('dark') ? each.replace('dark', 'light') : [])),
    );
    element.classList.add(...classes);
  };
  const observer = new MutationObserver(apply);
  observer.observe(document, { childList: true });
  apply();
  return () => {
    observer.disconnect();
    undo?.();
  };
}

function isDark(): boolean {
  finishAnimations();
  let colour = canvasColourOf(document);
  for (const element of document
    .elementsFromPoint(innerWidth - 30, innerHeight - 30)
    .concat(document.body ?? [], document.documentElement)
    .reverse())
    colour = paintedOver(getComputedStyle(element), colour) ?? colour;
  return !!colour && contrastOf(colour, [0, 0, 0, 1]) < 3;
}

/** A framework ships a dark theme whether or not the site offers it. */
function isOffered({ name, value }: Theme): boolean {
  const roots = [document.documentElement, document.body];
  return (
    roots.some((each) =>
      name === 'class' ? each?.classList.contains(value.replace('dark', 'light')) : each?.hasAttribute(name),
    ) ||
    [...document.querySelectorAll('button, [role=switch], label, a')].some((each) =>
      /(?:dark|light|colou?r)[ _-]?(?:mode|theme|scheme)|theme[ _-]?(?:toggle|switch)|(?:toggle|switch)[ _-]?(?:theme|dark|appearance)/i.test(
        `${wordsOn(each)} ${textOf(each)}`,
      ),
    )
  );
}

/** The first of the themes that the site offers, and that makes a light page dark. */
export function darkThemeAmong(themes: (Theme & { isOfRoot: boolean })[]): Theme | null {
  const offered = themes.filter((theme) => theme.isOfRoot || isOffered(theme));
  if (!offered.length || isDark()) return null;
  const found = offered.find((theme) => {
    const undo = keepTheme(theme);
    const turnsDark = isDark();
    undo();
    return turnsDark;
  });
  finishAnimations();
  return found ? { name: found.name, value: found.value, isOnBody: found.isOnBody } : null;
}
