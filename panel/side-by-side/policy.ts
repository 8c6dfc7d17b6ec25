// Reads a Content-Security-Policy header: policies with commas between them, each of directives with semicolons.

const isFrameAncestors = (directive: string): boolean => /^\s*frame-ancestors(?:\s|$)/i.test(directive);

const directivesOf = (header: string): string[][] => header.split(',').map((policy) => policy.split(';'));

/** Whether a policy keeps a page of the extension with this origin from framing. No wildcard covers such a page. */
export function forbidsFraming(header: string, extensionOrigin: string): boolean {
  const allowing = [extensionOrigin, extensionOrigin.replace(/\/\/.*/, '')];
  return directivesOf(header).some((directives) => {
    const sources = directives.find(isFrameAncestors)?.toLowerCase().split(/\s+/);
    return !!sources && !sources.some((source) => allowing.includes(source));
  });
}

export const withoutFrameAncestors = (header: string): string =>
  directivesOf(header)
    .map((directives) =>
      directives.map((each) => each.trim()).filter((each) => each && !isFrameAncestors(each)),
    )
    .filter((directives) => directives.length)
    .map((directives) => directives.join('; '))
    .join(', ');

/** A nonce is new in each response, so a policy that has one fits no other response. */
export const hasNonce = (header: string): boolean => /'nonce-/i.test(header);
