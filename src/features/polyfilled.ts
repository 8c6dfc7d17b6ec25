// The rows for the features that browsers lack, which the evaluator answers for even without emulation.
// They stand apart from the rest of the table because they are all that the runtime script has to carry.
import type { DiscreteFeature } from './row.ts';

export const POLYFILLED = {
  'light-level': {
    type: 'discrete',
    label: 'Light level',
    values: ['dim', 'normal', 'washed'],
    ordinary: 'normal',
  },
  'inverted-colors': {
    type: 'discrete',
    label: 'Inverted colours',
    values: ['none', 'inverted'],
    ordinary: 'none',
    falsy: 'none',
  },
} as const satisfies Record<string, DiscreteFeature>;

export type PolyfilledName = keyof typeof POLYFILLED;

export const POLYFILLED_NAMES = Object.keys(POLYFILLED) as PolyfilledName[];

export const isPolyfilledName = (name: string): name is PolyfilledName => Object.hasOwn(POLYFILLED, name);
