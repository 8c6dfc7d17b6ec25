// Keeps secrets out of the terminal, the JSON and the written pages. All text for those goes through `redacted`.
import { withoutQuery } from '../../links/addresses.ts';
import { withoutSecrets } from '../../links/secrets.ts';

const replacements = new Map<string, string>();

export function keepOutOfOutput(secret: string, replacement = '***'): void {
  replacements.set(secret, replacement);
}

/** A query or a fragment that a redirect has brought may hold a token under any name. */
export function keepRedirectOutOfOutput(asked: string, reached: string): void {
  const [from, to] = [new URL(asked), new URL(reached)];
  if ((to.search && to.search !== from.search) || (to.hash && to.hash !== from.hash)) {
    keepOutOfOutput(reached, withoutQuery(reached));
    if (to.search !== from.search)
      keepOutOfOutput(to.origin + to.pathname + to.search, to.origin + to.pathname);
    if (to.search.length > 8 && to.search !== from.search) keepOutOfOutput(to.search, '');
  }
}

export function redacted(text: string): string {
  let result = text;
  for (const [secret, replacement] of replacements) result = result.replaceAll(secret, () => replacement);
  return /[=@]/.test(result) ? withoutSecrets(result) : result;
}
