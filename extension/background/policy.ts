// Reads a Content-Security-Policy header: policies with commas between them, each of directives with semicolons.

const FRAME_ANCESTORS = /(?<=(?:^|[;,])\s*frame-ancestors)(?![\w-])[^;,]*/gi;

/** Whether it may keep a page of this origin from framing the response. */
export function forbidsFraming(header: string, origin: string): boolean {
  const allowing = ["'self'", '*', origin, new URL(origin).protocol];
  return (header.toLowerCase().match(FRAME_ANCESTORS) ?? []).some(
    (sources) => !sources.split(/\s+/).some((source) => allowing.includes(source)),
  );
}

export const withSelfAsAncestor = (header: string): string =>
  header.replace(FRAME_ANCESTORS, (sources) => `${sources.replace(/\s+'none'/i, '')} 'self'`);
