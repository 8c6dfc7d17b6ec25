import type { Emulation, Settings } from '../report/handle.ts';
import type { Value } from '../report/report.ts';

export const DEFAULT_SETTINGS: Settings = { emulation: {}, invertPixels: false, enabled: true };

export const isValue = (value: unknown): value is Value =>
  typeof value === 'boolean' || typeof value === 'string' || Number.isFinite(value);

export const isForced = (emulation: Emulation | undefined, name: string): boolean =>
  typeof emulation?.[name] === 'boolean';

/** Forcing a name can move compiled rules, and that takes the inspector. */
export const isForcing = (emulation: Emulation): boolean =>
  Object.values(emulation).some((value) => typeof value === 'boolean');
