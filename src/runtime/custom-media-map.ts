import { isValue } from '../features/emulation.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Value } from '../report/report.ts';
import type { Override } from '../resolve/resolver.ts';
import { guard } from './guard.ts';
import { addEventListener, queryListMedia, removeEventListener } from './natives.ts';

type ScriptValue = Value | MediaQueryList;

/** Holds for a list of any frame, and for no imitation. */
function isQueryList(value: unknown): value is MediaQueryList {
  try {
    return typeof queryListMedia.get(value as MediaQueryList) === 'string';
  } catch {
    return false;
  }
}

/** Makes `CSS.customMedia`. It keeps `overrides` in step with itself, and calls `changed` before it returns. */
export function createCustomMediaMap(
  overrides: Map<string, Override>,
  changed: (names: string[]) => void,
): Map<string, ScriptValue> {
  const subscriptions = new Map<string, () => void>();

  const store = (name: string, value: ScriptValue | undefined): void => {
    subscriptions.get(name)?.();
    subscriptions.delete(name);
    if (value === undefined) overrides.delete(name);
    else if (typeof value !== 'object') overrides.set(name, value);
    else if (value instanceof MediaQueryList) overrides.set(name, parseQueryList(value.media));
    else {
      // A list of another frame speaks of that frame's viewport and names, so only its result carries over.
      const foreign: MediaQueryList = value;
      const update = (): void => {
        overrides.set(name, foreign.matches);
        guard(() => changed([name]));
      };
      overrides.set(name, foreign.matches);
      addEventListener.call(foreign, 'change', update);
      subscriptions.set(name, () => removeEventListener.call(foreign, 'change', update));
    }
  };
  const update = (names: string[], value?: ScriptValue): void => {
    guard(() => {
      for (const name of names) store(name, value);
      changed(names);
    });
  };

  class CustomMediaMap extends Map<string, ScriptValue> {
    override set(name: string, value: ScriptValue): this {
      if (typeof name !== 'string' || !name.startsWith('--')) {
        throw new TypeError(
          `CSS.customMedia: a name must be a string that starts with "--", not ${typeof name === 'string' ? name : typeof name}.`,
        );
      }
      if (!isValue(value) && !isQueryList(value)) {
        const given = typeof value === 'number' || value === null ? value : typeof value;
        throw new TypeError(
          `CSS.customMedia: ${name} must be a boolean, a finite number, a string or a MediaQueryList, not ${given}.`,
        );
      }
      if (this.get(name) === value) return this;
      super.set(name, value);
      update([name], value);
      return this;
    }

    override delete(name: string): boolean {
      const had = super.delete(name);
      if (had) update([name]);
      return had;
    }

    override clear(): void {
      const names = [...this.keys()];
      super.clear();
      update(names);
    }

    // The built-in versions of these two would write to the map without calling `set`.
    getOrInsert(name: string, value: ScriptValue): ScriptValue | undefined {
      return this.getOrInsertComputed(name, () => value);
    }

    getOrInsertComputed(name: string, compute: (name: string) => ScriptValue): ScriptValue | undefined {
      return (this.has(name) ? this : this.set(name, compute(name))).get(name);
    }
  }
  return new CustomMediaMap();
}
