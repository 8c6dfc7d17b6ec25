// A page's rules and names as sets of states, whatever is emulated at the moment.

import { getOrInsert } from '../../collections/maps.ts';
import { impliedValue } from '../../features/requests.ts';
import { type FeatureName, featureOf, isEmulableName } from '../../features/table.ts';
import type { MediaFeature } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import type { Emulation } from '../../report/handle.ts';
import type { Value } from '../../report/report.ts';
import { dimensionsOf, type StateSet } from '../../states/sets.ts';
import type { Size } from '../../states/sizes.ts';
import { type Measurements, StateSpace } from '../../states/space.ts';
import { rounded } from '../../states/terms.ts';
import type { Analysis } from '../analysis.ts';
import { type Entry, isBuilt, type Names } from '../entries.ts';
import { chainOf, type Occurrence, type Scope } from '../facts.ts';
import { CustomNameSets, type MayVary } from '../name-sets.ts';

/** A size, and the ways in which a visitor differs from an ordinary one. */
export interface Visitor {
  size: Size;
  changes: Emulation;
}

export interface NameSet {
  name: string;
  set: StateSet;
  dimensions: Set<string>;
  isUsed: boolean;
}

const holdsScriptValue = (entry: Entry | undefined): boolean =>
  entry?.definition.origin === 'script' && !entry.list;

/** A script may set a value later. Only the form of a term can tell such a name from a misspelt one. */
const isScriptValue: MayVary = (entry, { context, scriptOnly }) =>
  holdsScriptValue(entry) || (!entry?.list && (scriptOnly || context !== 'boolean'));

const termOf = (name: string): MediaFeature => ({
  kind: 'feature',
  text: `(${name})`,
  name,
  scriptOnly: false,
  context: 'boolean',
  comparisons: [],
});

export class PageSets {
  /** Each once. A rule that is too complex is left out, and the report has a `limit` for it. */
  readonly rules: StateSet[];
  readonly names: NameSet[];
  readonly nameSets: CustomNameSets;
  /** The features that the page tests, apart from the size of the viewport. */
  readonly features: string[];
  readonly #space: StateSpace;

  constructor(analysis: Analysis, browser: Measurements, implied: string[]) {
    const tested = new Set<string>();
    const note = (name: FeatureName): boolean => {
      const feature = featureOf(name);
      const others = feature?.type === 'range' ? (feature.of ?? []) : [feature?.primary ?? name];
      // `all` is a media type too, and tests nothing.
      if (name !== 'media') for (const each of [name, ...others]) tested.add(each);
      return true;
    };
    this.#space = new StateSpace(browser, note);
    this.nameSets = new CustomNameSets(this.#space, isScriptValue);
    this.names = this.#namesOf(analysis);
    this.rules = [
      ...this.#rulesOf(analysis),
      ...implied.map((query) => this.#space.matching(parseQueryList(query).root) ?? false),
    ];
    if ([...this.rules, ...this.names.map(({ set }) => set)].some((set) => dimensionsOf(set).has('media')))
      tested.add('media');
    this.features = [...tested].filter((name) => isEmulableName(name) && !featureOf(name)?.ofViewport).sort();
  }

  /** The value of a feature or a script's name for a visitor. Null for a name that is as it is defined. */
  valueFor({ size, changes }: Visitor, name: string): Value | null {
    const given = changes[name] ?? impliedValue(name, changes);
    if (given !== undefined) return given;
    // The window fills the screen.
    const side = name.replace(/^device-/, '');
    if (side === 'width' || side === 'height') return size[side];
    const feature = featureOf(name);
    if (feature?.type === 'range' && feature.of) {
      const [width, height] = feature.of.map((each) => Number(this.valueFor({ size, changes }, each)));
      return rounded((width as number) / (height as number));
    }
    const entry = this.nameSets.entries.get(name);
    return (
      feature?.ordinary ?? (entry && holdsScriptValue(entry) ? JSON.parse(entry.definition.query) : null)
    );
  }

  /** A visitor as `holdsIn` takes one. */
  stateOf(visitor: Visitor): (dimension: string) => number {
    const known = new Map<string, number>();
    const numberOf = (dimension: string): number => {
      const name = dimension.replace(/ number$/, '');
      const [feature, value] = [featureOf(name), this.valueFor(visitor, name)];
      if (!feature) return this.nameSets.encode(name, value)[name === dimension ? 0 : 1];
      return feature.type === 'range' ? Number(value) : feature.values.indexOf(value as string);
    };
    return (dimension) => {
      if (!known.has(dimension)) known.set(dimension, numberOf(dimension));
      return known.get(dimension) as number;
    };
  }

  #namesOf(analysis: Analysis): NameSet[] {
    const all = new Map<string, NameSet>();
    for (const entry of analysis.entries) {
      const { name, origin, status, uses } = entry.definition;
      const isInForce = isBuilt(entry) ? status === 'active' : entry.names.own.get(name) === entry;
      if (!isInForce || origin === 'emulation' || all.has(name)) continue;
      const set = this.#space.bounded(() => this.nameSets.in(entry.names)(termOf(name), true)) ?? false;
      all.set(name, { name, set, dimensions: dimensionsOf(set), isUsed: uses.length > 0 });
    }
    return [...all.values()];
  }

  #rulesOf(analysis: Analysis): StateSet[] {
    const space = this.#space;
    const known = new Map<Scope, Map<object, StateSet | null>>();
    const setOf = ({ list }: Occurrence, names: Names): StateSet =>
      space.setOf(list.root, true, this.nameSets.in(names));
    const rules = new Set<StateSet | null>();
    for (const occurrence of analysis.facts.occurrences) {
      const { list, scope, parent, dropped } = occurrence;
      if (dropped) continue;
      const build = (): StateSet | null =>
        space.bounded(() =>
          space.sets.join(
            'and',
            chainOf(occurrence).map((each) => setOf(each, analysis.namesOf(each.scope))),
          ),
        );
      // Equal queries share their list.
      rules.add(
        parent
          ? build()
          : getOrInsert(
              getOrInsert(known, scope, () => new Map()),
              list,
              build,
            ),
      );
    }
    return [...rules].filter((set): set is StateSet => !!set);
  }
}
