// Finds the controls that say that they open something, one or a few of each kind.

import { hash, hashOf } from '../../../collections/hash.ts';
import { groupBy } from '../../../collections/maps.ts';
import { isActionLink, namesAction } from '../../../links/actions.ts';
import { builtIn, closest, matches, parentOf } from '../../../runtime/built-in.ts';
import type { Opener, Survey, SurveyOptions } from '../../sample.ts';
import type { Box } from '../boxes.ts';
import { FAINT } from '../content.ts';
import { isInNavigation } from '../links.ts';
import { kindOf, nameOf, textOf, wordsOn } from '../names.ts';
import { isOutOfSight } from '../ports.ts';
import { areaOf } from '../rects.ts';
import type { Scene } from '../scene.ts';
import { rootOf } from '../tree.ts';

const TOGGLES = ['modal', 'collapse', 'dropdown', 'offcanvas', 'tab', 'pill'].flatMap((kind) =>
  ['data-toggle', 'data-bs-toggle'].map((name) => `[${name}=${kind}]:not(.active)`),
);

const SAYS_IT_OPENS = `:is([aria-expanded=false], [aria-haspopup]:not([aria-haspopup=false]), [role=tab]:not([aria-selected=true]),
  [popovertarget]:not([popovertargetaction=hide]), [commandfor]:is([command*=show], [command*=toggle]), ${TOGGLES}
  ):not([aria-expanded=true]:not([role=tab]), input:not([type=button]), select, textarea)`;

/** Such a control does more than open something, or nothing at all. */
const NEVER = ':disabled, [aria-disabled=true], form [type=submit], [role=switch], [role=checkbox]';
const TOGGLE_BUTTON = '[aria-pressed]:not([aria-expanded], [aria-haspopup])';

const BUTTON = 'button, [role=button], a[href="#"], a:not([href]), a[href^="javascript:"]';
const HOOK = /^data-(?:\w+-)?(?:dropdown|modal|drawer|dialog|popover)(?:-(?:open|show|toggle|trigger))?$/;
const LEADS_TO_FORM = /^\W*(?:(?:add(?! to\b)|new|create|invite|edit) \p{L}|(?:compose|edit)\W*$)/iu;
const SAYS_IT_SHOWS =
  /^\W*(?:show|open|view|preview|quick view|details|filters?|settings)\W*$|^\W*(?:show|open|launch)\b.*\b(?:menu|dialog|modal|drawer|sidebar|panel|popup|popover|search|filters|details)\b/i;
const DROPDOWN_BUTTON = /(?:dropdown|modal|dialog|popover)[-_]*(?:toggle|trigger|button|btn)/i;
const MENU_BUTTON = /(?:side(?:bar|nav)|menu|nav(?:bar)?|drawer)[-_]*(?:toggle|trigger|opener)|burger/i;

const MENU_WORDS = /menu|burger|toggle|nav/i;

/** In CSS pixels. Further down, a menu button has to be named as one. */
const MAX_MENU_TOP = 200;

/** Of controls that are alike but for their text, so many are pressed. */
const MAX_ALIKE = { tab: 8, other: 3 };

export const isShown = (box: Box): boolean =>
  !box.isLeftOut &&
  box.opacity >= FAINT &&
  areaOf(box.rect) > 0 &&
  !isOutOfSight(box.rect, box.port) &&
  box.style.visibility === 'visible';

