// Shows a problem in a frame of its own, and keeps the cures that are being tried in all frames.
import { bearsOn } from '../../src/layout/problem/cure.ts';
import type { Found } from '../../src/layout/problem/found.ts';
import { sizeOf } from '../../src/layout/search/viewer.ts';
import type { LayoutProblem } from '../../src/report/report.ts';
import type { Frame } from './frame.ts';
import type { FrameRequests } from './frame-requests.ts';
import type { FrameSet } from './frame-set.ts';
import { SearchedFrame } from './searched-frame.ts';

export interface Listed {
  found: Found;
  problem: LayoutProblem;
}

export class ProblemFrames {
  /** The frame of the problem that is shown. */
  frame: Frame | undefined;
  /** Gets how far down in its frame the problem is, in the page's pixels. */
  onRevealed = (_frame: Frame, _top: number): void => {};
  readonly #frames: FrameSet;
  readonly #requests: FrameRequests;
  #shown: Listed | null = null;
  #tried: Found[] = [];
  /** For each frame: the document that it had, and the cures that this has been given. */
  readonly #done = new WeakMap<Frame, { timeOrigin: number; cures: string }>();

  constructor(frames: FrameSet, requests: FrameRequests) {
    this.#requests = requests;
    this.#frames = frames;
    frames.subscribe(() => this.#catchUp());
  }

  show(listed: Listed | null): void {
    const before = this.frame;
    [this.#shown, this.frame] = [listed, undefined];
    if (before) this.#frames.remove(before);
    if (!listed) return;
    const { view, span } = listed.found;
    const { label, emulation } = view.state;
    const viewport = sizeOf(view, span.width);
    const state = { label: label ?? listed.problem.code, kind: 'variant' as const, names: [], emulation };
    this.frame = this.#frames.add(span.width, { ...state, viewport });
  }

  tryCures(tried: Found[]): void {
    this.#tried = tried;
    this.#catchUp();
  }

  /** A frame loses all this when it reloads, and may be dragged to another width. */
  #catchUp(): void {
    for (const frame of this.#frames.state.frames) {
      if (frame.phase !== 'shown' || !frame.status) continue;
      const { timeOrigin } = frame.status;
      const done = this.#done.get(frame);
      const isNew = done?.timeOrigin !== timeOrigin;
      // The cure's own query would give the page another layout, and so the view another frame.
      const cures = this.#tried.flatMap((found) =>
        (frame === this.frame && found === this.#shown?.found) || bearsOn(found, frame.state)
          ? (found.trial ?? [])
          : [],
      );
      const text = JSON.stringify(cures);
      this.#done.set(frame, { timeOrigin, cures: text });
      if (text !== (isNew ? '[]' : done?.cures)) frame.askLayout('applyCures', cures);
      if (isNew && frame === this.frame && this.#shown) this.#present(frame, this.#shown);
    }
  }

  async #present(frame: Frame, { found: { view, span }, problem }: Listed): Promise<void> {
    const tab = new SearchedFrame(frame, this.#frames.state.url, this.#requests);
    // The problem may be in content that comes after the load. A frame that has gone on needs nothing more.
    if (!(await tab.untilReady().catch(() => null))) return;
    if (view.state.theme) await frame.askLayout('setTheme', view.state.theme);
    for (const opener of view.opened) await frame.askLayout('press', opener, sizeOf(view, span.width));
    await frame.askLayout('measure', { ...sizeOf(view, span.width), ignore: ['*'], withColours: false });
    const [rect] = (await frame.askLayout('reveal', problem.elements)) ?? [];
    if (rect) this.onRevealed(frame, rect.top);
    await frame.askLayout('outline', problem.elements.slice(0, span.finding.parts));
  }
}
