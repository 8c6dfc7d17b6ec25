// Many pages turn dark by a class or an attribute on the root, and by no media query. Their selectors tell which.

/** As in `.dark a`, `body.dark-mode`, `:where(.dark, .dark *)` and `[data-bs-theme="dark"]`, but not `.button.dark`. */
const SWITCH =
  /(?:^|[\s,(])(html|:root|body)?(?:\.((?:theme-)?dark(?:-mode|-theme)?)(?![\w\\-])|\[(data-[\w-]*(?:theme|mode|scheme))="dark"\])/;

function findSwitch(rules: Iterable<CSSRule>): RegExpExecArray | null {
  for (const rule of rules) {
    const found =
      (rule instanceof CSSStyleRule && SWITCH.exec(rule.selectorText)) ||
      (rule instanceof CSSImportRule
        ? findInSheet(rule.styleSheet)
        : findSwitch((rule as CSSGroupingRule).cssRules ?? []));
    if (found) return found;
  }
  return null;
}

function findInSheet(sheet: CSSStyleSheet | null): RegExpExecArray | null {
  try {
    return findSwitch(sheet?.cssRules ?? []);
  } catch {
    // It is of another origin.
    return null;
  }
}

export function turnOnDarkTheme(): void {
  for (const sheet of document.styleSheets) {
    const [found, owner, className, attribute = ''] = findInSheet(sheet) ?? [];
    if (!found) continue;
    const element = owner === 'body' ? document.body : document.documentElement;
    if (className) element.classList.add(className);
    else element.setAttribute(attribute, 'dark');
    return;
  }
}
