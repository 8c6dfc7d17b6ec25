// One look at a document, which the checks share, and what they find in it.

import type { Finding } from '../sample.ts';
import { type Box, boxesOf } from './boxes.ts';
import { type Content, contentIn, FAINT } from './content.ts';
import { HitTester } from './hit-test.ts';
import { nameOf } from './names.ts';

/** Something wrong with one piece of content, or with the page's width. */
export interface Fault extends Pick<Finding, 'code' | 'amount' | 'detail' | 'isTransparent'> {
  content?: Content;
  /** What covers, cuts or fails to hold the content. */
  other?: Box;
  /** The box that the finding is known by. All faults with one subject are one finding. */
  subject: Box;
  /** The keys that have to be sound elsewhere. None for a fault that is plain by itself. */
  needs: number[];
  /** Of a cut. One at a side and one at the bottom are two problems. */
  isSideways?: boolean;
  /** It is too little to report. */
  isSlight?: boolean;
}

export interface SceneOptions {
  ignore: readonly string[];
  /** Looks only at these elements, and at what is around them and in them. */
  only?: Element[];
  /** Judges only the content of these, since covering the rest is their purpose. */
  opened: readonly Element[];
}

export class Scene {
  readonly boxes: Box[];
  /** With what is transparent. */
  readonly contents: Content[];
  readonly readable: Content[];
  readonly faults: Fault[] = [];
  /** Content that something is wrong with, however little, and so is no evidence of a sound width. */
  readonly doubtful = new Set<Content>();
  /** Keys that are sound here, besides those of the content. */
  readonly sound = new Set<number>();
  readonly undecided = new Set<string>();
  readonly hits = new HitTester();
  readonly opened: readonly Element[];
  readonly #openedBoxes: Box[];
  #byElement: Map<Element, Box> | undefined;

  constructor(
    readonly owner: Document,
    { ignore, only, opened }: SceneOptions,
  ) {
    this.boxes = boxesOf(owner, ignore, only);
    this.contents = contentIn(this.boxes);
    this.readable = this.contents.filter(({ box }) => box.opacity >= FAINT);
    this.opened = opened;
    this.#openedBoxes = opened.flatMap((element) => this.boxOf(element) ?? []);
  }

  boxOf(element: Element): Box | undefined {
    this.#byElement ??= new Map(this.boxes.map((box) => [box.element, box]));
    return this.#byElement.get(element);
  }

  isOpened({ order }: Box): boolean {
    return this.#openedBoxes.some((root) => order >= root.order && order <= root.lastOrder);
  }

  isJudged({ box }: Content): boolean {
    return !this.opened.length || this.isOpened(box);
  }

  cannotTell({ owner }: Content, question: string, reason: string): void {
    if (this.undecided.size < 20)
      this.undecided.add(`Can't tell whether ${nameOf(owner.element).label} ${question}, because ${reason}.`);
  }
}
