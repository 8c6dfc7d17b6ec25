const BYTE_ORDER_MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The standard name of an encoding, or null if the label is unknown. */
function encodingOf(label: string | undefined): string | null {
  try {
    return label ? new TextDecoder(label).encoding : null;
  } catch {
    return null;
  }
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
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  const head = String.fromCharCode(...bytes.subarray(0, 1024));
  const declared = encodingOf(/^@charset "([^";]*)";/.exec(head)?.[1]);
  const encoding =
    marked?.[0] ??
    encodingOf(/;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1]) ??
    // Text in which `@charset` can be read as ASCII is not UTF-16, whatever it says.
    (declared?.startsWith('utf-16') ? 'utf-8' : declared) ??
    encodingOf(referrerEncoding) ??
    'utf-8';
  return { text: new TextDecoder(encoding).decode(bytes), encoding };
}
