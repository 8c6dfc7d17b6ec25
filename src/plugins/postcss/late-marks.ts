// Puts the marks on after every other plugin has run. A plugin that sorts or merges rules by their queries would
// otherwise order a marked sheet differently from a plain one, and that changes the cascade.
//
// PostCSS has no hook for being last, apart from the stringifier. Until then a mark is kept in `raws`, which plugins
// don't read and clones keep. A minifier that works on the text of the sheet finds the marks in that text all the same.

import type { AtRule, ChildNode, Helpers, Node, Result, Root, Stringifier } from 'postcss';
import { getOrInsert } from '../../collections/maps.ts';
import { markOfData, markOfUse, marksIn, withoutMarks } from '../../origins/marks/format.ts';
import { eachAtRule } from './at-rules.ts';

/** In the `raws` of a `@media` rule: its mark. */
const OWN = 'customMediaMark';
/** In the `raws` of what such a rule holds: the mark of that rule, or '' for none. It outlives a merge. */
const AROUND = 'customMediaMarkAround';

const rawOf = ({ raws }: Node, key: string): string | undefined => raws[key];

export const isMarked = (rule: AtRule): boolean =>
  !!rawOf(rule, OWN) || (rule.params.includes('cmd-') && (marksIn(rule.params).length > 0 || isData(rule)));

const isData = ({ params }: AtRule): boolean => /^cmd-[0-9a-f]{10}$/.test(params);

export class LateMarks {
  /** For each root, the text of its data rules by their queries. */
  readonly #data = new Map<Root, Map<string, string>>();
  #isWaiting = false;

  constructor(readonly result: Result) {}

  /** A Svelte component's styles come through twice. The marks of the first pass have to be hidden in the second. */
  hideEarlier(root: Root): void {
    if (!root.source?.input.css.includes('cmd-')) return;
    const marked: AtRule[] = [];
    eachAtRule(root, (rule, name) => name === 'media' && isMarked(rule) && marked.push(rule));
    for (const rule of marked) {
      if (isData(rule)) this.#keep(root, rule.params, rule.remove().toString());
      else if (!rawOf(rule, OWN)) {
        const marks = marksIn(rule.params).map(({ id, index }) => markOfUse(id, index));
        rule.params = withoutMarks(rule.params);
        rule.raws[OWN] = marks.join(', ');
      }
    }
  }

  addData(root: Root, id: string, encoded: string): void {
    const mark = markOfData(id);
    const descriptors = `syntax: "*"; inherits: false; initial-value: "${encoded}"`;
    this.#keep(root, mark, `@media ${mark} { @property --${mark} { ${descriptors} } }`);
  }

  addUse(rule: AtRule, mark: string): void {
    rule.raws[OWN] = mark;
  }

  /** Call it when all marks of the root have been added. */
  schedule(root: Root, helpers: Helpers): void {
    if (!this.#data.size) return;
    eachAtRule(root, (rule, name) => {
      if (name !== 'media') return;
      const mark = rawOf(rule, OWN) ?? '';
      for (const { raws } of rule.nodes ?? []) Object.assign(raws, { [AROUND]: mark });
      if (mark) rule.raws.params = { value: rule.params, raw: `${rule.params}, ${mark}` };
    });
    root.raws.after = `${root.raws.after ?? ''}${this.#textFor(root)}`;
    if (this.#isWaiting) return;
    this.#isWaiting = true;

    const { result } = this;
    const given = result.opts.stringifier ?? result.opts.syntax?.stringify ?? helpers.stringify;
    const stringify = typeof given === 'function' ? given : (given.stringify as Stringifier);
    const stringifier: Stringifier = (node, builder) => {
      if (node === result.root) this.#putOn(helpers);
      stringify(node, builder);
    };
    result.opts = { ...result.opts, stringifier };
  }

  #keep(root: Root, query: string, text: string): void {
    getOrInsert(this.#data, root, () => new Map()).set(query, text);
  }

  #textFor(root: Root): string {
    return [...(this.#data.get(root)?.values() ?? [])].map((text) => `\n${text}`).join('');
  }

  #putOn({ parse }: Helpers): void {
    const whole = this.result.root;
    const roots = whole.type === 'document' ? whole.nodes : [whole];
    const present = new Set<string>();
    for (const root of roots) {
      const rules: AtRule[] = [];
      eachAtRule(root, (rule, name) => name === 'media' && rules.push(rule));
      for (const rule of rules) {
        if (isData(rule)) present.add(rule.params);
        else if (!rule.params.includes('cmd-') || !marksIn(rule.params).length) markParts(rule);
      }
    }
    for (const [recorded, rules] of this.#data) {
      // A later plugin may have put a new root in the place of the old.
      const root = (roots.includes(recorded) ? recorded : roots.at(-1)) as Root;
      root.raws.after = root.raws.after?.replace(this.#textFor(recorded), '');
      for (const [query, text] of rules) {
        if (present.has(query)) continue;
        const added = parse(`\n${text}`, { map: false });
        added.walk((node) => {
          node.source = root.source;
        });
        root.push(added.first as ChildNode);
      }
    }
    this.#data.clear();
  }
}

/** A rule that was merged from several is split again where they met. Neighbours with one query mean the same as one rule. */
function markParts(rule: AtRule): void {
  const parts: { mark: string; nodes: ChildNode[] }[] = [];
  for (const node of rule.nodes ?? []) {
    const last = parts.at(-1);
    const mark = rawOf(node, AROUND) ?? last?.mark ?? rawOf(rule, OWN) ?? '';
    if (last?.mark === mark) last.nodes.push(node);
    else parts.push({ mark, nodes: [node] });
  }
  const { params } = rule;
  const mark = (each: AtRule, own = ''): void => {
    if (!own && !rawOf(each, OWN)) return;
    each.params = own ? `${params}, ${own}` : params;
    delete each.raws.params;
  };
  if (parts.length < 2) mark(rule, parts[0]?.mark ?? rawOf(rule, OWN));
  else {
    rule.removeAll();
    const copies = parts.map((part) => {
      const copy = rule.clone().append(part.nodes);
      mark(copy, part.mark);
      return copy;
    });
    rule.replaceWith(copies);
  }
}
