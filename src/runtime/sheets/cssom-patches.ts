// The CSSOM fires no events, so the functions that change it are wrapped.
import { guard } from '../guard.ts';
import { patch, type Wrapper } from '../patch.ts';
import type { Catalog } from './catalog.ts';
import { MAY_MATTER } from './content.ts';
import type { Sheet } from './sheet.ts';
import { slotOf, write } from './slots.ts';
import type { Root } from './tree.ts';

export interface PatchContext {
  catalog: Catalog;
  /** Look at every tree's sheets again, in a microtask or at the next `flush`. */
  sheetsChanged(): void;
  /** The same for one tree, which may be new. */
  rootChanged(root: Root): void;
  /** Rules have come to the sheet, or gone from it. */
  rulesChanged(sheet: Sheet): void;
  flush(): void;
}

type RuleHolder = CSSStyleSheet | CSSGroupingRule;

const sheetAround = (holder: RuleHolder): CSSStyleSheet | null =>
  'ownerNode' in holder ? holder : holder.parentStyleSheet;

/** Runs `work` after the original has succeeded. */
const after =
  <Self, Result>(work: (self: Self, result: Result) => void): Wrapper<Self> =>
  (native, self, args) => {
    const result = Reflect.apply(native, self, args);
    guard(() => work(self, result));
    return result;
  };

export function patchCssom(context: PatchContext): void {
  patchRuleLists(context);
  patchReplace(context);
  patchMediaLists(context);

  for (const { prototype } of [StyleSheet, HTMLStyleElement, SVGStyleElement]) {
    patch<object>(
      prototype,
      'disabled',
      'set',
      after(() => context.sheetsChanged()),
    );
  }
  for (const { prototype } of [Document, ShadowRoot]) {
    const adopt = (root: Root): void => {
      context.rootChanged(root);
      context.flush();
    };
    patch<Root>(prototype, 'adoptedStyleSheets', 'set', after(adopt));
    // The array can be changed in place, and whoever does that has to get it first.
    patch<Root>(
      prototype,
      'adoptedStyleSheets',
      'get',
      after((root) => context.rootChanged(root)),
    );
  }
  const found = after((_, root: ShadowRoot | null) => root && context.rootChanged(root));
  patch<object>(Element.prototype, 'attachShadow', 'value', found);
  // How a component gets at its closed declarative root.
  patch<object>(window.ElementInternals?.prototype, 'shadowRoot', 'get', found);
}

function patchRuleLists(context: PatchContext): void {
  const inserted = (holder: RuleHolder, index: number | null, text: string): void => {
    const native = sheetAround(holder);
    if (!native) return;
    const sheet = context.catalog.sheetOf(native);
    const rule = index === null ? null : (holder.cssRules[index] ?? null);
    const isImport = rule?.type === 3;
    if (isImport) {
      for (let each: CSSStyleSheet | null = native; each; each = each.parentStyleSheet) {
        context.catalog.sheetOf(each).awaitImports();
      }
    }
    if (sheet.ruleInserted(rule, text) || isImport) context.sheetsChanged();
    sheet.slots.apply();
    context.rulesChanged(sheet);
    context.flush();
  };
  const insertRule: Wrapper<RuleHolder> = (native, holder, args) => {
    const [text] = args;
    if (typeof text === 'string' && !text.includes('@')) return Reflect.apply(native, holder, args);
    if (typeof text === 'string' && !context.catalog.environment.emulatedFeatures && !MAY_MATTER.test(text)) {
      const index = Reflect.apply(native, holder, args);
      // The sheet's text no longer tells how many media rules there are.
      const sheet = sheetAround(holder);
      if (sheet) context.catalog.sheetOf(sheet).distrustText();
      return index;
    }
    let index: number | null = null;
    try {
      index = Reflect.apply(native, holder, args);
      return index;
    } finally {
      // A browser refuses a definition, as it drops one from a sheet's text. It counts all the same.
      if (index !== null || (typeof text === 'string' && 'ownerNode' in Object(holder))) {
        guard(() => inserted(holder, index, typeof text === 'string' ? text : ''));
      }
    }
  };
  const deleteRule: Wrapper<RuleHolder> = (native, holder, args) => {
    let rule: CSSRule | undefined;
    let sheet: CSSStyleSheet | null = null;
    try {
      rule = holder.cssRules[typeof args[0] === 'object' ? -1 : Number(args[0] ?? 0)];
      sheet = sheetAround(holder);
    } catch {
      // The original is about to throw the same.
    }
    const result = Reflect.apply(native, holder, args);
    guard(() => {
      if (!rule || !sheet) return;
      const known = context.catalog.sheetOf(sheet);
      if (known.ruleDeleted(rule)) context.sheetsChanged();
      context.rulesChanged(known);
      context.flush();
    });
    return result;
  };

  for (const { prototype } of [CSSStyleSheet, CSSGroupingRule, CSSStyleRule]) {
    patch(prototype as RuleHolder, 'insertRule', 'value', insertRule);
    patch(prototype as RuleHolder, 'deleteRule', 'value', deleteRule);
  }
  patch<RuleHolder>(CSSStyleSheet.prototype, 'removeRule', 'value', deleteRule);
}

function patchReplace(context: PatchContext): void {
  const replace: Wrapper<CSSStyleSheet> = (native, self, args) => {
    // The browser gets the very text that we do, so that the page's `toString` runs once.
    const [given] = args;
    const convert = (): string => {
      args[0] = `${given}`;
      return args[0];
    };
    if (given instanceof Object) args[0] = { toString: convert };
    const replaced = <Result>(result: Result): Result => {
      guard(() => {
        const sheet = context.catalog.sheetOf(self);
        sheet.replaced(`${args[0]}`);
        context.rulesChanged(sheet);
        // One that no tree has adopted yet is looked at when that happens.
        if (!sheet.surveyed) return;
        context.sheetsChanged();
        context.flush();
      });
      return result;
    };
    const promise: Promise<unknown> | undefined = Reflect.apply(native, self, args);
    return promise ? (async () => replaced(await promise))() : replaced(promise);
  };
  patch(CSSStyleSheet.prototype, 'replaceSync', 'value', replace);
  patch(CSSStyleSheet.prototype, 'replace', 'value', replace);
}

function patchMediaLists(context: PatchContext): void {
  const edit: Wrapper<MediaList> = (native, media, args) => {
    const slot = slotOf(media);
    // `appendMedium` and `deleteMedium` are meant for the authored list.
    if (slot) guard(() => write(slot, null));
    try {
      return Reflect.apply(native, media, args);
    } finally {
      if (media instanceof MediaList) {
        guard(() => {
          slot?.owner.track(media);
          slot?.owner.apply();
          if (!slot) context.catalog.edited(media);
          // The list may be the condition of a definition.
          context.sheetsChanged();
        });
      }
    }
  };
  patch(MediaList.prototype, 'mediaText', 'set', edit);
  patch(MediaList.prototype, 'appendMedium', 'value', edit);
  patch(MediaList.prototype, 'deleteMedium', 'value', edit);
}
