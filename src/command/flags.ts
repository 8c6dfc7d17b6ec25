import { parseArgs } from 'node:util';
import { suggest } from '../report/nearest.ts';
import { CommandError } from './command-error.ts';

export const COMMANDS = ['lint', 'check', 'shots', 'audit', 'extension-path'] as const;

type CommandName = (typeof COMMANDS)[number];

const ALL = ['lint', 'check', 'shots', 'audit'] as const;
const IN_BROWSER = ['check', 'shots', 'audit'] as const;
const IN_STATES = ['shots', 'audit'] as const;

interface Flag {
  /** What stands for its value in the help. Without one it is a switch. */
  value?: string;
  /** The value may be left out, so it has to be joined with `=`. */
  optional?: boolean;
  /** What the next argument must look like to be such a value without the `=`. */
  follows?: RegExp;
  short?: string;
  /** The commands that take it. Default: those that open a browser. */
  of?: readonly CommandName[];
  help: string;
  /** Where `audit` has a default of its own. */
  helpOfAudit?: string;
}

const FLAGS = {
  out: { value: 'FOLDER', of: IN_STATES, help: 'Where the pictures and their index.html go.' },
  theme: {
    value: 'CLASS|NAME=VALUE',
    of: IN_STATES,
    help: 'One more state, with that on <html>. Repeatable.',
  },
  skip: { value: 'PATTERN', of: IN_STATES, help: 'Leave out the states whose label fits. Repeatable.' },
  width: { value: 'PIXELS', of: ['shots'], help: 'One more picture, at this width. Repeatable.' },
  widths: { value: 'FROM-TO', of: ['audit'], help: 'The widths to search. Default: 320-1920.' },
  ignore: { value: 'SELECTOR', of: ['audit'], help: 'Leave these elements out. Repeatable.' },
  open: { value: 'SELECTOR', of: ['audit'], help: 'Press these controls too. Repeatable.' },
  'no-open': { of: ['audit'], help: 'Press nothing, and judge the page only as it loads.' },
  baseline: { value: 'FILE', of: ['audit'], help: 'The known problems, which fail nothing.' },
  'update-baseline': { of: ['audit'], help: 'Write the file of --baseline.' },
  browser: { value: 'chrome|firefox', help: 'The browser to use. Default: Chrome, or else Firefox.' },
  'executable-path': { value: 'FILE', help: "The browser's executable." },
  'browser-arg': { value: 'FLAG', help: 'Start the browser with this flag. Repeatable.' },
  viewport: {
    value: 'WxH',
    help: 'The viewport in CSS pixels. Default: 1280x720.',
    helpOfAudit: 'The viewport of the first load. Default: 1280x800.',
  },
  emulate: { value: 'NAME=VALUE', help: 'Emulate a feature or a custom name. Repeatable.' },
  expect: { value: 'NAME=VALUE', help: 'Fail unless the name has this value. Repeatable.' },
  tokens: { value: 'FILE', of: ALL, help: 'Definitions in CSS or JSON: a path or a package. Repeatable.' },
  scope: { value: 'project|file', of: ['lint'], help: 'What a file sees. Default: what the config says.' },
  'fail-on': {
    value: 'LIST',
    of: ALL,
    help: 'Severities or problem codes, or none. Default: error.',
    helpOfAudit:
      'Severities or problem codes, or none. Default: layout problems, error, missing-viewport and needs-evaluator.',
  },
  screenshot: { value: 'FILE', help: 'Save a .png or .jpg of each page.' },
  'invert-pixels': { help: 'Invert the pixels while inverted-colors is emulated.' },
  'wait-for': { value: 'SELECTOR', help: 'Wait for this element before reading the page.' },
  'storage-state': { value: 'FILE', help: "Start with these cookies and storage, in Playwright's format." },
  setup: { value: 'FILE', help: 'A module that gets a Puppeteer page once, as to sign in.' },
  hide: { value: 'SELECTOR', help: 'Hide these elements, such as a banner. Repeatable.' },
  crawl: {
    value: 'LIMIT',
    optional: true,
    follows: /^-?\d+$/,
    help: 'Follow links too, up to so many pages. Default: 100.',
  },
  follow: { value: 'PATTERN', help: 'A crawl follows these links too. Repeatable.' },
  jobs: { value: 'N', help: 'Pages at once. Default: one more than the cores, up to 8.' },
  shard: { value: 'I/N', help: "This machine's part of the pages, for a CI matrix." },
  'allow-incomplete': { help: 'Let what could not be looked at be only a note.' },
  'text-size': { value: 'PERCENT', help: "The browser's default font size. Default: 100." },
  timeout: { value: 'TIME', help: 'For each page and state, such as 90s or 500ms. Default: 60s.' },
  insecure: { help: "Accept a certificate that the browser doesn't trust, such as your own." },
  root: { value: 'FOLDER', help: 'Serve local files with this folder as /, and nothing outside it.' },
  'read-cross-origin': {
    value: 'URL',
    optional: true,
    help: 'Read sheets that send no CORS headers: all, or this one.',
  },
  format: {
    value: 'text|json|github',
    of: ['lint', 'audit'],
    help: 'With github, print annotations. Default: text.',
  },
  json: { of: ALL, help: 'Print the reports as JSON, and nothing else.' },
  quiet: { of: ALL, short: 'q', help: 'Print only what fails the check.' },
  help: { of: ALL, short: 'h', help: 'Print this.' },
  version: { of: ALL, short: 'v', help: 'Print the version.' },
} satisfies Record<string, Flag>;

/** These values can start with two dashes themselves. */
const DASHED_VALUES: unknown[] = ['NAME=VALUE', 'FLAG'];

export type FlagName = keyof typeof FLAGS;

