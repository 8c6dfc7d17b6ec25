// What the search needs of a browser, and what it asks to have shown.

import type { Emulation } from '../../report/handle.ts';
import type { State } from '../../report/report.ts';
import type { Ask, Opener, Size, Theme } from '../sample.ts';

/** A request of the present document or its frames, for a script, a sheet or data. */
export interface PageRequest {
  url: string;
  kind: 'code' | 'data';
  /** By `Date.now()`. An event stream has ended once it is open. */
  startedAt: number;
  endedAt?: number;
  /** 0 where there was no answer. None where the page has called it off. */
  status?: number;
}

/** What the first load of a page has shown, which spares the later ones some waiting. */
export interface LoadHints {
  /** Timers of up to so many milliseconds may bring content. */
  timerMs: number;
  /** The page never stops changing. */
  isRestless: boolean;
  /** Requests that stay open, by origin and path. */
  endless: string[];
  /** It didn't get ready, however long it was given. */
  isStuck: boolean;
  /** It still showed a spinner or a skeleton when nothing more was to come. */
  keepsSpinner?: boolean;
}

export type LoadResult =
  /** With `changesRules`, it was still adding or removing rules. */
  | { outcome: 'ready'; hints: LoadHints; changesRules: boolean }
  /** `reason` says what it lacks or still waits for. Unless it `isEmpty`, there is something to look at. */
  | { outcome: 'not-ready'; hints: LoadHints; reason: string; isEmpty: boolean; mayBeSlow: boolean }
  /** With `isMissing`, the site says that there is no such page. */
  | { outcome: 'wrong-page'; hints: LoadHints; reason: string; isMissing: boolean };

/** A state to search. `label` is null for an ordinary visitor. */
export interface SearchState extends Pick<State, 'viewport' | 'emulation'> {
  label: string | null;
  /** What it emulates otherwise than the ordinary state does. */
  changes: Emulation;
  theme?: Theme;
  /** Test this state only at its own viewport, as for print. */
  hasOwnSize?: boolean;
}

/** What is searched along the widths. */
export interface View {
  state: SearchState;
  /** The height of a short window. */
  height: number | null;
  /** The controls that are pressed, in their order. */
  opened: Opener[];
}

/** A page in whatever can resize it: a tab of the command, a test's page, or a frame. */
export interface Tab {
  ask: Ask;
  requests(): PageRequest[];
  resize(size: Size): Promise<void>;
  /** Changes what the present document emulates. */
  enter(emulation: Emulation): Promise<void>;
  /** Loads the page anew, as for a visitor who comes at this size. A test's page has no such method. */
  load?(emulation: Emulation, size: Size): Promise<LoadResult>;
  /** Lets only GET and HEAD out until the next load. Comes to false where that can't be made sure. */
  blockWrites?(): Promise<boolean>;
}

/** Ends the search of one view. Its message is a clause that says why. What has been found is kept. */
export class SearchEnded extends Error {}

/** Thrown by a `Tab` whose document has been replaced, as when a page reloads itself. */
export class DocumentReplaced extends SearchEnded {
  constructor() {
    super('the page reloads or leaves when it is resized');
  }
}
