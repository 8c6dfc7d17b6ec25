export interface Position {
  line: number;
  column: number;
}

/** Converts between offsets in a text and lines and columns, both from 1. CRLF is one line break. */
export class Lines {
  readonly #starts = [0];

  constructor(readonly text: string) {
    for (const match of text.matchAll(/\r\n?|\n/g)) this.#starts.push(match.index + match[0].length);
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
