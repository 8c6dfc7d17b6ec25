import type { MediaQueryList } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import { inputsOf, MAY_BE_OURS } from '../../resolve/compile.ts';
import { toQuery } from '../../resolve/condition.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { mediaText, serialize } from '../natives.ts';

/** A media list in the CSSOM that the evaluator writes to. */
export interface Slot {
  media: MediaList;
  authored: string;
  /** What stands there now, or null while that is the authored text. */
  written: string | null;
  group: Group;
  owner: Slots;
}

/** The slots of one sheet that hold the same query. It is parsed and compiled once for all of them. */
interface Group {
  list: MediaQueryList;
  inputs: string[];
  compiled: string | null;
  slots: Set<Slot>;
}

const slots = new WeakMap<MediaList, Slot>();

export const slotOf = (media: MediaList): Slot | undefined => slots.get(media);

export const authoredText = (media: MediaList): string => slots.get(media)?.authored ?? mediaText.get(media);

export function write(slot: Slot, text: string | null): void {
  if (text === slot.written) return;
  slot.written = text;
  mediaText.set(slot.media, text ?? slot.authored);
}

/** The media lists of one sheet that use our features. */
export class Slots {
  /** What the lists are compiled with. Null while they hold their authored text. */
  resolver: Resolver | null = null;
  readonly groups = new Map<string, Group>();
  #byInput: Map<string, Group[]> | null = null;
  #fresh: Slot[] = [];

  get isEmpty(): boolean {
    return !this.groups.size;
  }

  /** Takes the list's text as authored. Call `apply` to have it compiled. */
  track(media: MediaList, authored = mediaText.get(media)): void {
    this.forget(media);
    const group =
      this.groups.get(authored) ?? (MAY_BE_OURS.test(authored) && this.#createGroup(authored, false));
    if (group) this.#add(media, authored, group);
  }

  /** Tracks the list anew if something unseen has written to it. Returns whether anything changed. */
  check(media: MediaList): boolean {
    const slot = slots.get(media);
    const text = mediaText.get(media);
    if (
      slot &&
      (text === (slot.written ?? slot.authored) || text === serialize(slot.written ?? slot.authored))
    ) {
      return false;
    }
    this.track(media, text);
    return !!slot || slots.has(media);
  }

  /** Makes the list match as `query` does, whatever was authored. Null ends that. Returns whether that is new. */
  substitute(media: MediaList, query: string | null): boolean {
    if (query !== null && slots.get(media)?.group.list.text === query) return false;
    const authored = authoredText(media);
    this.release(media);
    if (query === null) this.track(media, authored);
    else this.#add(media, authored, this.groups.get(query) ?? (this.#createGroup(query, true) as Group));
    return true;
  }

  /** Restores the authored text and stops tracking. */
  release(media: MediaList): void {
    const slot = slots.get(media);
    if (slot) write(slot, null);
    this.forget(media);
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

  /** Writes what is new, and what depends on a stale name. With another resolver, that is everything. */
  apply(resolver = this.resolver, stale?: ReadonlySet<string>): void {
    if (resolver !== this.resolver) {
      this.resolver = resolver;
      this.#fresh = [];
      for (const group of this.groups.values()) this.#compile(group);
    } else if (stale && resolver && this.groups.size) {
      for (const group of this.groupsReading(stale)) this.#compile(group);
    }
    for (const slot of this.#fresh.splice(0)) {
      if (!resolver || !slot.group.slots.has(slot)) continue;
      slot.group.compiled ??= toQuery(resolver.compile(slot.group.list));
      write(slot, slot.group.compiled);
    }
  }

  #compile(group: Group): void {
    group.compiled = this.resolver && toQuery(this.resolver.compile(group.list));
    for (const slot of group.slots) write(slot, group.compiled);
  }

  groupsReading(names: ReadonlySet<string>): Set<Group> {
    if (!this.#byInput) {
      this.#byInput = new Map();
      for (const group of this.groups.values()) this.#index(group);
    }
    const groups = new Set<Group>();
    for (const name of names) for (const group of this.#byInput.get(name) ?? []) groups.add(group);
    return groups;
  }

  #index(group: Group): void {
    for (const input of group.inputs) {
      if (!this.#byInput?.get(input)?.push(group)) this.#byInput?.set(input, [group]);
    }
  }

  #createGroup(text: string, evenIfPlain: boolean): Group | null {
    const list = parseQueryList(text);
    const inputs = inputsOf(list);
    if (!inputs.length && !evenIfPlain) return null;
    const group: Group = { list, inputs, compiled: null, slots: new Set() };
    this.groups.set(text, group);
    if (this.#byInput) this.#index(group);
    return group;
  }

  #add(media: MediaList, authored: string, group: Group): void {
    const slot: Slot = { media, authored, written: null, group, owner: this };
    slots.set(media, slot);
    group.slots.add(slot);
    if (this.resolver) this.#fresh.push(slot);
  }
}
