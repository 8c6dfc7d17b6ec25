// CSS that mends a finding when it is added after the page's own.

import type { Cure, Diagnosis } from '../../sample.ts';
import { find, nameOf } from '../names.ts';
import { adopt, frameDocumentOf, hostAround, shadowOf } from '../tree.ts';
import { additionsFor } from './additions.ts';
import { costOfMovement, rulesOn, SIZE, type Suspect } from './cause.ts';
import { replacementsOf } from './replacements.ts';
import { selectorOfCause, selectorsForCopiesOf, strangersOf } from './selectors.ts';
import type { Candidate, Trial } from './trial.ts';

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

/** For this size. The one that moves the rest of the page least comes first. */
export function curesFor(trial: Trial, causes: Suspect[]): Pick<Diagnosis, 'cures' | 'firstSteps'> {
  const replacements = causes.slice(0, 2).flatMap((cause, place) => {
    const { box } = cause;
    const selector = selectorOfCause(cause);
    // The rule may style much else, here or on other pages, which a narrower selector leaves alone.
    const penalty = selector && strangersOf(box, selector) ? 0.2 : 0;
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
  for (const { box, selector: ofRule, declarations, rank, isSelfLimiting } of [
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
    if (hasEnough && !isFirstScroller) continue;
    const selectors = ofRule ? [ofRule] : selectorsForCopiesOf(box);
    const important = `${selectors[0]} { ${declarations.replace(/;|$/g, ' !important$&')} }`;
    if (tried.has(important)) continue;
    tried.add(important);
    const host = hostAround(box.element);
    const cureOf = (css: string): Cure => ({ css, host: host ? nameOf(host) : undefined, isSelfLimiting });
    // An important rule in a layer wins over all, but a new layer has the browser style the whole page anew.
    const hasRival = rulesOn(box, trial).some(({ style }) => style.cssText.includes('!important'));
    const strongest = cureOf(hasRival ? `@layer { ${important} }` : important);
    const { result, movement, shrinkage } = trial.run(() => applyCure(strongest));
    if (result !== 'ends' && (result !== 'lessens' || firstSteps.length)) continue;
    const milder = [...selectors.map((each) => `${each} { ${declarations} }`), important].map(cureOf);
    const cure =
      milder.find(
        (each) => each.css === strongest.css || trial.run(() => applyCure(each)).result === result,
      ) ?? strongest;
    if (result === 'ends')
      found.push({
        cure: { ...cure, isLastResort: isScroller && rank >= LAST_RESORT },
        score: rank + costOfMovement(movement) + 2 * shrinkage,
      });
    else firstSteps.push(cure);
  }
  return { cures: found.sort((a, b) => a.score - b.score).map(({ cure }) => cure), firstSteps };
}
