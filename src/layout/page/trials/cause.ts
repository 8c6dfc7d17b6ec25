// The declaration without which a finding is gone. Each that may matter is taken out of its rule, and put back.

import { getOrInsert } from '../../../collections/maps.ts';
import type { MatchedRule } from '../../../report/styles.ts';
import { builtIn } from '../../../runtime/built-in.ts';
import { type Box, liesInParent, REPLACED } from '../boxes.ts';
import { heightOf, widthOf } from '../rects.ts';
import { evaluatorOf } from '../tree.ts';
import { type Change, suspectsOf, type Trial } from './trial.ts';

const MAX_TRIALS = 120;

export const SIZE =
  /^(?:(?:min-|max-)?(?:width|height|inline-size|block-size)|flex(?:-basis|-shrink|-wrap|-flow)?|grid-(?:template(?:-columns|-rows)?|auto-(?:columns|rows|flow))|white-space|text-wrap(?:-mode)?|table-layout|aspect-ratio|column(?:s|-count|-width)|word-break)$/;
const SPACING =
  /^(?:margin|padding|inset|(?:column-|row-|grid-)?gap|left|right|top|bottom|transform|translate|text-indent|letter-spacing|line-height|font-size|font$|justify-content|align-items|place-|z-index|box-sizing|border-spacing)/;
const SCHEME =
  /^(?:float|position|display|overflow|contain|content-visibility|clip-path|border-radius|flex-direction)/;
const PAINT = /^(?:color|-webkit-text-fill-color|background(?:-color|-image)?|opacity|animation(?:-name)?)$/;

/** Taking out such a value changes nothing, or makes no room. */
const HARMLESS =
  /^(?:0(?:px)?|auto|none|normal|inherit|initial|unset|static|visible|block|border-box|wrap|relative|0 auto|transparent|stretch)$/;

