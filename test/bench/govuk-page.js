// A page with one example of each of GOV.UK Frontend's components, from its package (MIT licence).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fromRoot } from '../support/command.js';
import { html, link } from '../support/pages.js';

const FOLDER = fromRoot('test/peers/node_modules/govuk-frontend/dist/govuk');

/** The files to serve. */
export function govukPage() {
  const examples = readdirSync(`${FOLDER}/components`)
    .map((name) => `${FOLDER}/components/${name}/template-default.html`)
    .filter(existsSync)
    .map((path) => readFileSync(path, 'utf8'));
  return {
    '/': html(link('/govuk.css'), `<main class="govuk-width-container">${examples.join('')}</main>`),
    '/govuk.css': readFileSync(`${FOLDER}/govuk-frontend.min.css`),
  };
}
