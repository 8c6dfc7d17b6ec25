// How a control says that it opens something. Only such a control is pressed.

import { isActionLink, namesAction } from '../../../links/actions.ts';
import { builtIn, closest, matches, parentOf } from '../../../runtime/built-in.ts';
import type { Opener, SurveyOptions } from '../../sample.ts';
import type { Box } from '../boxes.ts';
import { FAINT } from '../content.ts';
import { textOf, wordsOn } from '../names.ts';
import { isOutOfSight } from '../ports.ts';
import { areaOf, heightOf, widthOf } from '../rects.ts';
import type { Scene } from '../scene.ts';
import { ancestryOf, isPinned, isRendered, rootOf } from '../tree.ts';

const TOGGLES = ['modal', 'collapse', 'dropdown', 'offcanvas', 'tab', 'pill'].flatMap((kind) =>
  ['data-toggle', 'data-bs-toggle'].map((name) => `[${name}=${kind}]:not(.active)`),
);

const SAYS_IT_OPENS = `:is([aria-expanded=false], [aria-haspopup]:not([aria-haspopup=false]), [role=tab]:not([aria-selected=true]),
  [popovertarget]:not([popovertargetaction=hide]), [commandfor]:is([command*=show], [command*=toggle]), ${TOGGLES}
  ):not(input:not([type=button]), select, textarea), input[readonly]:is([class*=picker i], [class*=pickr], [aria-haspopup])`;

/** Such a control does more than open something, or nothing at all. */
const NEVER = ':disabled, [aria-disabled=true], form [type=submit], [role=switch], [role=checkbox]';
const TOGGLE_BUTTON = '[aria-pressed]:not([aria-expanded], [aria-haspopup])';

const BUTTON = 'button, [role=button], a[href="#"], a:not([href]), a[href^="javascript:"]';
const HOOK = /^data-(?:\w+-)?(?:dropdown|modal|drawer|dialog|popover)(?:-(?:open|show|toggle|trigger))?$/;
const LEADS_TO_FORM = /^\W*(?:(?:add(?! to\b)|new|create|invite|edit) \p{L}|(?:compose|edit)\W*$)/iu;
const SAYS_IT_SHOWS =
  /^\W*(?:show|open|view|preview|quick view|details|filters?|settings)\W*$|^\W*(?:show|open|launch)\b.*\b(?:menu|dialog|modal|drawer|sidebar|panel|popup|popover|search|filters|details)\b/i;
/** A `modal-button` is none: it may be the one that says yes in a dialog. */
const DROPDOWN_BUTTON =
  /(?:dropdown|modal|dialog|popover)[-_]*(?:toggle|trigger)|(?:dropdown|\smenu)[-_]*b(?:utto|t)n/i;
const MENU_BUTTON = /(?:side(?:bar|nav)|menu|nav(?:bar)?|drawer)[-_]*(?:toggle|trigger|opener)|burger/i;

/** The attributes that name an icon, the names of those that stand for a panel, and of those that do something else. */
const NAMING = ['name', 'icon', 'data-icon', 'data-feather', 'data-testid', 'onclick'];
const ACTS = /close|theme|dark|\badd|clear|delete|remove|(?:log|sign)\W?(?:out|off)/i;
const PANELS =
  /cart|basket|shopping|bell|notification|message|comments|search|settings|\b(?:cog|gear)|account|profile|avatar/i;

const HAMBURGER = /\bbars\b|burger|menu|side-?(?:bar|nav)|drawer/i;

const MENU_WORDS = /menu|burger|toggle|nav/i;

/** In CSS pixels. Further down, a menu button has to be named as one. */
export const MAX_MENU_TOP = 200;

export const isShown = (box: Box): boolean =>
  !box.isLeftOut &&
  box.opacity >= FAINT &&
  areaOf(box.rect) > 0 &&
  !isOutOfSight(box.rect, box.port) &&
  box.isVisible;

