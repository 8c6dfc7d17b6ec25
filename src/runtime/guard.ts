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
