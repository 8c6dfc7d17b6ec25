// Every media feature, and the media type. The evaluator, the analysis, `attach`, the command and the panel all follow
// from this table, so a new feature is one more row, and its name in the report's `Environment`.

import type { Environment } from '../report/report.ts';
import { POLYFILLED } from './polyfilled.ts';
import type { DiscreteFeature, Feature, RangeFeature } from './row.ts';

/** The first value is the ordinary one, unless `more` names another. */
function discrete(
  label: string,
  values: (string | number)[],
  more: Partial<DiscreteFeature> = {},
): DiscreteFeature {
  const falsy = values.find((value) => value === 'none' || value === 'no-preference' || value === 0);
  return { type: 'discrete', label, values, ordinary: values[0] as string, falsy, ...more };
}

function range(
  label: string,
  unit: RangeFeature['unit'],
  ordinary: number,
  more: Partial<RangeFeature> = {},
): RangeFeature {
  return { type: 'range', label, unit, ordinary, ...more };
}

const HOVER = ['none', 'hover'];
const POINTER = ['none', 'coarse', 'fine'];
const REDUCE = ['no-preference', 'reduce'];
const GAMUT = ['srgb', 'p3', 'rec2020'];

export const FEATURES = {
  ...POLYFILLED,
  hover: discrete('Hover', HOVER, { ordinary: 'hover' }),
  'any-hover': discrete('Any hover', HOVER, { ordinary: 'hover', primary: 'hover' }),
  pointer: discrete('Pointer', POINTER, { ordinary: 'fine' }),
  'any-pointer': discrete('Any pointer', POINTER, { ordinary: 'fine', primary: 'pointer' }),
  'prefers-color-scheme': discrete('Colour scheme', ['light', 'dark']),
  'prefers-contrast': discrete('Contrast', ['no-preference', 'less', 'more', 'custom']),
  'prefers-reduced-motion': discrete('Motion', REDUCE),
  'prefers-reduced-transparency': discrete('Transparency', REDUCE),
  'prefers-reduced-data': discrete('Data', REDUCE),
  'forced-colors': discrete('Forced colours', ['none', 'active']),
  'color-gamut': discrete('Colour gamut', GAMUT, { cumulative: true }),
  'dynamic-range': discrete('Dynamic range', ['standard', 'high'], { cumulative: true }),
  'display-mode': discrete('Display mode', [
    'browser',
    'minimal-ui',
    'standalone',
    'fullscreen',
    'picture-in-picture',
    'window-controls-overlay',
    'tabbed',
  ]),
  scripting: discrete('Scripting', ['none', 'initial-only', 'enabled'], {
    ordinary: 'enabled',
    aliases: ['script'],
  }),
  update: discrete('Update', ['none', 'slow', 'fast'], { ordinary: 'fast' }),
  width: range('Width', 'px', 1280, { ofViewport: true }),
  height: range('Height', 'px', 800, { ofViewport: true }),
  'aspect-ratio': range('Aspect ratio', 'ratio', 1.6, { of: ['width', 'height'] }),
  orientation: discrete('Orientation', ['portrait', 'landscape'], {
    ordinary: 'landscape',
    ofViewport: true,
  }),
  media: discrete('Media type', ['screen', 'print'], { type: 'media-type' }),
  resolution: range('Resolution', 'dppx', 1, {
    aliases: ['-webkit-device-pixel-ratio', '-moz-device-pixel-ratio'],
  }),
  color: range('Colour bits', 'integer', 8, { excludedBy: 'monochrome' }),
  monochrome: range('Monochrome bits', 'integer', 0),
  'color-index': range('Colour index', 'integer', 0),
  'device-posture': discrete('Posture', ['continuous', 'folded']),
  'horizontal-viewport-segments': range('Horizontal segments', 'integer', 1),
  'vertical-viewport-segments': range('Vertical segments', 'integer', 1),
  'overflow-block': discrete('Block overflow', ['none', 'scroll', 'paged'], { ordinary: 'scroll' }),
  'overflow-inline': discrete('Inline overflow', ['none', 'scroll'], { ordinary: 'scroll' }),
  scan: discrete('Scan', ['progressive', 'interlace']),
  grid: discrete('Grid', [0, 1]),
  'video-color-gamut': discrete('Video colour gamut', GAMUT, { cumulative: true }),
  'video-dynamic-range': discrete('Video dynamic range', ['standard', 'high'], { cumulative: true }),
  'environment-blending': discrete('Blending', ['opaque', 'additive', 'subtractive']),
  'nav-controls': discrete('Navigation controls', ['none', 'back'], { ordinary: 'back' }),
  shape: discrete('Shape', ['rect', 'round']),
  'device-width': range('Device width', 'px', 1280),
  'device-height': range('Device height', 'px', 800),
  'device-aspect-ratio': range('Device aspect ratio', 'ratio', 1.6, {
    of: ['device-width', 'device-height'],
  }),
} satisfies Record<keyof Environment | `${'' | 'device-'}aspect-ratio`, Feature>;

export type FeatureName = keyof typeof FEATURES;

export type EmulableName = Exclude<FeatureName, `${string}aspect-ratio`>;

const ROWS = new Map<string, Feature>(Object.entries(FEATURES));

/** The row of a feature, if there is one of that name. */
export const featureOf = (name: string): Feature | undefined => ROWS.get(name);

export const FEATURE_NAMES = [...ROWS.keys()] as FeatureName[];

export const isEmulableName = (name: string): name is EmulableName =>
  ROWS.has(name) && !('of' in FEATURES[name as FeatureName]);

export const EMULABLE_NAMES = FEATURE_NAMES.filter(isEmulableName);