export interface Arguments {
  positionals: string[];
  /** The values of each flag that was given. A switch has an empty one. */
  flags: Map<FlagName, string[]>;
}

const ROWS: [string, Flag][] = Object.entries(FLAGS);

const takes = (command: CommandName, { of = IN_BROWSER }: Flag): boolean => of.includes(command);

const optionsOf = (command: CommandName, beyond?: CommandName): string =>
  ROWS.filter(
    ([, flag]) =>
      takes(command, flag) && !(beyond && takes(beyond, flag) && !(command === 'audit' && flag.helpOfAudit)),
  )
    .map(([name, { value, optional, short, help, helpOfAudit = help }]) => {
      const usage = `${short ? `-${short}, ` : ''}--${name}${optional ? `[=${value}]` : value ? ` ${value}` : ''}`;
      return `  ${usage.padEnd(28)}${command === 'audit' ? helpOfAudit : help}`;
    })
    .join('\n');

const USAGE = `Usage:
  custom-media-devtools lint [file | folder | glob]... [options]
  custom-media-devtools check <url | file.html | file.css>... [options]
  custom-media-devtools shots <url | file.html>... --out FOLDER [options]
  custom-media-devtools audit <url | file.html>... [options]
  custom-media-devtools extension-path [chrome | firefox]`;

/** With `beyond`, the options of that command are not listed again. */
const ABOUT: Record<CommandName, (beyond?: CommandName) => string> = {
  lint: () => `lint reads a project's sources as they are written, with no browser, and prints
their problems: CSS, Sass, Less, Stylus, components, pages and scripts. It reads
the build's configuration as text, and judges each file as its compiler would.
The default is the current folder, without node_modules and what git ignores.

Options of lint:
${optionsOf('lint')}

Examples:
  custom-media-devtools lint
  custom-media-devtools lint src/card.css --format github`,
  check: () => `check opens each target in a headless browser, and prints its custom media
definitions and problems. Several CSS files are read as one page, in order.

Options of check:
${optionsOf('check')}

Examples:
  custom-media-devtools check tokens.css app.css
  custom-media-devtools check page.html --viewport 375x667 --expect --narrow=true
  custom-media-devtools check http://localhost:5173 --emulate pointer=coarse
  custom-media-devtools check dist/index.html --fail-on error,unreadable-sheet,needs-evaluator`,
  shots: (beyond) => `shots loads each target in every state that its media queries tell apart, and
saves a picture of each whole page, with an index.html that shows them all.
It warns of a page that scrolls sideways.

Options of shots:${beyond ? ' those of check, and' : ''}
${optionsOf('shots', beyond)}

Examples:
  custom-media-devtools shots http://localhost:5173 --out shots
  custom-media-devtools shots dist/index.html --out shots --fail-on error,overflow`,
  audit: (beyond) => `audit finds the widths and the states in which a page breaks: where it scrolls
sideways, or text or a control is cut off, covered or can't be seen. It opens
menus and dialogs, and gives each problem its cause and a cure that it has tried.

Options of audit:${beyond ? ' those of check, and' : ''}
${optionsOf('audit', beyond)}

Examples:
  custom-media-devtools audit http://localhost:5173/checkout --out problems
  custom-media-devtools audit dist --crawl --baseline known.json`,
  'extension-path': () => 'extension-path prints where the unpacked DevTools extensions are.',
};

const EXIT_CODES =
  'Exit code: 0 when clean, 1 for problems or a failed expectation, 2 when it is incomplete or could not run.';

/** Of one command, or else of all. */
export function helpOf(command: string | undefined): string {
  const wanted = COMMANDS.find((each) => each === command);
  const parts = wanted ? [ABOUT[wanted]()] : Object.values(ABOUT).map((about) => about('check'));
  return [USAGE, ...parts, EXIT_CODES].join('\n\n');
}

/** Throws at a flag that belongs to another command. */
export function requireFlagsOf(command: CommandName, flags: Arguments['flags']): void {
  const stranger = [...flags.keys()].find((name) => !takes(command, FLAGS[name]));
  if (!stranger) return;
  const owner = COMMANDS.find((each) => takes(each, FLAGS[stranger]));
  throw new CommandError(`--${stranger} is an option of ${owner}, not of ${command}.`);
}

export function readArguments(args: string[]): Arguments {
  const options = Object.fromEntries(
    ROWS.map(([name, { value, optional, short }]) => [
      name,
      { type: value && !optional ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  // Strict parsing would refuse `--expect --narrow=true`, whose value looks like a flag.
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const result: Arguments = { positionals: [], flags: new Map() };
  let taken = -1;
  for (const token of tokens) {
    if (token.index === taken) continue;
    if (token.kind === 'positional') result.positionals.push(token.value);
    if (token.kind !== 'option') continue;
    const { rawName, inlineValue } = token;
    if (!Object.hasOwn(FLAGS, token.name)) {
      const known = ROWS.map(([name]) => `--${name}`);
      throw new CommandError(`There is no option ${rawName}.${suggest(rawName, known) || ' See --help.'}`);
    }
    const name = token.name as FlagName;
    const flag: Flag = FLAGS[name];
    if (token.value === undefined && flag.follows?.test(args[token.index + 1] ?? '')) taken = token.index + 1;
    const value = taken > token.index ? args[taken] : token.value;
    if (!flag.value && value !== undefined) throw new CommandError(`${rawName} takes no value.`);
    const isNextFlag = !inlineValue && value?.startsWith('--') && !DASHED_VALUES.includes(flag.value);
    if (flag.value && (value === '' || isNextFlag || (value === undefined && !flag.optional)))
      throw new CommandError(`${rawName} needs a value: ${flag.value}.`);
    result.flags.set(name, [...(result.flags.get(name) ?? []), value ?? '']);
  }
  return result;
}
