// Checks what a user asks to have emulated.

import type { Emulation } from '../report/handle.ts';
import { suggest } from '../report/nearest.ts';
import type { Value } from '../report/report.ts';
import { isValue } from './emulation.ts';
import { EMULABLE_NAMES, featureOf } from './table.ts';

const MAX_NUMBER = 100_000;

const NUMBERS = {
  px: `a number of CSS pixels from 0 to ${MAX_NUMBER}, such as 375`,
  dppx: 'a number of device pixels for each CSS pixel, above 0, such as 2',
  integer: `a whole number from 0 to ${MAX_NUMBER}`,
};

/** Why `name` can't be emulated as `value`, with the valid choices, or null if it can. Null clears a value. */
export function emulationError(name: string, value: unknown): string | null {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  const feature = featureOf(name);
  if (feature && feature.type !== 'range') {
    if (value === null || feature.values.includes(value as string)) return null;
    return `${name} can't be ${shown}. Choose one of: ${feature.values.join(', ')}.`;
  }
  if (feature) {
    const { unit, of = [] } = feature;
    if (unit === 'ratio') return `Can't emulate "${name}" by itself. It follows from ${of.join(' and ')}.`;
    const isInRange = typeof value === 'number' && value >= 0 && value <= MAX_NUMBER;
    const fitsUnit = unit === 'integer' ? Number.isInteger(value) : unit === 'px' || value !== 0;
    return value === null || (isInRange && fitsUnit)
      ? null
      : `${name} can't be ${shown}. Give ${NUMBERS[unit]}.`;
  }
  if (!name.startsWith('--')) {
    return `Can't emulate ${JSON.stringify(name)}.${suggest(name, EMULABLE_NAMES)} Choose ${EMULABLE_NAMES.join(', ')}, or a custom name that starts with "--".`;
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

/** The value that emulating other features gives this one, while it isn't emulated itself. */
export function impliedValue(name: string, emulation: Emulation): Value | undefined {
  const feature = featureOf(name);
  if (feature?.type === 'range') return emulation[feature.excludedBy ?? ''] ? 0 : undefined;
  return emulation[feature?.primary ?? ''];
}
