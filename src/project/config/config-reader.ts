// Reads config files, and what they import, as text.

import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Node } from '@babel/types';
import { Lines } from '../../query/lines.ts';
import { extensionOf, isSheet, languageNamed } from '../../source/languages.ts';
import { parseJson, parseScript, parseYaml } from '../../source/scripts/parse.ts';
import type { Host } from '../hosts/host.ts';
import { isInstalled, placesInPackages } from '../packages.ts';
import { builtInModule, GLOBALS, memberOf } from './built-ins.ts';
import { ScriptReader } from './evaluate.ts';
import { runStatements } from './statements.ts';
import type { ConfigFunction, ConfigValue } from './values.ts';
import { ConfigObject, forEachChoice, fromData, PackageValue, UNKNOWN_VALUE, unwrap } from './values.ts';
import { Variables } from './variables.ts';

/** For one config with all that it imports. A step is a node of the syntax tree, or an item or character that it makes. */
const MAX_STEPS = 2_000_000;

const EXTENSIONS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts', 'json'];

/** Packages that hold a shared config or data are read. Plugins and tools are known by their names. */
const HOLDS_DATA =
  /\.json$|postcss[-./]config|config[-/]postcss|^(?!(?:@[^/]+\/)?(?:postcss-|vite-)|custom-media-devtools).*(?:media|tokens|breakpoints)/;

export class ConfigReader {
  /** Each file that could not be read, with the reason. */
  readonly failures = new Map<string, string>();
  readonly #modules = new Map<string, () => ConfigValue>();
  readonly #conditions = { unknown: 0 };
  #steps = 0;

  /** `cwd` is where the build would be started. */
  constructor(
    readonly host: Host,
    readonly cwd: string,
  ) {}

  /** What a file exports, unwrapped. Never throws: what can't be read is unknown, and is among the `failures`. */
  read(path: string): ConfigValue {
    return this.guarded(path, () => {
      const exported = this.#module(path);
      return unwrap(
        forEachChoice(exported, (each) => (each instanceof ConfigObject ? memberOf(each, 'default') : each)),
      );
    });
  }

  /** For work that may follow a function of the config at `path`. */
  guarded<Result>(path: string, work: () => Result): Result | PackageValue {
    this.#steps = 0;
    try {
      return work();
    } catch (error) {
      this.failures.set(
        path,
        error instanceof RangeError
          ? 'it is too complex to follow'
          : ((error as Error).message.split('\n')[0] ?? ''),
      );
      return UNKNOWN_VALUE;
    }
  }

  /** The script or JSON file that a specifier names. */
  find(specifier: string, folder: string): string | undefined {
    const places = /^\.|^\/|^\w:/.test(specifier)
      ? [resolve(folder, specifier)]
      : placesInPackages(this.host, specifier, folder, []);
    const path = places
      .flatMap((place) => [
        place,
        place.replace(/\.([cm]?)js$/, '.$1ts'),
        ...[place, join(place, 'index')].flatMap((stem) =>
          EXTENSIONS.map((extension) => `${stem}.${extension}`),
        ),
      ])
      .find((each) => this.host.kindOf(each) === 'file');
    return path && this.host.resolve(path);
  }

  #load(given: string, folder: string): ConfigValue {
    const specifier = given.replace(/^node:/, '');
    if (specifier === 'module') return ConfigObject.from({ createRequire: () => this.#requireIn(folder) });
    const builtIn = builtInModule(specifier, this.cwd);
    if (builtIn) return builtIn;
    const isLocal = /^\.|^\/|^\w:/.test(specifier);
    const path = this.find(specifier, folder);
    if (!path || isSheet(path) || (!isLocal && isInstalled(path) && !HOLDS_DATA.test(specifier)))
      return isLocal ? UNKNOWN_VALUE : new PackageValue(specifier);
    const [steps, { unknown }] = [this.#steps, this.#conditions];
    // A module runs whole, whatever the condition under which it is loaded.
    this.#conditions.unknown = 0;
    const loaded = this.guarded(path, () => this.#module(path));
    this.#conditions.unknown = unknown;
    this.#steps += steps;
    return loaded;
  }

  #requireIn(folder: string): ConfigFunction {
    const require: ConfigFunction = (specifier) =>
      typeof specifier === 'string' ? this.#load(specifier, folder) : UNKNOWN_VALUE;
    // A package keeps its name, so that it can be named when it isn't installed.
    const locate: ConfigFunction = (specifier) =>
      typeof specifier === 'string' && specifier.startsWith('.') ? resolve(folder, specifier) : specifier;
    return Object.assign(require, { 'member resolve': locate });
  }

  #module(path: string): ConfigValue {
    const known = this.#modules.get(path);
    if (known) return known();
    const text = this.host.read(path).replace(/^\ufeff/, '');
    const [url, folder, lines, language] = [
      pathToFileURL(path).href,
      dirname(path),
      new Lines(text),
      extensionOf(path),
    ];
    const exports = new ConfigObject();
    const module = ConfigObject.from({ exports });
    const reader = new ScriptReader({
      exports,
      conditions: this.#conditions,
      load: (specifier) => this.#load(specifier, folder),
      locate: ({ start, end }: Node) => ({ url, ...lines.rangeOf(start ?? 0, end ?? 0) }),
      spend: (steps) => {
        this.#steps += steps;
        if (this.#steps > MAX_STEPS) throw new RangeError();
      },
    });
    const variables = new Variables();
    if (languageNamed(language)?.kind !== 'script')
      return /^\s*[{[/]/.test(text) || language === 'json'
        ? reader.read(parseJson(text), variables)
        : fromData(parseYaml(text));

    const require = this.#requireIn(folder);
    const meta = ConfigObject.from({
      url,
      dirname: folder,
      filename: path,
      resolve: memberOf(require, 'resolve'),
    });
    const own = {
      module,
      exports,
      require,
      __dirname: folder,
      __filename: path,
      'import.meta': meta.assign(UNKNOWN_VALUE),
    };
    for (const [name, value] of Object.entries({ ...GLOBALS(this.cwd), ...own }))
      variables.own.set(name, value);
    const { body } = parseScript(text, language);
    this.#modules.set(path, () => module.get('exports'));
    runStatements(reader, body, new Variables(variables));
    return module.get('exports');
  }
}
