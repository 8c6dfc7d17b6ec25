// All that comes from the page's world is untrusted, so it is checked before it is drawn.
import * as v from 'valibot';
import { SettingsSchema } from '../../extension/messages.ts';
import { emulationError } from '../../src/features/requests.ts';
import type { AnalysisCode } from '../../src/report/problems.ts';
import { SEVERITIES } from '../../src/report/problems.ts';
import { BUILT_ORIGINS, type ExplainedTerm, type State } from '../../src/report/report.ts';
import type { Cure, ElementReport, Excerpt, MatchedElements, Snapshot } from '../../src/report/snapshot.ts';

const MAX_ITEMS = 500_000;

/** Text is cut rather than refused: one long name must not cost the whole listing. */
export const text = v.pipe(
  v.string(),
  v.transform((value) => value.slice(0, 100_000)),
);
export const number = v.pipe(v.number(), v.finite());
export const list = <Item extends v.GenericSchema>(item: Item) =>
  v.pipe(v.array(item), v.maxLength(MAX_ITEMS));
const value = v.nullable(v.union([v.boolean(), number, text]));

const canBeEmulated = <Changes extends object>(changes: Changes): boolean =>
  Object.entries(changes).every(([name, each]) => !emulationError(name, each));

export const CureSchema: v.GenericSchema<Cure | null> = v.nullable(
  v.pipe(v.record(text, value), v.check(canBeEmulated)),
);

export const location = v.nullable(
  v.object({
    url: text,
    line: number,
    column: number,
    endLine: number,
    endColumn: number,
    sheet: v.optional(text),
  }),
);

const problem = v.object({
  code: v.picklist(Object.keys(SEVERITIES) as AnalysisCode[]),
  severity: v.picklist(['error', 'warning', 'info']),
  message: text,
  names: list(text),
  location,
  rules: v.optional(number),
  allow: v.optional(text),
});

const term: v.GenericSchema<ExplainedTerm> = v.object({
  kind: v.picklist(['and', 'or', 'not', 'name', 'feature', 'type', 'constant', 'invalid']),
  text,
  value: v.nullable(v.boolean()),
  decisive: v.boolean(),
  name: v.optional(text),
  note: v.optional(text),
  children: v.pipe(v.array(v.lazy(() => term)), v.maxLength(1000)),
});

const widths = v.nullable(
  list(
    v.object({
      from: number,
      to: v.nullable(number),
      includesFrom: v.boolean(),
      includesTo: v.boolean(),
      fromText: v.optional(text),
      toText: v.optional(text),
    }),
  ),
);

const row = v.object({
  id: text,
  name: text,
  origin: v.picklist(['css', 'script', 'emulation', ...BUILT_ORIGINS]),
  status: v.picklist(['active', 'overridden', 'inactive', 'cyclic', 'invalid']),
  query: text,
  resolved: v.nullable(text),
  emulated: v.boolean(),
  location,
  scope: v.nullable(text),
  dependencies: list(text),
  pageValue: v.optional(value),
  inferred: v.optional(v.boolean()),
  useCount: number,
  widths,
});

const use = v.object({
  query: text,
  location,
  kind: v.picklist(['rule', 'import', 'sheet', 'attribute', 'script']),
  selector: v.optional(text),
  unforceable: v.optional(text),
  inferred: v.optional(v.literal(true)),
});

const viewport = v.object({ width: number, height: number, realWidth: number, realHeight: number });

export const SnapshotSchema: v.GenericSchema<Snapshot> = v.object({
  stamp: text,
  listing: v.nullable(
    v.object({
      url: text,
      environment: v.record(text, v.nullable(v.union([number, text]))),
      rows: list(row),
      queries: list(v.object({ id: text, query: text, location, useCount: number, widths })),
      features: v.pipe(v.array(v.object({ name: text, rules: number })), v.maxLength(100)),
      problems: list(problem),
      suggestions: list(
        v.object({ name: text, values: v.pipe(v.array(v.union([number, text])), v.maxLength(100)) }),
      ),
      late: v.boolean(),
      reading: v.boolean(),
      hasSourceMaps: v.boolean(),
    }),
  ),
  values: list(value),
  queryValues: list(v.boolean()),
  viewport,
  detail: v.nullable(
    v.object({ id: text, tree: v.nullable(term), uses: v.pipe(v.array(use), v.maxLength(1000)) }),
  ),
  trial: v.nullable(
    v.object({ query: text, resolved: text, matches: v.boolean(), tree: term, problems: list(problem) }),
  ),
});

export const few = <Item extends v.GenericSchema>(item: Item) => v.pipe(v.array(item), v.maxLength(1000));

export const ElementReportSchema: v.GenericSchema<ElementReport> = v.object({
  element: text,
  blocks: few(
    v.object({
      queries: few(text),
      inferred: v.boolean(),
      value: v.nullable(v.boolean()),
      deciders: few(v.object({ text, value: v.nullable(v.boolean()), note: v.optional(text) })),
      location,
      widths,
      cure: CureSchema,
      rules: few(
        v.object({
          selectors: few(text),
          declarations: text,
          blocks: few(text),
          beaten: v.optional(v.object({ properties: few(text), selector: text, query: text, location })),
        }),
      ),
    }),
  ),
  more: number,
  unreached: number,
  viewport,
  isTop: v.boolean(),
  reading: v.boolean(),
});

export const MatchedElementsSchema: v.GenericSchema<MatchedElements> = v.object({
  elements: few(v.object({ key: number, name: text, isRendered: v.boolean() })),
  more: number,
  unreached: number,
});

const side = v.pipe(number, v.minValue(1), v.maxValue(100_000));

export const StatesSchema: v.GenericSchema<State[]> = v.pipe(
  v.array(
    v.object({
      label: v.pipe(v.string(), v.maxLength(200)),
      kind: v.picklist(['layout', 'variant']),
      viewport: v.object({ width: side, height: side }),
      emulation: v.pipe(SettingsSchema.entries.emulation, v.check(canBeEmulated)),
      names: list(text),
    }),
  ),
  v.minLength(1),
  v.maxLength(20_000),
);

export const ExcerptSchema: v.GenericSchema<Excerpt> = v.object({
  firstLine: number,
  firstColumn: number,
  lines: v.pipe(v.array(text), v.maxLength(100)),
});

/** Null if the text is not JSON of that shape. */
export function read<Shape>(schema: v.GenericSchema<unknown, Shape>, json: string): Shape | null {
  try {
    return v.parse(schema, JSON.parse(json), { abortEarly: true });
  } catch {
    return null;
  }
}
