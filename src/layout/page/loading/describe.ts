// Whether a document is an error page, a sign-in form, or lies behind a dialog.

import { matches, tagOf } from '../../../runtime/built-in.ts';
import type { Description } from '../../sample.ts';
import { nameOf } from '../names.ts';
import { adopt, ancestryOf, isRendered, selectAll } from '../tree.ts';
import { shareOfWindow, shownIn } from './status.ts';

/** A page with no more text than this, outside its navigation, is about one thing. */
const SHORT = 600;

const ERROR =
  /^(?:oops[!.,\s]*)?(?:error\s*:?\s*)?(?:(?:40[134]|50[0234])(?:$|\W+(?:page|not|this|error|internal|server|forbidden|unauthori|bad|service))|(?:this )?page (?:was |could )?not (?:be )?found|not found$|internal server error|(?:unexpected )?application error|something went wrong)/i;

const SIGN_IN =
  /\b(?:(?:log|sign)[ -]?(?:in|on)|welcome back|anmeld\w*|connexion|se connecter|iniciar sesi|accedi|entrar)\b|登录|ログイン/i;

const AROUND = 'nav, header, footer, aside, [role=navigation], [role=banner], [role=contentinfo]';

const shown = (selector: string): Element[] => selectAll(selector).filter(isRendered);

const wordsOf = (element: Element): string =>
  (element.textContent || element.getAttribute('value') || '').trim();

function signInOf(isShort: boolean): Description['signIn'] {
  const passwords = shown('input[type=password]');
  // A form that makes or changes a password is no sign-in.
  if (passwords.length > 1 || passwords.some((each) => matches(each, '[autocomplete=new-password]')))
    return null;
  const fields = shown('input:is([type=text], [type=email], [type=tel], :not([type]))').filter(
    (each) => !each.closest(AROUND),
  );
  const asksForName =
    fields.length === 1 &&
    matches(
      fields[0] as Element,
      '[type=email], [autocomplete~=username], [name*=user i], [name*=mail i], [name*=login i]',
    );
  const isTitled = [document.title, ...shown('h1, h2, h3, legend').slice(0, 3).map(wordsOf)].some((text) =>
    SIGN_IN.test(text),
  );
  const isNamed =
    isTitled || shown('form :is(button, [type=submit])').some((each) => SIGN_IN.test(wordsOf(each)));
  const hasPassword = passwords.some((each) => !each.closest(AROUND));
  if (isShort && fields.length <= 2 && (hasPassword ? isNamed : asksForName && isTitled)) return 'form';
  return hasPassword && isShort ? 'field' : null;
}

const DIALOG = 'dialog[open], [role=dialog], [role=alertdialog], [aria-modal=true]';

/** The dialog that keeps a visitor from the rest of the page. */
export function modalDialog(): Element | undefined {
  const dialogs = shown(DIALOG).filter((each) => shareOfWindow(each) > 0);
  if (!dialogs.length) return undefined;
  const isVeiled = (): boolean =>
    [0.02, 0.98].every((share) => {
      const hit = document.elementFromPoint(innerWidth * share, innerHeight * share);
      return (
        !!hit &&
        ancestryOf(hit).some(
          (each) =>
            shareOfWindow(each) > 0.95 &&
            getComputedStyle(each).position === 'fixed' &&
            !each.querySelector('main, [role=main]'),
        )
      );
    });
  const isInert = (): boolean =>
    shown('[inert]').some(
      (each) =>
        !!each.textContent?.trim() && (matches(each, 'main, body > *') || !!each.querySelector('main')),
    );
  return (
    dialogs.findLast((each) => matches(each, ':modal')) ??
    (isInert() || isVeiled() ? dialogs.at(-1) : undefined)
  );
}

/** A page that is hardly more than its dialog is judged as that dialog. */
function dialogOverPage(): Element | undefined {
  const dialog = modalDialog();
  if (!dialog) return undefined;
  const behind = shownIn(document.documentElement, SHORT, (each) => each === dialog).texts.join('');
  const hasParts = shown('main, h1, nav').some((each) => !dialog.contains(each) && !each.contains(dialog));
  return hasParts || behind.length > Math.min(SHORT / 2, wordsOf(dialog).length) ? dialog : undefined;
}

export function describe(): Description {
  const { texts } = shownIn(document.documentElement, 2 * SHORT, (each) => matches(each, AROUND));
  const isShort = texts.join('').length < SHORT;
  const headings = isShort ? [...shown('h1, h2').slice(0, 2).map(wordsOf), ...texts.slice(0, 1)] : [];
  const overlay = document.querySelector('vite-error-overlay, #webpack-dev-server-client-overlay');
  const dialog = dialogOverPage();
  const [timing] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return {
    url: location.href,
    loadedFrom: timing?.name ?? location.href,
    httpStatus: timing?.responseStatus ?? 0,
    errorHeading: overlay
      ? `<${tagOf(overlay)}>`
      : (headings.find((text) => ERROR.test(text)) ?? '').slice(0, 100),
    signIn: signInOf(isShort),
    dialog: dialog ? nameOf(dialog) : null,
  };
}

/** A dialog that is hidden must not leave the page as inert, veiled and unable to scroll as it has made it. */
export function hide(selectors: readonly string[]): void {
  const hidden = `:is(${selectors.join()})`;
  const dialog = modalDialog();
  // A layer wins over every important rule that is in none.
  adopt(document, `@layer { ${hidden} { display: none !important } }`);
  if (!dialog || isRendered(dialog)) return;
  if (matches(dialog, 'dialog')) (dialog as HTMLDialogElement).close();
  for (const each of document.querySelectorAll('body > *, body > * > *, main')) {
    const isVeil =
      !each.textContent?.trim() && shareOfWindow(each) > 0.95 && getComputedStyle(each).position === 'fixed';
    if (isVeil) (each as HTMLElement).style.setProperty('display', 'none', 'important');
    if (!each.hasAttribute('inert') && !each.querySelector('main, h1') && !matches(each, 'main')) continue;
    each.removeAttribute('inert');
    each.removeAttribute('aria-hidden');
  }
  adopt(
    document,
    '@layer { html, body { overflow-y: visible !important; pointer-events: auto !important } }',
  );
}