function targetOf(control: Element, how: Opener['how']): Element | null {
  if (how === 'details') return parentOf(control);
  const id = ['aria-controls', 'popovertarget', 'commandfor', 'data-bs-target', 'data-target', 'href']
    .map((name) => control.getAttribute(name)?.replace(/^#/, ''))
    .find(Boolean);
  const { nextElementSibling: next } = control;
  return (id && rootOf(control).getElementById(id)) || (next && !next.checkVisibility() ? next : null);
}

/** The same for content with the same kinds of element, and about as much text with words about as long. */
function shapeOf(target: Element): number {
  const text = target.textContent ?? '';
  const longest = (text.match(/\S+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
  const kinds = new Set(
    [...target.querySelectorAll('*')]
      .slice(0, 300)
      .map((each) => `${kindOf(each).replace(/#.*/, '')}${each.getAttribute('style') ?? ''}`),
  );
  return hash(0, `${[...kinds].sort()} ${Math.round(Math.log2(text.length + 1))} ${longest >> 4}`);
}

/** Of a button with no ARIA: a script's hook, a label or a class that says so, or hidden content right after it. */
function hintsThatItOpens({ element, parent }: Box, scene: Scene): boolean {
  if (!matches(element, `:is(${BUTTON}):not([aria-expanded], [role=tab], form button:not([type=button]))`))
    return false;
  const label = textOf(element);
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

function howOf(box: Box, scene: Scene, { open, toggles }: SurveyOptions): Opener['how'] | undefined {
  const { element, tag } = box;
  const isAny = (selectors: readonly string[], subject: Element | null): boolean =>
    !!subject && selectors.some((selector) => matches(subject, selector));
  if (isAny(open, element)) return 'click';
  if (tag === 'summary') return matches(element, 'details:not([open]) > *') ? 'details' : undefined;
  const field = tag === 'label' ? ((element as HTMLLabelElement).control as HTMLInputElement | null) : null;
  if (field && !field.checked && isAny(toggles.checked, field)) return 'checkbox';
  if (
    !(matches(element, SAYS_IT_OPENS) || hintsThatItOpens(box, scene) || isBeforeClosedMenu(box, scene)) ||
    matches(element, NEVER)
  )
    return undefined;
  // Some libraries make every button a toggle button.
  if (matches(element, TOGGLE_BUTTON) && !LEADS_TO_FORM.test(textOf(element))) return undefined;
  return tag === 'a' && isActionLink(element as HTMLAnchorElement) ? undefined : 'click';
}

/** A small button near the top, with no words or with those of a menu. */
function mayBeMenuButton({ element, rect }: Box): boolean {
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

interface Candidate {
  box: Box;
  how: Opener['how'];
  /** What it opens, where that can be told. */
  target: Element | null;
  isGuess?: boolean;
}

function candidatesIn(scene: Scene, options: SurveyOptions): Candidate[] {
  const shown = scene.boxes.filter(
    (box) => (!scene.opened.length || scene.isOpened(box)) && box.parent?.parent && isShown(box),
  );
  const hovered = new Map(
    options.toggles.hover
      .flatMap(({ subject, shows }) => {
        try {
          const hidden = [...scene.owner.querySelectorAll(shows)].filter(
            (each) => !isShown(scene.boxOf(each) ?? ({ isLeftOut: true } as Box)),
          );
          return hidden.flatMap((each) => {
            const hasContent = each.querySelector('a, button') || /\p{L}/u.test(each.textContent ?? '');
            const control = hasContent && parentOf(each) && closest(parentOf(each) as Element, subject);
            return control ? [[control, each] as const] : [];
          });
        } catch {
          // A namespace prefix has a meaning only in its sheet.
          return [];
        }
      })
      .reverse(),
  );
  const found: Candidate[] = [];
  for (const box of shown) {
    const how = howOf(box, scene, options) ?? (hovered.has(box.element) ? 'hover' : undefined);
    const isInLast = found.some((each) => each.how === 'click' && each.box.lastOrder >= box.order);
    const target = (): Element | null =>
      how === 'hover' ? (hovered.get(box.element) ?? null) : targetOf(box.element, how ?? 'click');
    if (how) found.push({ box, how, target: target() });
    else if (!scene.opened.length && !isInLast && mayBeMenuButton(box))
      found.push({ box, how: 'click', target: target(), isGuess: true });
  }
  return found;
}

/** What an icon is called. */
function titleOf(element: Element): string {
  const names = ['title', 'aria-label', 'alt'];
  const parts = [element, ...element.querySelectorAll('[title], [aria-label], [alt]')];
  return parts.flatMap((part) => names.map((name) => part.getAttribute(name))).find(Boolean) ?? '';
}

function openersIn(scene: Scene, options: SurveyOptions): Opener[] {
  const groups = groupBy(candidatesIn(scene, options), ({ box, how, target }) => {
    return `${how} ${box.path} ${kindOf(box.element).replace(/#.*/, '')} ${target ? shapeOf(target) : ''}`;
  });
  return [...groups].flatMap(([kind, all]) => {
    const labelOf = ({ box }: Candidate): string => textOf(box.element).replace(/\d+/g, '');
    const [first] = all as [Candidate];
    const isKnown = !!first.target;
    const isInRow = !!closest(first.box.element, 'tr, [role=row]');
    const most =
      isKnown || isInRow ? 1 : matches(first.box.element, '[role=tab]') ? MAX_ALIKE.tab : MAX_ALIKE.other;
    const distinct = [...groupBy(all, labelOf).values()].map(([each]) => each as Candidate);
    // Of the same menus in a row, it is the last that hangs over the edge.
    const furthest = all.reduce((a, b) => (b.box.rect.right > a.box.rect.right + 40 ? b : a));
    const asked = all
      .filter(({ box }) => options.open.some((selector) => matches(box.element, selector)))
      .slice(0, MAX_ALIKE.tab);
    return [...new Set([...distinct.slice(0, most), furthest, ...asked])].map((candidate): Opener => {
      const { box, how, target, isGuess } = candidate;
      const { element } = box;
      const { selector, label } = nameOf(element);
      const isOfSite = isInNavigation(element);
      const content = target ? target.textContent : isOfSite ? '' : null;
      const key = hashOf(`${kind} ${all.indexOf(candidate)}`);
      // A control may hold its closed menu, whose text is no part of its label.
      const [shownText = ''] = (builtIn(element as HTMLElement, 'innerText') ?? '').trim().split('\n');
      const ownText =
        /\p{L}{2}/u.test(shownText) && !element.querySelector('[class*=material-]')
          ? shownText.trim()
          : textOf(element);
      return {
        selector,
        label: [ownText, titleOf(element)].find((text) => /\p{L}/u.test(text))?.slice(0, 40) ?? label,
        how,
        key,
        signature:
          content === null || (!isOfSite && !target) ? '' : hashOf(`${key} ${textOf(element)} ${content}`),
        isGuess,
        isInNavigation: isOfSite,
        css:
          how === 'hover'
            ? options.toggles.hover
                .flatMap(({ subject, css }) => (matches(element, subject) ? css : []))
                .join('\n')
            : undefined,
      };
    });
  });
}

const isInTopBar = (link: Element): boolean =>
  link.getAttribute('href') !== '#' && link.getBoundingClientRect().bottom + scrollY < MAX_MENU_TOP / 2;

export function surveyOf(scene: Scene, options: SurveyOptions): Survey {
  const links = scene.boxes.filter(
    (box) =>
      box.tag === 'a' && box.element.hasAttribute('href') && (isShown(box) || box.children.some(isShown)),
  );
  const shown = new Set(links.map(({ element }) => element));
  const urlOf = (link: Element): string => `${(link as HTMLAnchorElement).href}`;
  const inNavigation = [
    ...scene.owner.querySelectorAll(
      ':is(nav, [role=navigation], header, [class*=nav], [class*=menu], [id*=nav], [id*=menu]) a[href]',
    ),
  ];
  return {
    openers: openersIn(scene, options),
    links: [...new Set([...shown].map(urlOf))],
    navigation: inNavigation
      .filter(
        (link) =>
          shown.has(link) &&
          closest(link, 'nav, [role=navigation]') &&
          // Beside an article, a list of its sections is no navigation of the site.
          (!link.getAttribute('href')?.startsWith('#') || isInTopBar(link)) &&
          textOf(link),
      )
      .map((link) => [urlOf(link), textOf(link)]),
    hidesNavigation: inNavigation.filter((link) => !shown.has(link)).length > 1,
  };
}
