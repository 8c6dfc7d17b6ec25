// The shapes of what the measuring script answers. It runs in the page's world, so nothing of it is trusted.
import * as v from 'valibot';
import { LAYOUT_CODES, type LayoutAnswer, type LayoutHandle } from '../../src/layout/sample.ts';
import type { Boundary } from '../../src/report/report.ts';
import type { StylesInUse } from '../../src/report/styles.ts';
import { few, list, location, number, text } from '../connection/schema.ts';

const flag = v.optional(v.boolean());
const named = v.object({ selector: text, label: text });
const rect = v.object({ left: number, top: number, right: number, bottom: number });
const code = v.picklist(LAYOUT_CODES);
const links = list(v.object({ url: text, isAction: v.boolean(), isInNavigation: v.boolean() }));

const finding = v.object({
  code,
  key: text,
  place: few(text),
  elements: few(named),
  parts: number,
  text,
  amount: number,
  count: number,
  detail: v.optional(text),
  needs: list(list(number)),
  isTransparent: flag,
});

const opener = v.object({
  selector: text,
  label: text,
  how: v.picklist(['click', 'details', 'checkbox', 'hover']),
  key: text,
  signature: text,
  isGuess: flag,
  isInNavigation: v.boolean(),
  css: v.optional(text),
});

const cause = v.object({
  property: text,
  value: text,
  selector: text,
  location,
  query: v.optional(text),
  className: v.optional(text),
  element: v.optional(text),
});

const cures = few(v.object({ css: text, host: v.optional(named), isSelfLimiting: flag, isLastResort: flag }));

/** JSON has `null` where a method returns nothing. */
export type LayoutAnswers = {
  [Method in keyof LayoutHandle]: undefined extends LayoutAnswer<Method> ? null : LayoutAnswer<Method>;
};

const nothing = v.null();

export const LAYOUT_ANSWERS: {
  [Method in keyof LayoutAnswers]: v.GenericSchema<unknown, LayoutAnswers[Method]>;
} = {
  watchFromStart: nothing,
  status: v.object({
    origin: text,
    error: text,
    isLoaded: v.boolean(),
    content: number,
    rules: number,
    loadedAt: number,
    changedAt: number,
    now: number,
    timers: v.nullable(list(v.tuple([number, number]))),
    look: v.picklist(['blank', 'loading', 'waiting', 'filled']),
    hasScripts: v.boolean(),
    workers: list(text),
  }),
  describe: v.object({
    url: text,
    loadedFrom: text,
    httpStatus: number,
    errorHeading: text,
    signIn: v.nullable(v.picklist(['form', 'field'])),
    dialog: v.nullable(named),
  }),
  bringToRest: list(text),
  hide: nothing,
  links,
  traits: v.object({
    scripts: v.picklist(['none', 'ignore-size', 'listens', 'measures']),
    followsSize: v.boolean(),
    viewport: v.nullable(v.union([number, v.literal('device')])),
    theme: v.nullable(v.object({ name: text, value: text, isOnBody: flag })),
    sheets: text,
  }),
  isStale: v.boolean(),
  hasTheme: v.boolean(),
  setTheme: nothing,
  measure: v.object({
    findings: list(finding),
    sound: list(number),
    slight: list(v.object({ code, place: few(text) })),
    undecided: few(text),
    unseen: list(text),
    isCutShort: v.boolean(),
    extents: v.optional(list(v.tuple([number, number]))),
    survey: v.optional(
      v.object({
        openers: list(opener),
        links: list(text),
        navigation: list(v.tuple([text, text])),
        hidesNavigation: v.boolean(),
      }),
    ),
    isClosed: flag,
    isPlacedByScript: flag,
    timersDueIn: v.pipe(number, v.maxValue(5000)),
  }),
  stop: few(text),
  overflow: v.nullable(v.object({ pixels: number, element: named, isOfPage: v.boolean(), rect })),
  nameExtents: v.object({ elements: few(named), place: few(text) }),
  press: v.boolean(),
  noteOpened: v.nullable(v.object({ links, dependsOnHeight: v.boolean() })),
  close: v.boolean(),
  allowLeaving: nothing,
  diagnose: v.nullable(
    v.object({
      cause: v.nullable(cause),
      ends: list(text),
      cures,
      firstSteps: cures,
    }),
  ),
  ruleAt: v.nullable(v.object({ query: text, location: v.nonNullable(location), holdsAbove: v.boolean() })),
  applyCures: nothing,
  reveal: few(rect),
  outline: nothing,
};

const sides = list(v.object({ text, isName: v.boolean(), location }));

export const BoundariesSchema: v.GenericSchema<Boundary[]> = list(
  v.object({ width: number, above: sides, below: sides }),
);

export const StylesInUseSchema: v.GenericSchema<StylesInUse> = v.object({
  boundaries: list(number),
  queries: list(v.object({ text, changes: v.picklist(['layout', 'colour', 'animation']) })),
  toggles: v.object({ hover: few(v.object({ subject: text, shows: text, css: text })), checked: few(text) }),
  themes: few(v.object({ name: text, value: text, isOnBody: v.boolean(), isOfRoot: v.boolean() })),
});
