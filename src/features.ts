/** A discrete media feature that browsers lack and that can be emulated. One more is one more row. */
export interface EmulableFeature {
  label: string;
  values: readonly string[];
  /** The value where nothing is emulated, sensed or known to the browser. */
  fallback: string;
  /** The value for which `(feature)` alone is false, if there is one. */
  falsy?: string;
}

export const FEATURES = {
  'light-level': { label: 'Light level', values: ['dim', 'normal', 'washed'], fallback: 'normal' },
  'inverted-colors': {
    label: 'Inverted colours',
    values: ['none', 'inverted'],
    fallback: 'none',
    falsy: 'none',
  },
} as const satisfies Record<string, EmulableFeature>;

export type FeatureName = keyof typeof FEATURES;

export const FEATURE_NAMES = Object.keys(FEATURES) as FeatureName[];

export const isFeatureName = (name: string): name is FeatureName => Object.hasOwn(FEATURES, name);
