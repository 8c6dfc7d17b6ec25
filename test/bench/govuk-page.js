// Pages made of the examples of GOV.UK Frontend's components, from its package (MIT licence).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fromRoot } from '../support/command.js';
import { html, link } from '../support/pages.js';

const FOLDER = fromRoot('test/peers/node_modules/govuk-frontend/dist/govuk');

const exampleOf = (name) => readFileSync(`${FOLDER}/components/${name}/template-default.html`, 'utf8');

const componentNames = () =>
  readdirSync(`${FOLDER}/components`).filter((name) =>
    existsSync(`${FOLDER}/components/${name}/template-default.html`),
  );

const sheet = () => ({ '/govuk.css': readFileSync(`${FOLDER}/govuk-frontend.min.css`) });

const mainOf = (names) => `<main class="govuk-width-container">${names.map(exampleOf).join('')}</main>`;

/** The files to serve. */
export const govukPage = () => ({ '/': html(link('/govuk.css'), mainOf(componentNames())), ...sheet() });

/** Pages of one template with GOV.UK's script, at `/0`, `/1` and so on. Each has its own third of the components. */
export function govukSite(count) {
  const [before, after] = [['skip-link', 'header', 'service-navigation'], ['footer']];
  const others = componentNames().filter((name) => ![...before, ...after].includes(name));
  const script = `<script type="module">import { initAll } from '/govuk.js'; initAll()</script>`;
  const pages = Array.from({ length: count }, (_, page) => {
    const own = others.filter((_, index) => Math.abs(Math.sin(page * 97 + index * 13) * 1000) % 1 < 1 / 3);
    const body = before.map(exampleOf).join('') + mainOf(own) + after.map(exampleOf).join('');
    return [`/${page}`, html(link('/govuk.css'), `<body class="govuk-frontend-supported">${body}${script}`)];
  });
  return {
    ...Object.fromEntries(pages),
    ...sheet(),
    '/govuk.js': readFileSync(`${FOLDER}/govuk-frontend.min.js`),
  };
}
