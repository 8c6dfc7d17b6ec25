// The command line that `npm start` and `npm run dev` share.
import { parseArgs } from 'node:util';
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { BROWSER_NAMES } from '../../src/automation/browsers/names.ts';

function readArguments() {
  const options = {
    browser: { type: 'string' },
    headless: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  // Without the "--", npm keeps a flag's name for itself and passes on only its value.
  const named =
    values.browser ??
    positionals.find((each) => BROWSER_NAMES.includes(each)) ??
    BROWSER_NAMES.find((each) => each === process.env.npm_config_browser);
  if (named && !BROWSER_NAMES.includes(named))
    throw new Error(`--browser takes chrome or firefox, not "${named}".`);
  const [given, extra] = positionals.filter((each) => each !== named);
  const url = given && (/^(?:https?|file):/.test(given) ? given : `http://${given}`);
  if (extra || (url && !URL.canParse(url)))
    throw new Error(`"${extra ?? given}" is not expected here. Give one URL.`);
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return { help: values.help, named, url, headless: values.headless || !hasDisplay };
}

/** A browser that is already there goes before one that would have to be fetched. */
async function chooseBrowser() {
  for (const name of BROWSER_NAMES) if (await findBrowser(name)) return name;
  return BROWSER_NAMES[0];
}

/** Calls `main` with the browser's `name`, the `url` if one is given, and `headless`. An error is printed as one message. */
export async function runWithArguments(usage, main) {
  try {
    const { help, named, url, headless } = readArguments();
    if (help) console.log(usage);
    else await main({ name: named ?? (await chooseBrowser()), url, headless });
  } catch (error) {
    const isBadFlag = error.code?.startsWith?.('ERR_PARSE_ARGS');
    console.error(isBadFlag ? `${error.message.split('. ')[0]}.\n\n${usage}` : error.message);
    process.exitCode = 1;
  }
}
