// The shapes of what the measuring script answers. It runs in the page's world, so nothing of it is trusted.
import * as v from 'valibot';
import { LAYOUT_CODES, type LayoutHandle } from '../../src/layout/sample.ts';
import type { Boundary } from '../../src/report/report.ts';
import { few, list, location, number, text } from '../connection/schema.ts';

const named = v.object({ selector: text, label: text });

const finding = v.object({
  code: v.picklist(LAYOUT_CODES),
  key: text,
  elements: few(named),
  text,
  amount: number,
  detail: v.optional(text),
  needs: list(list(number)),
  isTransparent: v.optional(v.boolean()),
});

export type LayoutAnswers = { [Method in keyof LayoutHandle]: Awaited<ReturnType<LayoutHandle[Method]>> };

const nothing = v.pipe(
  v.null(),
  v.transform(() => undefined),
);

export const LAYOUT_ANSWERS: {
  [Method in keyof LayoutAnswers]: v.GenericSchema<unknown, LayoutAnswers[Method]>;
} = {
  measure: v.object({
    findings: list(finding),
    sound: list(number),
    extents: v.optional(list(v.tuple([number, number, number, number, v.boolean()]))),
    unseen: list(text),
    hasScripts: v.boolean(),
  }),
  overflow: v.nullable(v.object({ pixels: number, element: named })),
  nameExtents: list(named),
  ruleAt: v.nullable(v.object({ query: text, location: v.nonNullable(location), holdsAbove: v.boolean() })),
  reveal: few(v.object({ left: number, top: number, right: number, bottom: number })),
  outline: nothing,
  start: nothing,
  stop: nothing,
};

const sides = list(v.object({ text, isName: v.boolean(), location }));

export const BoundariesSchema: v.GenericSchema<Boundary[]> = list(
  v.object({ width: number, above: sides, below: sides }),
);
