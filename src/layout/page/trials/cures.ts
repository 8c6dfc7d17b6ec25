// CSS that mends a finding when it is added after the page's own.

import { parentOf } from '../../../runtime/built-in.ts';
import type { Cure, Diagnosis } from '../../sample.ts';
import type { Box } from '../boxes.ts';
import {
  authoredIdOf,
  compoundOf,
  find,
  isUtility,
  localSelectorOf,
  nameOf,
  tellingClassesOf,
  withoutScope,
} from '../names.ts';
import { adopt, frameDocumentOf, hostAround, rootOf, shadowOf } from '../tree.ts';
import { additionsFor, type Candidate, replacementsOf } from './candidates.ts';
import { costOfMovement, SIZE, type Suspect } from './cause.ts';
import type { Trial } from './trial.ts';

const MAX_CURES = 5;
const MAX_TRIALS = 120;
/** From this rank on, a scroller is around something other than a table or code. */
const LAST_RESORT = 1.5;

/** Returns what undoes it. */
export function applyCure({ css, host }: Cure): () => void {
  const element = host && find(host.selector);
  const root = element ? (shadowOf(element) ?? frameDocumentOf(element)) : document;
  return root ? adopt(root, css) : () => {};
}

/** Utility classes change with every edit. A component library's `data-slot`, or a role, says what the element is. */
function shortSelectorOf(element: Element): string {
  const name = ['data-slot', 'role'].find((each) => /^[a-z][\w-]*$/.test(element.getAttribute(each) ?? ''));
  return name && !authoredIdOf(element) && tellingClassesOf(element).every(isUtility)
    ? `[${name}=${element.getAttribute(name)}]`
    : compoundOf(element).replace(/^(?:div|span)(?=\.)/, '');
}

const pathOf = (element: Element | null): string =>
  element ? `${pathOf(parentOf(element))} ${element.localName}` : '';

function isForCopiesOf({ element }: Box, selector: string): boolean {
  const path = pathOf(element);
  return (
    !CSS.supports(`selector(:is(${selector}))`) ||
    [...rootOf(element).querySelectorAll(`:is(${selector})`)].every((other) => pathOf(other) === path)
  );
}

/** The shortest selector that matches the element and its copies, and nothing else. */
function selectorForCopiesOf(box: Box): string {
  const { element, tag } = box;
  if (tag === 'body' || tag === 'html') return tag;
  let selector = shortSelectorOf(element);
  for (let each = parentOf(element), depth = 0; depth < 4; each = each && parentOf(each), depth++) {
    const isNamed = /[.#]/.test(selector) || !/^(?:div|span)\b/.test(selector);
    if (isNamed && isForCopiesOf(box, selector)) return selector;
    if (each) selector = `${shortSelectorOf(each)} > ${selector}`;
  }
  return localSelectorOf(element, true);
}

/** The rule's own selector, unless the whole site uses that, or a build has scoped it. */
function selectorOfCause({ rule, box }: Suspect): string {
  const classes = [...(rule?.selector.matchAll(/[.#]((?:\\.|[\w-])+)/g) ?? [])].map(([, name = '']) =>
    name.replaceAll('\\', ''),
  );
  const isAuthored = rule && withoutScope(rule.selector) === rule.selector;
  if (isAuthored && classes.some((name) => !isUtility(name))) return rule.selector;
  return selectorForCopiesOf(box) + (/::?(?:before|after)$/.exec(rule?.selector ?? '')?.[0] ?? '');
}

/** For this size. The one that moves the rest of the page least comes first. */
export function curesFor(trial: Trial, causes: Suspect[]): Pick<Diagnosis, 'cures' | 'firstSteps'> {
  const replacements = causes.slice(0, 2).flatMap((cause, place) => {
    const { box } = cause;
    const selector = selectorOfCause(cause);
    // The rule may style much else, here or on other pages, which a narrower selector leaves alone.
    const penalty = isForCopiesOf(box, selector) ? 0 : 0.2;
    return replacementsOf(cause, trial.fault).flatMap((declarations, index): Candidate[] => {
      const rank = Math.min(cause.score, 2) * 0.6 - 0.4 + place * 0.3 + index * 0.1;
      return [
        { box, declarations, rank: rank + penalty, selector },
        { box, declarations, rank: rank + 0.08 },
      ];
    });
  });
  const found: { cure: Cure; score: number }[] = [];
  const firstSteps: Cure[] = [];
  const tried = new Set<string>();
  for (const { box, selector = selectorForCopiesOf(box), declarations, rank, isSelfLimiting } of [
    ...replacements,
    ...additionsFor(trial, SIZE.test(causes[0]?.property ?? '')),
  ]
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MAX_TRIALS)) {
    const hasEnough =
      found.length >= MAX_CURES || (found.length > 1 && found.every(({ score }) => score < rank));
    // The others may all fail at another width, where a scroller seldom does.
    const isScroller = declarations.endsWith('overflow-x: auto');
    const isFirstScroller = isScroller && !found.some(({ cure }) => cure.css.includes('overflow-x: auto'));
    if ((hasEnough && !isFirstScroller) || tried.has(selector + declarations)) continue;
    tried.add(selector + declarations);
    const host = hostAround(box.element);
    const important = `${selector} { ${declarations.replace(/;|$/g, ' !important$&')} }`;
    // From the mildest to the one that wins over all: an important rule in a layer beats those outside any.
    const [plain, stronger, strongest] = [
      `${selector} { ${declarations} }`,
      important,
      `@layer { ${important} }`,
    ].map((css): Cure => ({ css, host: host ? nameOf(host) : undefined, isSelfLimiting })) as [
      Cure,
      Cure,
      Cure,
    ];
    const { result, movement, shrinkage } = trial.run(() => applyCure(strongest));
    if (result !== 'ends' && (result !== 'lessens' || firstSteps.length)) continue;
    const cure =
      [plain, stronger].find((each) => trial.run(() => applyCure(each)).result === result) ?? strongest;
    if (result === 'ends')
      found.push({
        cure: { ...cure, isLastResort: isScroller && rank >= LAST_RESORT },
        score: rank + costOfMovement(movement) + 2 * shrinkage,
      });
    else firstSteps.push(cure);
  }
  return { cures: found.sort((a, b) => a.score - b.score).map(({ cure }) => cure), firstSteps };
}
