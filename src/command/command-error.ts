/** A reason why the command, or one target, could not run. Its message is the one line that the user gets. */
export class CommandError extends Error {}

/** The first line of whatever was thrown. The rest of a browser's error is its stack or its log. */
export const causeOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).trim().split('\n')[0] ?? '';
