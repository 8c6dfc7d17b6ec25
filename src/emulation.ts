import { FEATURE_NAMES, FEATURES, isFeatureName } from './features.ts';
import type { Emulation, Settings, Value } from './protocol.ts';

export const DEFAULT_SETTINGS: Settings = { emulation: {}, invertPixels: false, enabled: true };

export const isValue = (value: unknown): value is Value =>
  typeof value === 'boolean' || typeof value === 'string' || Number.isFinite(value);

/** Forcing a name can move compiled rules, and that takes the inspector. */
export const isForcing = (emulation: Emulation): boolean =>
  Object.values(emulation).some((value) => typeof value === 'boolean');

/** Why `name` can't be emulated as `value`, with the valid choices, or null if it can. Null clears a value. */
export function emulationError(name: string, value: unknown): string | null {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  if (isFeatureName(name)) {
    const values: readonly unknown[] = FEATURES[name].values;
    if (value === null || values.includes(value)) return null;
    return `${name} can't be ${shown}. Choose one of: ${values.join(', ')}.`;
  }
  if (!name.startsWith('--')) {
    return `Can't emulate ${JSON.stringify(name)}. Choose ${FEATURE_NAMES.join(', ')}, or a custom name that starts with "--".`;
  }
  if (value === null || isValue(value)) return null;
  return `${name} can't be ${shown}. Give a boolean, a finite number, a string, or null to clear it.`;
}

/** Applies `changes`, or throws a TypeError and applies none. */
export function mergeEmulation(current: Emulation, changes: Record<string, Value | null>): Emulation {
  if (typeof changes !== 'object' || changes === null || Array.isArray(changes)) {
    throw new TypeError("Give the values to emulate as an object, such as { 'light-level': 'dim' }.");
  }
  const merged = { ...current };
  for (const [name, value] of Object.entries(changes)) {
    const error = emulationError(name, value);
    if (error) throw new TypeError(error);
    if (value === null) delete merged[name];
    else merged[name] = value;
  }
  return merged;
}
