import { tooLarge } from '../../download/download.ts';
import type { WrittenDefinition } from '../../query/definition.ts';
import type { ScannedRule } from '../../query/scan.ts';
import { LIMITS } from '../../report/limits.ts';
import type { ReadFailure, SheetRequest, SheetResult } from '../../report/sheet-result.ts';
import type { CascadeSheet } from '../../resolve/precedence.ts';
import { toAuthoredSheet } from '../authored-text.ts';
import type { PageEnvironment } from '../environment.ts';
import { guard } from '../guard.ts';
import { bindBlocks } from './blocks.ts';
import { Content } from './content.ts';
import { moduleUrlOf } from './modules.ts';
import { authoredText, Slots, slotOf } from './slots.ts';
import { isMediaRule, rulesOf, walkMediaRules } from './walk.ts';

export interface SheetContext {
  environment: PageEnvironment;
  /** A client has to write to its rules, though they may use none of our features. */
  wants(sheet: Sheet): boolean;
  read(request: SheetRequest, opaque: boolean): Promise<SheetResult>;
  wasRead(sheet: Sheet): void;
  /** Whether any name has a meaning yet. */
  hasMeanings(): boolean;
}

let lastId = 0;

/** One style sheet: its text with the definitions in it, and its media lists. Only it writes to its fields. */
export class Sheet implements CascadeSheet {
  readonly id = ++lastId;
  readonly slots: Slots;
  /** Null for a sheet that is imported by an opaque one, and known by its text alone. */
  readonly native: CSSStyleSheet | null;
  url: string | null;
  content: Content | null = null;
  failure: ReadFailure | null = null;
  reading = false;
  /** A tree has listed it. */
  surveyed = false;
  /** The browser hides its rules. */
  opaque = false;

  imports: this[] = [];
  media = '';
  disabled = false;
  layer: string | null = null;

  /** Its rules may differ from its text: a script has edited them, or could have before we started. */
  #edited = false;
  /** Until when a missing import is taken to be still loading. */
  #awaitImportsUntil = performance.now() + LIMITS.readTime;
  #version = 0;
  /** What the last walk looked for, or null before the first. */
  #walkedFor: string | null = null;
  /** The CSSOM rule of each block around a definition. */
  readonly #blocks = new Map<ScannedRule, CSSGroupingRule>();
  /** The blocks of the present text have been looked up. */
  #bound = false;
  /** It has neither text nor owner, and is no CSS module either. */
  #textless = false;
  /** Definitions that came through `insertRule`, each with the rule that holds it, if the browser kept one. */
  #inserted: { written: WrittenDefinition; rule: CSSRule | null }[] = [];
  /** How many of those, at their start, only stand in for a text that is on its way. */
  #assumed = 0;
  readonly #context: SheetContext;

  constructor(native: CSSStyleSheet | null, url: string | null, context: SheetContext) {
    this.native = native;
    this.url = url;
    this.#context = context;
    this.slots = new Slots(context.environment);
  }

  /** Whether one of its rules, or of its imports' rules, has to be written to. */
  get hasUses(): boolean {
    return (
      this.#context.wants(this) || !!this.content?.hasUses() || this.imports.some(({ hasUses }) => hasUses)
    );
  }

  get awaitsImports(): boolean {
    return performance.now() < this.#awaitImportsUntil;
  }

  /** For this long, a missing import is taken to be still loading. */
  awaitImports(milliseconds: number = LIMITS.readTime): void {
    this.#awaitImportsUntil = performance.now() + milliseconds;
  }

  distrustText(): void {
    this.#edited = true;
  }

  /** Takes the conditions that its owner or its `@import` puts on it. */
  place(media: string, disabled: boolean, layer: string | null): this {
    this.media = media;
    this.disabled = disabled;
    this.layer = layer;
    return this;
  }

  setImports(imports: this[]): void {
    this.imports = imports;
  }

  /** Its rules, for a tree that lists it. */
  look(): ReturnType<typeof rulesOf> {
    const rules = this.native ? rulesOf(this.native) : 'opaque';
    this.surveyed = true;
    this.opaque = rules === 'opaque';
    return rules;
  }

  /** Makes the next `read` try again if the last was blocked. */
  retry(): void {
    if (this.failure?.kind === 'blocked') this.failure = null;
  }

  /** When DevTools parses a sheet again, every rule is new, and the blocks have to be found again. */
  reparsed(): void {
    this.#bound &&= this.#edited || [...this.#blocks.values()].some((rule) => rule.parentStyleSheet);
  }

  get definitions(): readonly WrittenDefinition[] {
    const own = this.content?.definitions ?? [];
    return this.#inserted.length ? [...own, ...this.#inserted.map(({ written }) => written)] : own;
  }

  wasInserted(written: WrittenDefinition): boolean {
    return this.#inserted.some((each) => each.written === written);
  }

  allRules(): readonly ScannedRule[] {
    return this.content?.hasLayers ? this.content.allRules() : [];
  }

  preludeOf(block: ScannedRule): string | null {
    const rule = this.#blocks.get(block);
    if (rule && !rule.parentStyleSheet) return null;
    return rule && isMediaRule(rule) ? authoredText(rule.media) : block.prelude;
  }

