import type { Boundary, State } from '../../report/report.ts';
import type { LayoutHandle, MeasureOptions, Sample } from '../sample.ts';

/** One of the measuring script's methods. */
export type Ask = <Method extends 'nameExtents' | 'ruleAt' | 'reveal'>(
  method: Method,
  ...args: Parameters<LayoutHandle[Method]>
) => Promise<Awaited<ReturnType<LayoutHandle[Method]>>>;

/** A page in one state, in whatever can resize it: a tab of the command, a test's page, or a frame. */
export interface Resizable {
  /** Resizes the page, and measures it. */
  measure(options: MeasureOptions): Promise<Sample>;
  /** Makes the page as a visitor gets it who comes at this width. One that can't be reloaded waits for its scripts. */
  arrive(width: number): Promise<void>;
  ask: Ask;
}

/** Thrown by a `Resizable` to end the search of its state. What has been found is kept. */
export class SearchEnded extends Error {}

/** A state to search. `label` is null for an ordinary visitor. */
export interface SearchState extends Pick<State, 'viewport' | 'emulation'> {
  label: string | null;
  /** Its size is what it is about, so no other is tried. */
  isFixed?: boolean;
}

export interface SearchOptions {
  widths: [from: number, to: number];
  ignore: readonly string[];
  boundaries: Boundary[];
  /** By `Date.now()`. */
  deadline: number;
  onProgress?(text: string): void;
}
