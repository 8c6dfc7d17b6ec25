// Finds the controls that say that they open something, one or a few of each kind.

import { hash, hashOf } from '../../../collections/hash.ts';
import { groupBy } from '../../../collections/maps.ts';
import { builtIn, closest, matches, parentOf } from '../../../runtime/built-in.ts';
import type { Opener, Survey, SurveyOptions } from '../../sample.ts';
import type { Box } from '../boxes.ts';
import { isInNavigation } from '../links.ts';
import { kindOf, nameOf, textOf } from '../names.ts';
import type { Scene } from '../scene.ts';
import {
  howOf,
  isHamburger,
  isShown,
  MAX_MENU_TOP,
  mayBeMenuButton,
  targetOf,
  wordsOfIcon,
} from './controls.ts';

/** Of controls that are alike but for their text, so many are pressed. */
const MAX_ALIKE = { tab: 8, other: 3 };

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
    const labelOf = ({ box }: Candidate): string =>
      (textOf(box.element) || wordsOfIcon(box.element)).replace(/\d+/g, '');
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
        isHamburger: isHamburger(box),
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
          closest(link, 'nav, [role=navigation], aside [class*=nav], aside [class*=menu]') &&
          // Beside an article, a list of its sections is no navigation of the site.
          (!link.getAttribute('href')?.startsWith('#') || isInTopBar(link)) &&
          textOf(link),
      )
      .map((link) => [urlOf(link), textOf(link)]),
    hidesNavigation: inNavigation.filter((link) => !shown.has(link)).length > 1,
  };
}
