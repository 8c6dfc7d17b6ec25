// What passes between the evaluator and a client that reads a sheet for it.

export interface SheetRequest {
  url: string;
  /** The encoding of the document or sheet that refers to it. */
  encoding: string;
}

export interface SheetText {
  text: string;
  /** After redirects. */
  url: string;
  encoding: string;
  /** The `SourceMap` header. */
  sourceMap: string | null;
  /** Read by the user's leave: the page could not have fetched it itself. */
  privileged?: boolean;
}

export type SheetResult = SheetText | ReadFailure;

export interface ReadFailure {
  /** Why, as a clause that can follow "could not be read: ". */
  failure: string;
  /** `blocked`: the request never got an answer that we may see. `limit`: the file is too large. */
  kind: 'blocked' | 'limit' | 'response';
}
