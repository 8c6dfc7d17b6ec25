// The line between the content script and the page's world. It is synchronous, so settings arrive before the page's
// first script. It hangs on `performance`, because `document.open` removes the listeners of the document and window.

export const TO_PAGE = 'custom-media-devtools:to-page';
export const TO_CONTENT = 'custom-media-devtools:to-content';
/** Carries a node as its `relatedTarget`. Nodes are the only objects that the two worlds share. */
export const PROBE = 'custom-media-devtools:probe';
/** Asks the page's world of a frame to start the evaluator in the child whose document is the `relatedTarget`. */
export const CHILD_FRAME = 'custom-media-devtools:child-frame';

// The page may replace any of these later.
export const line: EventTarget = performance;
const { stringify, parse } = JSON;
const { addEventListener, removeEventListener, dispatchEvent } = EventTarget.prototype;
const Message = CustomEvent;

/** Returns whether the other side is listening. */
export function send(type: string, message: unknown): boolean {
  return !dispatchEvent.call(line, new Message(type, { detail: stringify(message), cancelable: true }));
}

/** Returns a function that ends the listening. */
export function listen(type: string, maxLength: number, receive: (message: unknown) => void): () => void {
  const listener = (event: Event): void => {
    try {
      const { detail } = event as CustomEvent<unknown>;
      if (typeof detail !== 'string' || detail.length > maxLength) return;
      event.preventDefault();
      receive(parse(detail));
    } catch {
      // Not one of ours.
    }
  };
  addEventListener.call(line, type, listener);
  return () => removeEventListener.call(line, type, listener);
}
