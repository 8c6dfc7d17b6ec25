/** A number that stands for some text, under another such number. It is FNV-1a, so the same everywhere. */
export function hash(seed: number, text: string): number {
  let result = seed ^ 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    result = Math.imul(result ^ text.charCodeAt(index), 0x01000193);
  return result;
}

/** The same as eight hexadecimal digits. */
export const hashOf = (text: string): string => (hash(0, text) >>> 0).toString(16).padStart(8, '0');
