// Many pages turn dark by a class or an attribute on the root, and by no media query. Their selectors tell which.

import type { StylesInUse } from '../report/styles.ts';

/** As in `.dark a`, `body.dark-mode`, `:where(.dark, .dark *)` and `[data-bs-theme="dark"]`, but not `.button.dark`. */
const DARK =
  /(?:^|[,(])\s*(html|:root|body)?(?:\.((?:theme-|mode-)?dark(?:-mode|-theme)?)(?![\w\\-])|\[(data-[\w-]*(?:theme|mode|scheme))[*~]?="?dark"?\])(\s+body\b)?/g;

export function darkThemesIn(selector: string): StylesInUse['themes'] {
  if (!selector.includes('dark')) return [];
  return [...selector.matchAll(DARK)].map(([, root, value = 'dark', name = 'class', body]) => ({
    name,
    value,
    isOnBody: root === 'body',
    isOfRoot: !!(root || body),
  }));
}
