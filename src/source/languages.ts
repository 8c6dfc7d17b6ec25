// The kinds of authored file. A new style language is one more row, and a step in dialects.ts if its syntax needs one.

export interface Language {
  /** A sheet is all styles. A page or a component has them in `<style>`, and a component has expressions too. */
  kind: 'sheet' | 'page' | 'component' | 'script';
  /** It has variables and mixins of its own, so a query in it may not be the whole story. */
  preprocessed?: true;
  /** Indentation stands for braces. */
  indented?: true;
  /** The extensions that its imports may leave out, and the fields of package.json that name a file for it. */
  imports?: { extensions: string[]; field: string };
}

const SASS = { extensions: ['scss', 'sass'], field: 'sass' };

/** By extension. */
const LANGUAGES = new Map<string, Language>([
  ['css', { kind: 'sheet' }],
  ['pcss', { kind: 'sheet' }],
  ['postcss', { kind: 'sheet' }],
  ['scss', { kind: 'sheet', preprocessed: true, imports: SASS }],
  ['sass', { kind: 'sheet', preprocessed: true, indented: true, imports: SASS }],
  ['less', { kind: 'sheet', preprocessed: true, imports: { extensions: ['less'], field: 'less' } }],
  [
    'styl',
    { kind: 'sheet', preprocessed: true, indented: true, imports: { extensions: ['styl'], field: 'stylus' } },
  ],
  ['stylus', { kind: 'sheet', preprocessed: true, indented: true }],
  ...['vue', 'svelte', 'astro'].map((name) => [name, { kind: 'component' }] as const),
  ...['html', 'htm'].map((name) => [name, { kind: 'page' }] as const),
  ...['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts'].map(
    (name) => [name, { kind: 'script' }] as const,
  ),
]);

export const languageNamed = (name: string): Language | undefined => LANGUAGES.get(name);

/** The extension of a path or a URL, in lower case and without its dot. */
export const extensionOf = (file: string): string =>
  /\.(\w+)$/.exec(file.includes('://') ? file.replace(/[?#].*/s, '') : file)?.[1]?.toLowerCase() ?? '';

/** The sheet language that a `lang` or `type` attribute, or the query of a URL, names. */
export function sheetLanguageOf(label: string): string {
  const name = label
    .toLowerCase()
    .replace(/^text\//, '')
    .replace('stylus', 'styl');
  return LANGUAGES.get(name)?.kind === 'sheet' ? name : 'css';
}

const kindOfFile = (file: string): Language['kind'] | undefined => LANGUAGES.get(extensionOf(file))?.kind;

export const isSheet = (file: string): boolean => kindOfFile(file) === 'sheet';
export const isMarkup = (file: string): boolean =>
  kindOfFile(file) === 'page' || kindOfFile(file) === 'component';
/** Declarations hold no code, and a minified script is somebody's build. */
export const isScript = (file: string): boolean =>
  kindOfFile(file) === 'script' && !/\.(?:d\.[cm]?ts|min\.js)$/.test(file);
export const isSource = (file: string): boolean => isSheet(file) || isMarkup(file) || isScript(file);

export const SHEET_EXTENSIONS = [...LANGUAGES.keys()].filter((name) => isSheet(`.${name}`));
export const STYLE_EXTENSIONS = [...LANGUAGES.keys()].filter((name) => !isScript(`.${name}`));
