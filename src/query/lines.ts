import { getOrInsert } from '../collections/maps.ts';

export interface Position {
  line: number;
  column: number;
}

/** The end is just past the last character. */
export interface TextRange extends Position {
  endLine: number;
  endColumn: number;
}

/** Stands for a whole text. */
export const START: TextRange = { line: 1, column: 1, endLine: 1, endColumn: 1 };

/** Converts between offsets in a text and lines and columns, both from 1. CRLF is one line break. */
export class Lines {
  #found: number[] | undefined;

  constructor(readonly text: string) {}

  /** Where each line starts. Many texts are never asked. */
  get #starts(): number[] {
    if (!this.#found) {
      this.#found = [0];
      for (const breaks = /\r\n?|\n/g; breaks.test(this.text); ) this.#found.push(breaks.lastIndex);
    }
    return this.#found;
  }

  rangeOf(start: number, end: number): TextRange {
    const [from, to] = [this.positionOf(start), this.positionOf(end)];
    return { line: from.line, column: from.column, endLine: to.line, endColumn: to.column };
  }

  positionOf(offset: number): Position {
    let low = 0;
    for (let high = this.#starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if ((this.#starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.#starts[low] as number) + 1 };
  }

  offsetOf({ line, column }: Position): number {
    return (this.#starts[line - 1] ?? this.text.length) + column - 1;
  }

  /** The text of a line without its line break, or null past either end. */
  textOf(line: number): string | null {
    const start = this.#starts[line - 1];
    return start === undefined ? null : this.text.slice(start, this.#starts[line]).replace(/[\r\n]+$/, '');
  }
}

const linesByHolder = new WeakMap<object, Lines>();

/** The lines of an object's text, kept for as long as the object lives. */
export const linesOf = (holder: { text: string }): Lines =>
  getOrInsert(linesByHolder, holder, () => new Lines(holder.text));
