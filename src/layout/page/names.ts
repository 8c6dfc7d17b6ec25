// Names for elements: to find them again, to show to people, and to know them after an edit.

import { getOrInsert } from '../../collections/maps.ts';
import { builtIn, classesOf, idOf, matches, parentOf, siblingsOf, tagOf } from '../../runtime/built-in.ts';
import type { Named } from '../sample.ts';
import { ancestryOf, frameDocumentOf, hostAround, rootOf, shadowOf } from './tree.ts';

const MAX_CLASSES = 3;
const INTO = ' >>> ';

/** A counter or a hash: three digits in a row, or a word with a digit in its middle. */
const COUNTED = /\d{3}|(?=[a-z\d]{5})[a-z\d]*\d[a-z]/i;
const GENERATED_ID =
  /[:«»]|^_*r_|_r_|^(?:radix|headlessui|react|reka|base-ui|mui|mantine|v|el-id|rc|highcharts)[-_]|^ember\d|^apexcharts|^svgjs|^_.*\d$/i;
const GENERATED_CLASS = /^(?:css|sc|jsx|svelte|astro|emotion|ng-tns|jss)-|^apexcharts[a-z\d]/;

/** How CSS modules write a class with a hash: Vite, Turbopack, webpack, and Docusaurus. */
const HASHED = [
  /^_(.+)_[a-z\d]{5}_\d+$/,
  /^.+-module(?:-\w+)?__[\w-]{6}__(.+)$/,
  /^[\w-]+?_([a-zA-Z][a-zA-Z\d-]*)__[\w-]{5}$/,
  /^([a-z][a-zA-Z]+)_(?=.*[A-Z\d])\w{4}$/,
];

