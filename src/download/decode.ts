const BYTE_ORDER_MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The standard name of an encoding, or null if the label is unknown. */
function encodingOfLabel(label: string | undefined): string | null {
  try {
    return label ? new TextDecoder(label).encoding : null;
  } catch {
    return null;
  }
}

export const CHARSET_RULE = /^@charset "([^";]*)";/;

export const encodingOfMark = (bytes: Uint8Array): string | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];

/** The encoding that a text names near its start, in one of the groups of `declaration`. */
export function declaredEncoding(bytes: Uint8Array, declaration: RegExp): string | undefined {
  const [, first, second] = declaration.exec(String.fromCharCode(...bytes.subarray(0, 4096))) ?? [];
  // Text in which the declaration can be read as ASCII is not UTF-16, whatever it says.
  return encodingOfLabel(first ?? second)?.replace(/^utf-16.*/, 'utf-8');
}

/**
 * Decodes a sheet as CSS Syntax § 3.2 does: by its byte-order mark, the HTTP charset, `@charset`,
 * the encoding of the document or sheet that refers to it, and last as UTF-8.
 */
export function decodeSheet(
  bytes: Uint8Array,
  contentType: string,
  referrerEncoding: string,
): { text: string; encoding: string } {
  const encoding =
    encodingOfMark(bytes) ??
    encodingOfLabel(/;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1]) ??
    declaredEncoding(bytes, CHARSET_RULE) ??
    encodingOfLabel(referrerEncoding) ??
    'utf-8';
  return { text: new TextDecoder(encoding).decode(bytes), encoding };
}
