// Definitions that are written as an object, in a config or a JSON file: `{ customMedia: { '--wide': '(width > 40em)' } }`.

import { isCustomName } from '../../query/ast.ts';
import { START } from '../../query/lines.ts';
import type { Location } from '../../report/report.ts';
import type { DefinitionFact } from '../../resolve/definition-fact.ts';
import { definitionFrom } from '../../source/source.ts';
import type { ConfigValue } from './values.ts';
import { Choice, ConfigObject, choicesOf, isKnown } from './values.ts';

/**
 * `url` is the file for a key that has no place of its own. With `addsDashes`, a key such as `wide` is `--wide`.
 * `isPartial` says that there may be more, whose names can't be known.
 */
export function definitionsInObject(
  value: ConfigValue,
  url: string,
  addsDashes = false,
): { definitions: DefinitionFact<Location>[]; isPartial: boolean } {
  if (value instanceof Choice) {
    const all = value.values.map((each) => definitionsInObject(each, url, addsDashes));
    return {
      definitions: all.flatMap(({ definitions }) => definitions),
      isPartial: all.some(({ isPartial }) => isPartial),
    };
  }
  if (!(value instanceof ConfigObject)) return { definitions: [], isPartial: !isKnown(value) };
  const inner = value.get('customMedia') ?? value.get('custom-media');
  if (inner) {
    const found = definitionsInObject(inner, url, addsDashes);
    return { ...found, isPartial: found.isPartial || value.spreads.size > 0 };
  }
  const definitions = [...value].flatMap(([key, queries]) => {
    const [query, other] = choicesOf(queries).filter((each) => each !== undefined);
    const name = addsDashes ? key.replace(/^-{0,2}/, '--') : key;
    const text =
      other === undefined && (typeof query === 'string' || typeof query === 'boolean') ? `${query}` : null;
    return (
      (isCustomName(name) && definitionFrom(name, text, value.locations.get(key) ?? { url, ...START })) || []
    );
  });
  return { definitions, isPartial: value.spreads.size > 0 };
}