/** A fixed size is more often the mistake than a margin is, and that more often than how a box is placed. */
function rankOf(property: string, value: string, code: string): number | undefined {
  if (code === 'invisible')
    return PAINT.test(property) ? Number(property.startsWith('background')) : undefined;
  if (SIZE.test(property))
    return /^(?:100%|1|1 1 .*)$/.test(value) ? 1.2 : /^[\d.]+%$|^max-width/.test(value) ? 0.5 : 0;
  if (SPACING.test(property))
    return /(?:^|[\s(])-\d/.test(value) || /^(?:left|right|top|bottom)$/.test(property)
      ? 0.4
      : /^font/.test(property)
        ? 1.3
        : 1;
  return SCHEME.test(property) ? 2.5 : undefined;
}

/** In CSS pixels: padding or a margin of no more than this is ordinary. */
const ORDINARY_SPACE = 16;

/** Without enough of them anything fits, but nobody would call such a declaration the mistake. */
function isOrdinary(box: Box, property: string, { fault, victim, scene }: Trial): boolean {
  const { subject, other, code } = fault;
  // A button that floats over the page is meant to. The page has to leave room for it.
  if (code === 'overlap' && isFloatingButton(subject)) return true;
  if (/^(?:margin|padding)/.test(property))
    return box.style
      .getPropertyValue(property)
      .split(' ')
      .map(Number.parseFloat)
      .every((pixels) => pixels >= 0 && pixels <= ORDINARY_SPACE);
  if (/^(?:top|left|translate|transform)$/.test(property) && isCentred(box)) return true;
  if (/^(?:left|right)$/.test(property) && box === subject && code !== 'overlap' && liesInParent(box))
    return true;
  // A bar is meant to be on top of the page.
  if (property === 'z-index') return subject.position === 'fixed' && !scene.opened.length;
  if (property === 'display') return ![victim, subject, subject.parent].includes(box);
  const isIcon = Math.max(widthOf(box.rect), heightOf(box.rect)) <= 48 && !box.texts.length;
  return isIcon && SIZE.test(property) && box !== other && (box.inner === box.port || REPLACED.test(box.tag));
}

/** As a dialog is, by an offset of a half and a shift back. */
const isCentred = ({ position, rect }: Box): boolean =>
  position === 'fixed' &&
  Math.abs(rect.top + rect.bottom - innerHeight) < 2 &&
  Math.abs(rect.left + rect.right - innerWidth) < 17;

export const isFloatingButton = ({ position, rect }: Box): boolean =>
  position === 'fixed' && widthOf(rect) < 200 && heightOf(rect) < 100;

export interface Suspect {
  box: Box;
  /** Null for the element's own `style`. */
  rule: MatchedRule | null;
  style: CSSStyleDeclaration;
  property: string;
  value: string;
  /** The lower, the likelier. */
  score: number;
}

/** A shorthand with `var()` of which a part is overridden can't be written back from its text. */
export const canRestore = ({ cssText }: CSSStyleDeclaration): boolean =>
  !/(?:^|; )[a-z][\w-]*: (?:!important)?;/.test(cssText);

/** Firefox takes no notice of a change to nested declarations until the selector around them is set. */
function restyle({ parentRule }: CSSStyleDeclaration): void {
  let around = parentRule;
  while (around && !('selectorText' in around)) around = around.parentRule;
  if (around && around !== parentRule) Object.assign(around, { selectorText: around.selectorText });
}

/** Changes the declarations of a rule or of a `style` attribute, and gives back the very same text. */
export const editing =
  (style: CSSStyleDeclaration, element: Element | null, edit: () => void): Change =>
  () => {
    const [{ cssText }, attribute] = [style, element?.getAttribute('style')];
    edit();
    restyle(style);
    return () => {
      style.cssText = cssText;
      restyle(style);
      if (typeof attribute === 'string' && element?.getAttribute('style') !== attribute)
        element?.setAttribute('style', attribute);
    };
  };

export const removalOf = ({ style, property, rule, box }: Suspect): Change =>
  editing(style, rule ? null : box.element, () => style.removeProperty(property));

const matched = new WeakMap<Box, MatchedRule[]>();

export const rulesOn = (box: Box, { scene }: Trial): MatchedRule[] =>
  getOrInsert(matched, box, () => evaluatorOf(scene.owner)?.inspector?.rulesOn(box.element) ?? []);

function declarationsNear(trial: Trial): Suspect[] {
  const found: Suspect[] = [];
  const seen = new Set<CSSStyleDeclaration>();
  for (const [distance, box] of suspectsOf(trial).entries()) {
    const inline = builtIn(box.element as HTMLElement, 'style');
    const isRoot = !box.parent?.parent;
    for (const rule of [
      null,
      ...rulesOn(box, trial)
        .filter(({ applies }) => applies)
        .reverse(),
    ]) {
      const style = rule?.style ?? inline;
      if (!style?.length || seen.has(style) || !canRestore(style)) continue;
      seen.add(style);
      const declarations =
        rule?.declarations() ??
        [...style.cssText.matchAll(/(?:^|; )([\w-]+): ([^;]*)/g)].map(([, property = '', value = '']) => ({
          property,
          value,
        }));
      for (const { property, value } of declarations) {
        const bare = value.replace(/\s*!\s*important$/i, '');
        const rank = rankOf(property, bare, trial.fault.code);
        const isNoRoom =
          HARMLESS.test(bare) &&
          !(bare === 'none' && /^(?:flex|max-|animation)/.test(property)) &&
          !(bare === '0' && /^(?:flex-shrink|opacity|left|right)$/.test(property));
        if (
          rank === undefined ||
          isNoRoom ||
          isOrdinary(box, property, trial) ||
          (isRoot && /^(?:font|line-height)/.test(property))
        )
          continue;
        found.push({ box, rule, style, property, value, score: rank + distance / 100 });
      }
    }
  }
  return found.sort((a, b) => a.score - b.score).slice(0, MAX_TRIALS);
}

/** Twice the movement counts about as much as a fifth of the step from a size to a margin. */
export const costOfMovement = (movement: number): number => Math.log2(1 + movement) / 5;

/** Those without which the finding is gone, the likeliest first. */
export function causesOf(trial: Trial): Suspect[] {
  const causes: Suspect[] = [];
  for (const suspect of declarationsNear(trial)) {
    if (causes.some(({ score }) => score <= suspect.score)) break;
    const { result, movement } = trial.run(removalOf(suspect));
    if (result === 'ends' || result === 'lessens')
      causes.push({ ...suspect, score: suspect.score + costOfMovement(movement) });
  }
  return causes.sort((a, b) => a.score - b.score);
}
