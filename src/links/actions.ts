// Tells a link that may change something from one that only shows a page. In doubt, it is taken for an action.
import { closest } from '../runtime/built-in.ts';
import { namesSecret, wordsIn } from './secrets.ts';

const setOf = (words: string): Set<string> => new Set(words.split(/\s+/));

const VERBS =
  setOf(`delete del remove destroy trash untrash erase purge wipe reset clear cancel revoke restore
  subscribe unsubscribe disable enable activate deactivate approve unapprove reject accept decline confirm dismiss
  publish unpublish unarchive toggle vote upvote downvote unlike unfollow unstar unwatch unlock unblock ban unban
  suspend terminate kill impersonate duplicate reopen resend regenerate disconnect unlink uninstall reboot restart
  logout logoff signout signoff abmelden ausloggen löschen loeschen entfernen supprimer déconnexion deconnexion
  eliminar borrar excluir`);

/** These name pages too, as `/archive` does. They count where they act on something, as in `/posts/3/archive`. */
const VERBS_WITH_OBJECT =
  setOf(`archive add buy pay send close lock block like follow star watch pin mark flag
  hide leave join move copy run start stop retry sync refund complete done drop empty apply merge claim set`);

/** Parameters that say what is to be done. */
const COMMANDS = setOf('action do cmd op method');

const SIGNS_OUT =
  /(?:^| )(?:(?:log|sign) (?:me )?(?:out|off)|cerrar sesi\S+|add to (?:cart|basket|bag))(?: |$)/;

/** More words than this are a title, as in `/how-to-delete-a-branch`. */
const MAX_WORDS = 3;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

const hasVerb = (words: string[], hasObject: boolean): boolean =>
  SIGNS_OUT.test(words.join(' ')) ||
  (words.length <= MAX_WORDS &&
    words.some((word) => VERBS.has(word) || (hasObject && VERBS_WITH_OBJECT.has(word))));

/** By a verb as a whole word, or by a token in the query. A router's path after `#` counts too. */
export function isActionAddress(address: string): boolean {
  const { pathname, search, hash } = new URL(address);
  const [route = '', routeQuery = ''] = /^#!?\/|^#!/.test(hash) ? hash.split('?') : [];
  const parameters = [...new URLSearchParams(search), ...new URLSearchParams(routeQuery)];
  const segments = `${pathname}/${route}`
    .split('/')
    .map((segment) => wordsIn(decoded(segment).replace(/\.[a-z]+$/i, '')));
  const isId = (words: string[] = []): boolean => /^[\da-f]*\d[\da-f]*$/.test(words.join(''));
  const hasObject = (index: number): boolean =>
    parameters.length > 0 || isId(segments[index - 1]) || (index > 1 && isId(segments[index + 1]));
  return (
    segments.some((words, index) => hasVerb(words, hasObject(index))) ||
    parameters.some(
      ([name, value]) =>
        namesSecret(name) ||
        COMMANDS.has(wordsIn(name).join()) ||
        hasVerb(wordsIn(name), true) ||
        hasVerb(wordsIn(value), false),
    )
  );
}

/** A method or a question, as Rails, Turbo, htmx, Unpoly, Livewire and plain handlers write them. */
const ACTING_ATTRIBUTE = /(?:^|[-:])(?:method|confirm|post|put|patch|delete)$/;

/** For the text of a link or a button. */
export function namesAction(label: string): boolean {
  const words = wordsIn(label.slice(0, 200));
  return hasVerb(words, false) || (words.length <= 6 && VERBS.has(words[0] ?? ''));
}

export function isActionLink(link: HTMLAnchorElement | HTMLAreaElement): boolean {
  const acts = ({ name, value }: Attr): boolean =>
    (ACTING_ATTRIBUTE.test(name) && value.toLowerCase() !== 'get') || /\b(?:confirm|prompt)\s*\(/.test(value);
  return (
    [...link.attributes].some(acts) ||
    !!closest(link, '[onclick*="confirm("], [hx-confirm]') ||
    [link.textContent, link.getAttribute('aria-label'), link.title].some((label) =>
      namesAction(label ?? ''),
    ) ||
    (URL.canParse(link.href) && isActionAddress(link.href))
  );
}
