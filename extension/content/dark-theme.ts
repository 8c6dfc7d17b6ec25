// Turns on a dark theme that the page's sheets key on a class or an attribute.
import type { Theme } from '../../src/layout/sample.ts';
import { rulesOf } from '../../src/runtime/sheets/walk.ts';
import { darkThemesIn } from '../../src/states/themes.ts';

function* themesIn(rules: Iterable<CSSRule>): Generator<Theme> {
  for (const rule of rules) {
    if (rule instanceof CSSStyleRule) yield* darkThemesIn(rule.selectorText);
    if (rule instanceof CSSImportRule) yield* themesOf(rule.styleSheet ? [rule.styleSheet] : []);
    else yield* themesIn((rule as CSSGroupingRule).cssRules ?? []);
  }
}

function* themesOf(sheets: Iterable<CSSStyleSheet>): Generator<Theme> {
  for (const sheet of sheets) {
    const rules = rulesOf(sheet);
    if (typeof rules === 'object') yield* themesIn(rules);
  }
}

export function turnOnDarkTheme(): void {
  const [theme] = themesOf(document.styleSheets);
  const element = theme?.isOnBody ? document.body : document.documentElement;
  if (theme?.name === 'class') element.classList.add(theme.value);
  else if (theme) element.setAttribute(theme.name, theme.value);
}
