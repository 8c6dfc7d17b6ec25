// Whether what has loaded is another page than the one that was asked for.

import { isSamePage, withoutQuery } from '../../links/addresses.ts';
import { brief } from '../../report/phrases.ts';
import type { Description } from '../sample.ts';

const ABOUT_SIGNING_IN =
  /(?:log|sign)[_-]?(?:in|on|up)|auth|sso|register|password|lock|session|anmeld|connexion|forgot|recover|verif|otp/i;
const ABOUT_ERRORS = /\b[45]0\d\b|error|not[_-]?found|forbidden|unauthori|maintenance/i;

const pathOf = (url: string): string => withoutQuery(url).slice(new URL(url).origin.length);

/** `session` names the flag that was meant to sign in. The reason is a clause, with its cure. */
export function wrongPageOf(
  { url, errorHeading, signIn, dialog }: Description,
  asked: string,
  session: string | undefined,
): { reason: string; isMissing: boolean } | null {
  const isLedAway = !isSamePage(asked, url);
  const isLedToSignIn = isLedAway && ABOUT_SIGNING_IN.test(withoutQuery(url));
  if (
    !ABOUT_SIGNING_IN.test(pathOf(asked)) &&
    (signIn === 'form' || (signIn && (isLedToSignIn || (isLedAway && session))))
  ) {
    const what = isLedAway ? `it leads to a sign-in form at ${withoutQuery(url)}` : 'it shows a sign-in form';
    const cure = session
      ? `, in spite of ${session}. See that this still signs in`
      : '. Sign in with --storage-state or --setup';
    return { reason: what + cure, isMissing: false };
  }
  if (errorHeading && !ABOUT_ERRORS.test(pathOf(asked)))
    return {
      reason: `it shows an error page, "${brief(errorHeading, 60)}"`,
      isMissing: /404|not (?:be )?found/i.test(errorHeading),
    };
  return dialog
    ? {
        reason: `it lies behind the dialog ${brief(dialog.label)}. Hide that with --hide '${dialog.selector}', or answer it in --setup`,
        isMissing: false,
      }
    : null;
}
