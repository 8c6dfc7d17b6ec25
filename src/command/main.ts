// The custom-media-devtools command.
import { BROWSER_NAMES } from '../automation/browsers/names.ts';
import { extensionPath } from '../automation/extension-path.ts';
import { suggest } from '../report/nearest.ts';
import { CommandError, causeOf } from './command-error.ts';
import { COMMANDS, helpOf, readArguments, requireFlagsOf } from './flags.ts';
import { readAuditOptions, readLintOptions, readOptions, readShotsOptions } from './options.ts';
import { complain, flushed, print } from './output/terminal.ts';
import { readBrowser } from './values.ts';
import { EXIT } from './verdict.ts';

/** The package's version. The build puts it in. */
declare const VERSION: string;

async function run(args: string[]): Promise<number> {
  const { positionals, flags } = readArguments(args);
  const [command, ...rest] = positionals;
  if (flags.has('help') || command === 'help') print([helpOf(command === 'help' ? rest[0] : command)]);
  else if (flags.has('version')) print([VERSION]);
  else if (command === 'check') {
    requireFlagsOf(command, flags);
    const options = readOptions(flags);
    // Each command loads only its own code, so `lint` never waits for Puppeteer.
    return (await import('./check.ts')).check(rest, options);
  } else if (command === 'shots') {
    requireFlagsOf(command, flags);
    const options = readShotsOptions(flags);
    return (await import('./shots/shots.ts')).shots(rest, options);
  } else if (command === 'audit') {
    requireFlagsOf(command, flags);
    const options = readAuditOptions(flags);
    return (await import('./audit/audit.ts')).audit(rest, options);
  } else if (command === 'lint') {
    requireFlagsOf(command, flags);
    return (await import('./lint.ts')).lint(rest, readLintOptions(flags));
  } else if (command === 'extension-path') {
    const names = [...rest, ...(flags.get('browser') ?? [])].map(readBrowser);
    print((names.length ? names : BROWSER_NAMES).map(extensionPath));
  } else if (command === undefined)
    throw new CommandError('Give a command: lint, check, shots, audit or extension-path. See --help.');
  else {
    const hint = /[./]/.test(command) ? ` Did you mean: check ${command}?` : suggest(command, COMMANDS);
    throw new CommandError(`There is no command "${command}".${hint || ' See --help.'}`);
  }
  return EXIT.clean;
}

// Work on a page that has timed out goes on until the page is closed, and Puppeteer's own promises then reject.
process.on('unhandledRejection', () => {});

const code = await run(process.argv.slice(2)).catch((error) => {
  complain(causeOf(error));
  return EXIT.couldNotRun;
});
const writeError = await flushed();
if (writeError) {
  complain(`The report could not be written: ${causeOf(writeError)}`);
  await flushed();
}
process.exit(writeError ? EXIT.couldNotRun : code);
