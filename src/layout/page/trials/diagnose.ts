// What the trials on one finding come to.

import { groupBy } from '../../../collections/maps.ts';
import type { Cause } from '../../../report/report.ts';
import type { MatchedRule } from '../../../report/styles.ts';
import { contains } from '../../../states/interval.ts';
import type { Diagnosis, RuleAtBoundary } from '../../sample.ts';
import { boxesUpTo, isOutOfFlow } from '../boxes.ts';
import { authoredSelector, isUtility, nameOf } from '../names.ts';
import { heightOf } from '../rects.ts';
import { adopt, rootOf } from '../tree.ts';
import { canRestore, causesOf, editing, removalOf, rulesOn, type Suspect } from './cause.ts';
import { curesFor } from './cures.ts';
import { type Change, suspectsOf, type Trial } from './trial.ts';

async function causeOf({ box, rule, property, value }: Suspect): Promise<Cause> {
  const className = /^\.((?:\\.|[\w-])+)$/.exec(rule?.selector ?? '')?.[1]?.replaceAll('\\', '');
  const query = rule?.query()?.text;
  return {
    property,
    value,
    selector: rule ? authoredSelector(rule.selector) : `${nameOf(box.element).label}[style]`,
    location: (await rule?.locate(property)) ?? null,
    ...(query && { query }),
    ...(className && isUtility(className) && { className, element: nameOf(box.element).selector }),
  };
}

export async function diagnose(trial: Trial): Promise<Diagnosis> {
  let found: { cause: Suspect | undefined } & Omit<Diagnosis, 'cause'>;
  try {
    const causes = causesOf(trial);
    const { onlyCause } = trial.options;
    const cures = onlyCause ? { cures: [], firstSteps: [] } : curesFor(trial, causes);
    // The mistake is a declaration that is missing, as for a dialog with no way to scroll, and not the height of one of its rows.
    const lacksDeclaration = cures.cures[0]?.isSelfLimiting;
    const cause = causes.find(
      ({ box, property }) =>
        !lacksDeclaration ||
        (/height|size/.test(property) &&
          heightOf(box.rect) > innerHeight / 2 &&
          boxesUpTo(box).some(isOutOfFlow)),
    );
    found = {
      cause,
      // Without a box's `overflow` or `position` much else is gone too, which has causes of its own.
      ends:
        cause && !onlyCause && !/^(?:overflow|position)/.test(cause.property) && trial.keys.length > 1
          ? trial.endedBy(removalOf(cause))
          : [],
      ...cures,
    };
  } finally {
    trial.end();
  }
  return { ...found, cause: found.cause ? await causeOf(found.cause) : null };
}

/** Makes rules count as they do on the other side of their boundary. */
const reversalOf =
  (rules: { rule: MatchedRule; element: Element }[]): Change =>
  () => {
    const undos = rules.map(({ rule: { style, applies, selector }, element }) =>
      applies
        ? editing(style, null, () => Object.assign(style, { cssText: '' }))()
        : adopt(rootOf(element), `${selector} { ${style.cssText} }`),
    );
    return () => {
      for (const undo of undos.reverse()) undo();
    };
  };

/** The query whose rules start the finding at a boundary: with them as on its other side, the finding is gone. */
export function ruleAt(trial: Trial, boundary: number): RuleAtBoundary | null {
  try {
    const seen = new Set<CSSStyleDeclaration>();
    const changing = suspectsOf(trial).flatMap((box) =>
      rulesOn(box, trial).flatMap((rule) => {
        const { text, location, widths } = (!seen.has(rule.style) && rule.query()) || {};
        seen.add(rule.style);
        const [below, above] = [boundary - 1, boundary].map(
          (width) => !!widths?.some((each) => contains(each, width)),
        );
        return text && location && below !== above && canRestore(rule.style)
          ? { rule, element: box.element, found: { query: text, location, holdsAbove: !!above } }
          : [];
      }),
    );
    const ends = (some: typeof changing): boolean => trial.run(reversalOf(some)).result !== 'stays';
    const group = [...groupBy(changing, ({ found }) => found.query).values()].find(ends);
    return (
      (group && (group.length > 1 ? (group.find((each) => ends([each])) ?? group[0]) : group[0]))?.found ??
      null
    );
  } finally {
    trial.end();
  }
}
