import { addTo } from '../../collections/maps.ts';
import type { QueryList } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import { inputsOf, MAY_BE_OURS } from '../../resolve/compile.ts';
import { toQuery } from '../../resolve/condition.ts';
import { toAuthoredText, withAuthoredText } from '../authored-text.ts';
import type { PageEnvironment } from '../environment.ts';
import { mediaText, serialize } from '../natives.ts';
import type { Rewrite } from '../rewrite.ts';

/** A media list in the CSSOM that the evaluator writes to. */
export interface Slot {
  media: MediaList;
  authored: string;
  /** The query that stands there now, or null while that is the authored text. */
  written: string | null;
  group: Group;
  owner: Slots;
}

/** The slots of one sheet that hold the same query. It is parsed and compiled once for all of them. */
interface Group {
  list: QueryList;
  inputs: string[];
  compiled: string | null;
  slots: Set<Slot>;
}

const slots = new WeakMap<MediaList, Slot>();

export const slotOf = (media: MediaList): Slot | undefined => slots.get(media);

export const authoredText = (media: MediaList): string =>
  slots.get(media)?.authored ?? toAuthoredText(mediaText.get(media));

const textOf = ({ written, authored }: Slot): string =>
  written === null ? authored : withAuthoredText(written, authored);

/** A list that the page has copied from a rewritten one gets its authored text back. Returns the list's text. */
export function restoreIfCopied(media: MediaList): string {
  const text = mediaText.get(media);
  const authored = toAuthoredText(text);
  if (authored === text) return text;
  mediaText.set(media, authored);
  return mediaText.get(media);
}

export function write(slot: Slot, query: string | null): void {
  const text = query === slot.authored ? null : query;
  if (text === slot.written) return;
  slot.written = text;
  mediaText.set(slot.media, textOf(slot));
}

/** The media lists of one sheet that use our features, or one that is emulated. */
export class Slots {
  /** What the lists are compiled with. Null while they hold their authored text. */
  #scope: { rewrite: Rewrite } | null = null;
  readonly groups = new Map<string, Group>();
  #byInput: Map<string, Group[]> | null = null;
  #fresh: Slot[] = [];

  readonly #environment: PageEnvironment;

  constructor(environment: PageEnvironment) {
    this.#environment = environment;
  }

  get scope(): object | null {
    return this.#scope;
  }

  /** Takes `authored` as the list's text, and has it match as `query` does. Call `apply` to have it compiled. */
  track(media: MediaList, authored = restoreIfCopied(media), query = authored): void {
    this.forget(media);
    const group = this.groups.get(query) ?? this.#createGroup(query, query !== authored);
    if (!group) return;
    const slot: Slot = { media, authored, written: null, group, owner: this };
    slots.set(media, slot);
    group.slots.add(slot);
    if (this.#scope) this.#fresh.push(slot);
  }

  /** Tracks the list anew if something unseen has written to it. Returns whether anything changed. */
  check(media: MediaList): boolean {
    const slot = slots.get(media);
    const text = mediaText.get(media);
    if (slot && (text === textOf(slot) || text === serialize(textOf(slot)))) return false;
    this.track(media);
    return !!slot || slots.has(media);
  }

  forget(media: MediaList): void {
    const slot = slots.get(media);
    if (!slot) return;
    slots.delete(media);
    const { group } = slot;
    group.slots.delete(slot);
    if (group.slots.size) return;
    slot.owner.groups.delete(group.list.text);
    slot.owner.#byInput = null;
  }

  /** Forgets every list but these. Returns whether there was any other. */
  keepOnly(kept: ReadonlySet<MediaList>): boolean {
    const gone = [...this.groups.values()].flatMap((group) =>
      [...group.slots].filter(({ media }) => !kept.has(media)),
    );
    for (const { media } of gone) this.forget(media);
    return gone.length > 0;
  }

  /** Writes what is new, and what depends on a stale name. With another scope, that is everything. */
  apply(scope = this.#scope, stale?: ReadonlySet<string>): void {
    if (scope !== this.#scope) {
      this.#scope = scope;
      this.#fresh = [];
      for (const group of this.groups.values()) this.#compile(group);
    } else if (stale && scope && this.groups.size) {
      for (const group of this.#groupsReading(stale)) this.#compile(group);
    }
    for (const slot of this.#fresh.splice(0)) {
      if (!slot.group.slots.has(slot)) continue;
      slot.group.compiled ??= this.#queryOf(slot.group);
      write(slot, slot.group.compiled);
    }
  }

  #queryOf({ list }: Group): string | null {
    if (!this.#scope) return null;
    const condition = this.#scope.rewrite(list);
    return condition === null ? list.text : toQuery(condition);
  }

  #compile(group: Group): void {
    group.compiled = this.#queryOf(group);
    for (const slot of group.slots) write(slot, group.compiled);
  }

  #groupsReading(names: ReadonlySet<string>): Set<Group> {
    if (!this.#byInput) {
      this.#byInput = new Map();
      for (const group of this.groups.values()) this.#index(group);
    }
    const groups = new Set<Group>();
    for (const name of names) for (const group of this.#byInput.get(name) ?? []) groups.add(group);
    return groups;
  }

  #index(group: Group): void {
    if (this.#byInput) for (const input of group.inputs) addTo(this.#byInput, input, group);
  }

  #createGroup(text: string, moved: boolean): Group | undefined {
    const evenIfPlain = moved || this.#environment.convert(text) !== null;
    if (!evenIfPlain && !MAY_BE_OURS.test(text)) return undefined;
    const list = parseQueryList(text);
    const inputs = inputsOf(list);
    if (!inputs.length && !evenIfPlain) return undefined;
    const group: Group = { list, inputs, compiled: null, slots: new Set() };
    this.groups.set(text, group);
    this.#index(group);
    return group;
  }
}
