/** The first few faults of the evaluator itself. The report shows them, and the page never sees them. */
export const faults = new Set<string>();

export function guard<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (faults.size < 10) faults.add(String(error));
    return undefined;
  }
}

/**
 * The same for an observer's callback. The extension may run this code from a frame's parent, and Chromium gives the nodes
 * in a record the classes of the callback's window. A bound `call` is of the window whose `Function` it comes from.
 */
export const guardedCallback = <Entries>(work: (entries: Entries) => void): ((entries: Entries) => void) =>
  Function.prototype.call.bind((entries: Entries) => guard(() => work(entries)), null);