export function targetOf(control: Element, how: Opener['how']): Element | null {
  if (how === 'details') return parentOf(control);
  const id = ['aria-controls', 'popovertarget', 'commandfor', 'data-bs-target', 'data-target', 'href']
    .map((name) => control.getAttribute(name)?.replace(/^#/, ''))
    .find(Boolean);
  const { nextElementSibling: next } = control;
  return (id && rootOf(control).getElementById(id)) || (next && !isRendered(next) ? next : null);
}

/** To toggle a menu is no action, though to toggle anything else may be. */
const labelOf = (element: Element): string =>
  textOf(element).replace(/^toggle (?=.*(?:menu|nav|side|drawer|contents|search))/i, '');

/** Of a button with no ARIA: a script's hook, a label or a class that says so, or hidden content right after it. */
function hintsThatItOpens({ element, parent }: Box, scene: Scene): boolean {
  if (
    !matches(
      element,
      `:is(${BUTTON}, label[aria-controls]):not([aria-expanded], [role=tab], form button:not([type=button]))`,
    )
  )
    return false;
  const label = labelOf(element);
  if (namesAction(label) || /close|theme|dismiss/i.test(`${wordsOn(element)} ${label}`)) return false;
  const next = element.nextElementSibling;
  const box = next && scene.boxOf(next);
  const target = targetOf(element, 'click');
  const controlled = target && scene.boxOf(target);
  return (
    (element.hasAttribute('aria-controls') && !(controlled && isShown(controlled))) ||
    element.getAttributeNames().some((name) => HOOK.test(name)) ||
    LEADS_TO_FORM.test(label) ||
    SAYS_IT_SHOWS.test(label) ||
    DROPDOWN_BUTTON.test(wordsOn(element)) ||
    (scrollY + element.getBoundingClientRect().top > MAX_MENU_TOP &&
      MENU_BUTTON.test(wordsOn(parent?.children.length === 1 ? parent.element : element))) ||
    (!!next?.querySelector('a, button') && !(box && isShown(box)))
  );
}

/** It is no button, but the pointer says that it can be pressed, and a closed menu floats right after it. */
function isBeforeClosedMenu(box: Box, scene: Scene): boolean {
  const { element, children } = box;
  const menu = element.nextElementSibling && scene.boxOf(element.nextElementSibling);
  return (
    menu?.position === 'absolute' &&
    !isShown(menu) &&
    menu.lastOrder > menu.order + 3 &&
    [box, ...children].some(({ style }) => style.cursor === 'pointer') &&
    !closest(element, 'a, button, label, summary') &&
    !element.querySelector('a, button, input, label') &&
    !namesAction(textOf(element))
  );
}

/** Templates often come with `aria-expanded="true"` on a menu that is closed. */
function isOpenAlready(control: Element): boolean {
  const target = targetOf(control, 'click');
  return matches(control, '[aria-expanded=true]:not([role=tab])') && !(target && !isRendered(target));
}

/** What an icon's own names and those of its picture say. */
export const wordsOfIcon = (element: Element): string =>
  [element, ...element.querySelectorAll('i, svg, img, span, ion-icon, iconify-icon')]
    .slice(0, 4)
    .flatMap((each) => [wordsOn(each), ...NAMING.map((name) => each.getAttribute(name) ?? '')])
    .join(' ');

/** The words on a button with no text in the bar at the top. Empty for anything else, and for one that may act. */
function wordsOfIconInBar({ element, style, rect, parent }: Box): string {
  if (widthOf(rect) > 80 || heightOf(rect) > 80 || Math.min(rect.top, rect.top + scrollY) > MAX_MENU_TOP)
    return '';
  if (rect.top + scrollY > MAX_MENU_TOP && !ancestryOf(element).some(isPinned)) return '';
  const isButton =
    matches(element, `${BUTTON}, [onclick]:not(a)`) ||
    (style.cursor === 'pointer' &&
      parent?.style.cursor !== 'pointer' &&
      !matches(element, 'a, label, input, select'));
  if (!isButton || matches(element, '[aria-expanded], form button:not([type=button])')) return '';
  if (element.querySelector('a[href], button, input')) return '';
  // An icon font may draw a word as one sign.
  const text = builtIn(element as HTMLElement, 'innerText') ?? '';
  if (/\p{L}/u.test(text) && !/^[a-z_]+$/.test(text.trim())) return '';
  const label = labelOf(element);
  const words = `${label} ${wordsOfIcon(element)}`;
  return namesAction(label) || ACTS.test(words) ? '' : words;
}

export const isHamburger = (box: Box): boolean => HAMBURGER.test(wordsOfIconInBar(box));

function isIconOfPanel(box: Box): boolean {
  const words = wordsOfIconInBar(box);
  return PANELS.test(words) || HAMBURGER.test(words);
}

export function howOf(box: Box, scene: Scene, { open, toggles }: SurveyOptions): Opener['how'] | undefined {
  const { element, tag } = box;
  const isAny = (selectors: readonly string[], subject: Element | null): boolean =>
    !!subject && selectors.some((selector) => matches(subject, selector));
  if (isAny(open, element)) return 'click';
  if (tag === 'summary') return matches(element, 'details:not([open]) > *') ? 'details' : undefined;
  const field = tag === 'label' ? ((element as HTMLLabelElement).control as HTMLInputElement | null) : null;
  if (field && !field.checked && isAny(toggles.checked, field)) return 'checkbox';
  const opens =
    (matches(element, SAYS_IT_OPENS) && !isOpenAlready(element)) ||
    hintsThatItOpens(box, scene) ||
    isBeforeClosedMenu(box, scene) ||
    isIconOfPanel(box);
  if (!opens || matches(element, NEVER)) return undefined;
  // Some libraries make every button a toggle button.
  if (matches(element, TOGGLE_BUTTON) && !LEADS_TO_FORM.test(textOf(element))) return undefined;
  return tag === 'a' && isActionLink(element as HTMLAnchorElement) ? undefined : 'click';
}

/** A small button near the top, with no words or with those of a menu. */
export function mayBeMenuButton({ element, rect }: Box): boolean {
  if (rect.top + scrollY > MAX_MENU_TOP || rect.right - rect.left > 140 || rect.bottom - rect.top > 100)
    return false;
  const isButton = matches(element, `${BUTTON}, a[href^="#"], [class*=burger], [class*=toggle]`);
  const text = element.textContent?.trim() ?? '';
  return (
    isButton &&
    !matches(element, `${NEVER}, ${TOGGLE_BUTTON}, [aria-expanded]`) &&
    (/^\W{0,2}$/.test(text) || MENU_WORDS.test(text)) &&
    !/theme|dark|search|close/i.test(wordsOn(element) + textOf(element))
  );
}
