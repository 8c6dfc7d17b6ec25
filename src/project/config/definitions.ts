// Definitions that are written as an object, in a config or a JSON file: `{ customMedia: { '--wide': '(width > 40em)' } }`.

import { isCustomName } from '../../query/ast.ts';
import { START } from '../../query/lines.ts';
import type { SourceDefinition } from '../../source/source.ts';
import { definitionFrom } from '../../source/source.ts';
import type { ConfigValue } from './values.ts';
import { ConfigObject, isKnown } from './values.ts';

export interface ObjectDefinitions {
  definitions: SourceDefinition[];
  /** There may be more, whose names can't be known. */
  isPartial: boolean;
}

/** `url` is the file for a key that has no place of its own. With `addsDashes`, a key such as `wide` is `--wide`. */
export function definitionsInObject(value: ConfigValue, url: string, addsDashes = false): ObjectDefinitions {
  if (!(value instanceof ConfigObject)) return { definitions: [], isPartial: !isKnown(value) };
  const inner = value.get('customMedia') ?? value.get('custom-media');
  if (inner) return definitionsInObject(inner, url, addsDashes);
  const definitions = [...value].flatMap(([key, query]) => {
    const name = addsDashes ? key.replace(/^-{0,2}/, '--') : key;
    const text = typeof query === 'string' || typeof query === 'boolean' ? `${query}` : null;
    return (
      (isCustomName(name) && definitionFrom(name, text, value.locations.get(key) ?? { url, ...START })) || []
    );
  });
  return { definitions, isPartial: value.spreads.length > 0 };
}
