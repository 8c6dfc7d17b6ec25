import { LIMITS } from '../../report/limits.ts';
import type { SheetText } from '../../report/sheet-result.ts';
import { MAY_BE_OURS } from '../../resolve/compile.ts';
import type { PageEnvironment } from '../environment.ts';
import { Sheet, type SheetContext } from './sheet.ts';
import { authoredText, restoreIfCopied } from './slots.ts';
import { importRulesIn } from './walk.ts';

/** What one pass over a `<link>` or `<style>` and its imports has found. */
export interface Survey {
  sheets: Sheet[];
  /** The browser is still loading an import. */
  loading: boolean;
  /** A sheet whose imports go past a limit. */
  overflow: Sheet | null;
}

/** Knows each of the browser's sheets, and follows their imports. */
export class Catalog {
  /** Alternative sheets that a script has switched on. */
  readonly #enabledAlternatives = new WeakSet<Node>();
  /** How often the page has given one of our queries to a media list that we don't know. No list tells its sheet. */
  #untrackedEdits = 0;
  readonly #sheets = new WeakMap<CSSStyleSheet, Sheet>();
  /** Text that is known before the sheet is: a copy's, or that of a link that is only being moved. */
  readonly #knownTexts = new WeakMap<object, { href: string; source: SheetText }>();
  readonly environment: PageEnvironment;
  readonly #context: SheetContext;

  constructor(context: SheetContext) {
    this.environment = context.environment;
    this.#context = context;
  }

  get hasUntrackedEdits(): boolean {
    return this.#untrackedEdits > 0;
  }

  /** The page has written to a media list that no sheet tracks. */
  edited(media: MediaList): void {
    const text = restoreIfCopied(media);
    if (MAY_BE_OURS.test(text) || this.environment.convert(text) !== null) this.#untrackedEdits++;
  }

  enableAlternative(link: Element): void {
    this.#enabledAlternatives.add(link);
  }

  sheetOf(native: CSSStyleSheet): Sheet {
    let sheet = this.#sheets.get(native);
    if (!sheet) {
      sheet = new Sheet(native, native.href, this.#context);
      this.#sheets.set(native, sheet);
      const known = this.#knownTexts.get(native.ownerNode ?? native.ownerRule ?? native);
      if (known?.href === native.href) sheet.accept(known.source);
    }
    return sheet;
  }

  /** The sheet that `owner` gets from `href` has this text. */
  expect(owner: object, href: string, source: SheetText): void {
    this.#knownTexts.set(owner, { href, source });
  }

  /** Brings a top-level sheet and all that it imports up to date. */
  survey(sheet: Sheet, late: boolean): Survey {
    const native = sheet.native as CSSStyleSheet;
    const owner = native.ownerNode as Element | null;
    const isAlternative = /\balternate\b/i.test((owner as HTMLLinkElement | null)?.rel ?? '');
    // Chromium doesn't mark an alternative sheet as disabled.
    const disabled = native.disabled || (isAlternative && !this.#enabledAlternatives.has(owner as Element));
    sheet.slots.check(native.media);
    sheet.place(authoredText(native.media), disabled, null);

    const survey: Survey = { sheets: [], loading: false, overflow: null };
    const visit = (each: Sheet, chain: Sheet[]): void => {
      survey.sheets.push(each);
      if (late) each.distrustText();
      const rules = each.look();
      const awaitsImports = sheet.awaitsImports;
      if (rules === 'loading') survey.loading ||= awaitsImports;
      // Until the browser has a linked sheet, fetching it would be a second download.
      if (rules === 'loading' && each.url) return;
      each.read(chain.at(-1)?.content?.source.encoding ?? document.characterSet);
      if (rules === 'loading') return;

      const inner = [...chain, each];
      const closesLoop = (url: string): boolean =>
        inner.some((above) => above.url === url || above.content?.source.url === url);
      if (rules !== 'opaque') each.walk(rules, this.#untrackedEdits);
      const found =
        rules === 'opaque'
          ? this.#importByText(each, closesLoop)
          : this.#importByRules(each, rules, closesLoop);
      survey.loading ||= awaitsImports && found.includes(null);
      // An import is decoded like the sheet that holds it, so that one has to be read first.
      const imports = (each.reading ? [] : found).filter((child): child is Sheet => {
        if (!child) return false;
        const fits = inner.length < LIMITS.importDepth && survey.sheets.length <= LIMITS.imports;
        if (fits) visit(child, inner);
        else survey.overflow ??= each;
        return fits;
      });
      each.setImports(imports);
    };
    visit(sheet, []);
    return survey;
  }

  /** Null stands for an import that is missing. */
  #importByRules(sheet: Sheet, rules: CSSRuleList, closesLoop: (url: string) => boolean): (Sheet | null)[] {
    return importRulesIn(rules).flatMap((rule) => {
      // Firefox gives an import no media list while it has no sheet, as when its `supports()` fails.
      if (rule.media) sheet.slots.check(rule.media);
      const url = absolute(rule.href, sheet.content?.source.url ?? sheet.url ?? document.baseURI);
      if (!url || closesLoop(url) || !supports(rule.supportsText)) return [];
      if (!rule.styleSheet) return null;
      const child = this.sheetOf(rule.styleSheet);
      return child.place(authoredText(rule.media), rule.styleSheet.disabled, rule.layerName);
    });
  }

  #importByText(sheet: Sheet, closesLoop: (url: string) => boolean): (Sheet | null)[] {
    const { content } = sheet;
    if (sheet.imports.length || !content) return sheet.imports;
    return content.imports().flatMap(({ href, layer, supports: condition, media }) => {
      const url = absolute(href, content.source.url);
      if (!url || closesLoop(url) || !supports(condition)) return [];
      return new Sheet(null, url, this.#context).place(media, false, layer);
    });
  }
}

const supports = (condition: string | null | undefined): boolean =>
  !condition || CSS.supports(`(${condition})`);

function absolute(href: string, base: string): string | null {
  if (URL.canParse(href)) return new URL(href).href;
  return href && URL.canParse(href, base) ? new URL(href, base).href : null;
}