/** A class that stands for one declaration, as in Tailwind and Bootstrap. It says nothing of what an element is. */
const UTILITY =
  /[:[/!]|^tw-|^list-(?:none|disc)$|^origin-|^-?(?:[mp][trblxyse]?|[wh]|size|(?:min|max)-[wh]|gap|space|g[xy]?|z|top|left|right|bottom|inset|start|end|text|font|f[sw]|lh|bg|d|flex|grid|col|row|items|justify|align|self|place|order|basis|border|rounded|shadow|ring|outline|opacity|overflow|whitespace|leading|tracking|translate|scale|rotate|duration|ease|float|position|cursor|select|object|aspect|divide|line-clamp|shrink|grow|inline)-|^(?:flex|grid|block|inline|hidden|relative|absolute|fixed|sticky|border|rounded|shadow|truncate|grow|shrink|group|peer|transition.*|antialiased|uppercase|underline|italic|clearfix)$/;

/** These come and go as the page is used. */
const PASSING =
  /^(?:is|has|js)-|(?:^|-)(?:active|current|open|opened|show|shown|showing|selected|focus|focused|hover|collapsed|collapsing|expanded|visible|loaded|animated?|init|initialized|scrolled|toggled|on|in)$/;

export const isUtility = (name: string): boolean => UTILITY.test(name);

/** Without what Vue, Astro, Angular and Svelte add to keep a rule in its component. */
export const withoutScope = (selector: string): string =>
  selector.replace(
    /\[(?:data-v|data-astro-cid|_ngcontent)-[\w-]+\]|:where\(\.(?:svelte|astro)-\w+\)|\.svelte-\w+/g,
    '',
  );

const unhashed = (name: string): string | undefined =>
  HASHED.map((pattern) => pattern.exec(name)?.[1]).find(Boolean);

const authoredNames = new Map<string, string>();

/** The class as the source has it. Empty if a tool or a script has made it up. */
const authoredClass = (name: string): string =>
  getOrInsert(authoredNames, name, () => {
    const isMadeUp = GENERATED_CLASS.test(name) || (COUNTED.test(name) && !isUtility(name));
    return unhashed(name) ?? (isMadeUp || PASSING.test(name) ? '' : name);
  });

/** A rule's selector as its source has it, also in a CSS module. */
export const authoredSelector = (selector: string): string =>
  withoutScope(selector).replace(/(?<=\.)[\w-]+/g, (name) => unhashed(name) ?? name);

export function authoredIdOf(element: Element): string {
  const id = idOf(element);
  return GENERATED_ID.test(id) || COUNTED.test(id) ? '' : id;
}

/** As they are in the page. Those that say what it is come first, and utilities only where it has none of them. */
export function tellingClassesOf(element: Element): string[] {
  const lasting = classesOf(element).filter(authoredClass);
  const own = lasting.filter((name) => !isUtility(name));
  return (own.length ? own : lasting).slice(0, MAX_CLASSES);
}

function ownLabelOf(element: Element): string {
  const id = authoredIdOf(element);
  const classes = tellingClassesOf(element).map(authoredClass);
  const role = element.getAttribute('role');
  if (id) return `${tagOf(element)}#${id}`;
  if (!classes.length && matches(element, 'input[type]'))
    return `input[type=${(element as HTMLInputElement).type}]`;
  return role && classes.every(isUtility)
    ? `${tagOf(element)}[role=${role}]`
    : [tagOf(element), ...classes].join('.');
}

/** The same for all copies of one component. */
export const kindOf = (element: Element): string => ownLabelOf(element).replace(/\d+$/, '');

function labelOf(element: Element): string {
  const isBare = (each: Element): boolean => ownLabelOf(each) === tagOf(each);
  const around = isBare(element)
    ? ancestryOf(element).find((each) => !isBare(each) && !matches(each, 'html, body'))
    : undefined;
  return around ? `${ownLabelOf(around)} ${ownLabelOf(element)}` : ownLabelOf(element);
}

const compoundOf = (element: Element): string =>
  authoredIdOf(element)
    ? `#${CSS.escape(idOf(element))}`
    : [tagOf(element), ...tellingClassesOf(element)].map(CSS.escape).join('.');

/** Within its own tree. With `isAlone` it matches nothing else, and otherwise it may match later elements too. */
export function localSelectorOf(element: Element, isAlone = false): string {
  const root = rootOf(element);
  let selector = '';
  for (let each: Element | null = element; each; each = parentOf(each)) {
    const own = compoundOf(each);
    const siblings = siblingsOf(each);
    const hasTwin = siblings.some((other) => other !== each && matches(other, own));
    selector =
      own + (hasTwin ? `:nth-child(${siblings.indexOf(each) + 1})` : '') + (selector && ` > ${selector}`);
    if (isAlone ? root.querySelectorAll(selector).length === 1 : root.querySelector(selector) === element)
      break;
  }
  return selector;
}

function selectorOf(element: Element): string {
  const host = hostAround(element);
  return (host ? selectorOf(host) + INTO : '') + localSelectorOf(element);
}

const names = new WeakMap<Element, Named>();

export function nameOf(element: Element): Named {
  const known = names.get(element);
  if (known && find(known.selector) === element) return known;
  const named = { selector: selectorOf(element), label: labelOf(element) };
  names.set(element, named);
  return named;
}

export function find(selector: string): Element | null {
  let found: Element | null = null;
  for (const [index, part] of selector.split(INTO).entries()) {
    const root: ParentNode | null = index ? found && (shadowOf(found) ?? frameDocumentOf(found)) : document;
    found = root?.querySelector(part) ?? null;
  }
  return found;
}

const LANDMARK = /^(?:main|header|footer|nav|aside|dialog|form|table|iframe)$/;
/** Such a box is added and removed freely, and is no part of the page that anybody would name. */
const WRAPPER = /wrap|container|inner|outer|layout|^(?:row|col|box|root|app|page|content|__\w+)$/i;

/** The landmarks and the named parts around an element, and then the element. No position or text is in it. */
export function placeOf(element: Element): string[] {
  const host = hostAround(element);
  const parts = ancestryOf(element).flatMap((each) => {
    const tag = tagOf(each);
    const [first = ''] = tellingClassesOf(each).filter((name) => !isUtility(name));
    const id = authoredIdOf(each);
    const name = (id || authoredClass(first)).replace(/[-_]?\d+$/, '');
    const named = name && `${tag}${id ? '#' : '.'}${name}`;
    if (each === element) return named || tag;
    if (tag === 'html' || tag === 'body') return [];
    return name && !WRAPPER.test(name) ? named : LANDMARK.test(tag) ? tag : [];
  });
  return [...(host && tagOf(host) === 'iframe' ? placeOf(host) : []), ...parts.reverse()];
}

/** Classes that say only how an element looks, whatever words are in them, as `dark:bg-theme-900` does. */
const LOOKS = /(?<!\S)(?:[^\s:[]*[:[]|(?:shadow|text|bg|border|ring|overflow)-|backdrop-blur)\S*/g;

/** All the words by which a page or a library says what an element is for. */
export const wordsOn = (element: Element): string =>
  `${tagOf(element)} ${idOf(element)} ${element.getAttribute('class')?.replace(LOOKS, '') ?? ''} ${element.getAttribute('data-slot') ?? ''}`;

/** What a visitor calls a control. */
export const textOf = (element: Element): string =>
  (
    element.getAttribute('aria-label') ||
    element.textContent?.trim() ||
    element.getAttribute('title') ||
    element.querySelector('[alt]')?.getAttribute('alt') ||
    ''
  )
    .slice(0, 200)
    .replace(/\s+/g, ' ')
    // A second copy of a label may be there to slide in on hover.
    .replace(/^(.+) \1$/, '$1')
    .slice(0, 80);

export const closeButtonIn = (element: Element): Element | undefined =>
  [...builtIn(element, 'querySelectorAll').call(element, 'button')].find(
    (each) =>
      each.checkVisibility() &&
      (/^(?:close|dismiss|×|✕)$/i.test(textOf(each)) || /\bclose\b|Close\b/.test(wordsOn(each))),
  );
