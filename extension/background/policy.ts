// Reads a Content-Security-Policy header: policies with commas between them, each of directives with semicolons.

const FRAME_ANCESTORS = /(?<=(?:^|[;,])\s*frame-ancestors)(?![\w-])[^;,]*/gi;

const lacks = (sources: string, origin: string): boolean =>
  !sources.split(/\s+/).some((source) => ["'self'", '*', origin, new URL(origin).protocol].includes(source));

/** Whether it may keep a page of this origin from framing the response. */
export const forbidsFraming = (header: string, origin: string): boolean =>
  (header.toLowerCase().match(FRAME_ANCESTORS) ?? []).some((sources) => lacks(sources, origin));

/** Whether it may keep the response from having frames of this origin. */
export const forbidsFrames = (header: string, origin: string): boolean =>
  header
    .toLowerCase()
    .split(',')
    .some((policy) => {
      const [sources] = ['frame-src', 'child-src', 'default-src'].flatMap(
        (name) => new RegExp(`(?:^|;)\\s*${name}(?![\\w-])([^;]*)`).exec(policy)?.[1] ?? [],
      );
      return sources !== undefined && lacks(sources, origin);
    });

export const withSelfAsAncestor = (header: string): string =>
  header.replace(FRAME_ANCESTORS, (sources) => `${sources.replace(/\s+'none'/i, '')} 'self'`);