  /** Changes whenever the sheet's part in the ranking of definitions does. Empty if it has none. */
  signature(withLayers: boolean): string {
    const imported = this.imports.map((child) => child.signature(withLayers)).join('');
    const layered = withLayers && (this.content?.hasLayers || this.layer !== null);
    if (!imported && !layered && !this.content?.definitions.length && !this.#inserted.length) return '';
    const preludes = [...this.#blocks.keys()].map((block) => this.preludeOf(block));
    return `[${this.id} ${this.#version} ${this.disabled} ${JSON.stringify([this.media, preludes])}${imported}]`;
  }

  setText(given: string): void {
    // The page may have made the text from the `cssText` of rewritten rules.
    const text = toAuthoredSheet(given);
    this.#edited ||= text !== given;
    const known = this.content?.source;
    this.accept({
      url: this.url ?? document.URL,
      encoding: document.characterSet,
      sourceMap: null,
      ...known,
      text,
    });
  }

  accept(result: SheetResult): void {
    const checked =
      'text' in result && result.text.length > LIMITS.sheetSize ? tooLarge(LIMITS.sheetSize) : result;
    this.failure = 'failure' in checked ? checked : null;
    this.content = 'text' in checked ? new Content(checked) : null;
    this.#bound = false;
    this.#version++;
  }

  /** Gets the text unless it is there, on its way, or known to be out of reach. */
  read(encoding: string): void {
    if (this.content || this.failure || this.reading || this.#textless) return;
    const owner = this.native?.ownerNode;
    if (owner && !this.url) {
      this.setText(owner.textContent ?? '');
      return;
    }
    this.#fetchText(encoding);
  }

  /** Takes the definitions of this text until its own has been read. */
  assume(text: string): void {
    if (!this.reading || this.#inserted.length) return;
    const edited = this.#edited;
    this.ruleInserted(null, text);
    [this.#edited, this.#assumed] = [edited, this.#inserted.length];
  }

  async #fetchText(encoding: string): Promise<void> {
    this.reading = true;
    if (!this.url) {
      const url = await moduleUrlOf(this.native as CSSStyleSheet);
      if (url && !this.content) [this.url, encoding] = [url, 'utf-8'];
    }
    const text = this.url && (await this.#context.read({ url: this.url, encoding }, this.opaque));
    this.reading = false;
    this.#inserted.splice(0, this.#assumed);
    this.#assumed = 0;
    this.#textless = !text;
    guard(() => {
      if (text && !this.content) this.accept(text);
      this.#context.wasRead(this);
    });
  }

  /** Finds the rules that use our features: once, and again after an edit of a list that was not tracked, or a newly emulated feature. */
  walk(rules: CSSRuleList, untrackedEdits: number): void {
    if (this.content && !this.#bound) bindBlocks(this.content, rules, this.#blocks);
    this.#bound = !!this.content;
    const { emulatedFeatures } = this.#context.environment;
    const sought = untrackedEdits + emulatedFeatures;
    // The text tells at a glance whether a walk is needed. It is worth waiting for unless a rule could apply now.
    if (this.#walkedFor === sought || (this.reading && !this.#context.hasMeanings())) return;
    this.#walkedFor = sought;
    const expected =
      this.content && !this.#edited && !untrackedEdits
        ? this.content.mediaRulesToVisit(!!emulatedFeatures)
        : undefined;
    if (expected !== 0)
      walkMediaRules(rules, ({ media }) => slotOf(media) ?? this.slots.track(media), expected);
  }

  /** After `replace`: all the rules are new. */
  replaced(text: string): void {
    this.slots.keepOnly(new Set([this.native?.media as MediaList]));
    this.#inserted = [];
    this.#blocks.clear();
    this.#walkedFor = null;
    this.#edited = false;
    this.setText(text);
  }

  /** After `insertRule`. The rule is null if the browser refused it. Returns whether definitions came with it. */
  ruleInserted(rule: CSSRule | null, text: string): boolean {
    this.#edited = true;
    if (rule) walkMediaRules([rule], ({ media }) => this.slots.track(media));
    const content = new Content({ text: toAuthoredSheet(text), url: '', encoding: '', sourceMap: null });
    const found = content.definitions.filter(({ blocks }) => rule || !blocks.length);
    if (rule) bindBlocks(content, [rule], this.#blocks);
    for (const written of found) this.#inserted.push({ written, rule });
    if (found.length) this.#version++;
    return found.length > 0;
  }

  /** After `deleteRule`. Returns whether definitions may have gone with the rule. */
  ruleDeleted(rule: CSSRule): boolean {
    this.#edited = true;
    if (this.slots.groups.size) walkMediaRules([rule], ({ media }) => this.slots.forget(media));
    if (rule.type === 3) this.slots.forget((rule as CSSImportRule).media);
    const kept = this.#inserted.filter((each) => each.rule !== rule);
    const lost = kept.length < this.#inserted.length;
    if (lost) this.#version++;
    this.#inserted = kept;
    return lost || rule.type === 3 || this.#blocks.size > 0;
  }
}
