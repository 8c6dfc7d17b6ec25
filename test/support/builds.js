// One small site, and real compilers that build it. Each builder returns files for `startServer`.
import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, posix } from 'node:path';
import globalData from '@csstools/postcss-global-data';
import { bundleAsync, transform } from 'lightningcss';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';

/** At 800 px, `#medium` alone is green. `#twin` has the compiled text of `--narrow`, but was written without it. */
export const SOURCES = {
  'tokens.css': `/* Größen. @custom-media --retired (max-width: 1px); */
@custom-media --narrow (max-width: 600px);
@custom-media --wide (min-width: 1000px);
@custom-media --medium (min-width: 600.02px) and (max-width: 999.98px);
@custom-media --roomy (--wide) and (min-height: 100px);
`,
  'app.css': `@import "tokens.css";
p::after { content: "é → ✓" }
@media (--narrow) {
  #narrow { color: green }
}
@media (--wide) {
  #wide { color: green }
}
@media (max-width: 600px) {
  #twin { color: green }
}
@media (--medium) {
  #medium { color: green }
}
@media (--roomy) {
  #roomy { color: green }
}
`,
};

/** What `rowsOf` gives for any build of `SOURCES` at 800 px. */
export const SOURCE_ROWS = [
  '--narrow tokens.css:2 false app.css:3',
  '--wide tokens.css:3 false app.css:6',
  '--medium tokens.css:4 true app.css:12',
  '--roomy tokens.css:5 false app.css:15',
];

/** Each definition as its name, its file and line, its value, and the file and line of each use. */
export function rowsOf({ definitions }) {
  const place = ({ location }) => location && `${posix.basename(location.url)}:${location.line}`;
  return definitions.map((each) => [each.name, place(each), each.value, ...each.uses.map(place)].join(' '));
}

/** The ids of the paragraphs that are green. */
export const greenIds = (frame) =>
  frame.evaluate(() =>
    [...document.querySelectorAll('p')]
      .filter((each) => getComputedStyle(each).color === 'rgb(0, 128, 0)')
      .map(({ id }) => id),
  );

/** The green paragraphs under this emulation alone. */
export async function greenWhile({ page, media }, values) {
  await media.emulate(values);
  const ids = await greenIds(page);
  await media.reset();
  return ids;
}

/** A page with a paragraph for each id that the sources style. */
export function pageFor(sources, head) {
  const selectors = Object.values(sources)
    .join('\n')
    .matchAll(/#([a-z][\w-]*)(?=\s*[{,\n])/g);
  const ids = new Set([...selectors].map(([, id]) => id));
  return `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">${head}${[...ids].map((id) => `<p id="${id}">${id}</p>`).join('')}`;
}

const toBase64 = (map) => Buffer.from(JSON.stringify(map)).toString('base64');

/** The files that serve one sheet with its map: `external`, `inline`, named by a `header`, or `none`. */
export function withMap(path, css, json, how = 'external') {
  const name = `${posix.basename(path)}.map`;
  const href = how === 'inline' ? `data:application/json;base64,${toBase64(json)}` : name;
  if (how === 'none') return { [path]: css };
  return {
    [path]:
      how === 'header'
        ? { body: css, headers: { sourcemap: name } }
        : `${css}\n/*# sourceMappingURL=${href} */`,
    ...(how !== 'inline' && { [`${path}.map`]: JSON.stringify(json) }),
  };
}

/** Compiles each entry to `/<name>.css`, and links them all from `/`. */
async function buildSite(sources, { entries = ['app.css'], map }, compile) {
  const files = {};
  let links = '';
  for (const entry of entries) {
    const path = `/${entry.replace(/\.\w+$/, '')}.css`;
    const compiled = await compile(entry);
    Object.assign(files, withMap(path, compiled.css, compiled.map, map));
    links += `<link rel="stylesheet" href="${path}">`;
  }
  return { '/': pageFor(sources, links), ...files };
}

async function inFolder(files) {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'custom-media-build-')));
  const write = async (name, text) => {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), text);
  };
  for (const [name, text] of Object.entries(files)) await write(name, text);
  return { folder, write, remove: () => rm(folder, { recursive: true, force: true }) };
}

/** `globals` names sources that reach the compiler through postcss-global-data, and so reach no map. */
export async function compileWithPostcss(sources, entry, { globals = [], preserve = false, prev } = {}) {
  const inlineImports = {
    postcssPlugin: 'inline-imports',
    Once(root) {
      root.walkAtRules('import', (rule) => {
        const name = rule.params.slice(1, -1);
        rule.replaceWith(postcss.parse(sources[name], { from: `/src/${name}` }).nodes);
      });
    },
  };
  const { folder, remove } = await inFolder(Object.fromEntries(globals.map((name) => [name, sources[name]])));
  try {
    const data = globals.length ? [globalData({ files: globals.map((name) => join(folder, name)) })] : [];
    const { css, map } = await postcss([inlineImports, ...data, customMedia({ preserve })]).process(
      sources[entry],
      {
        from: `/src/${entry}`,
        to: `/${entry}`,
        map: { inline: false, annotation: false, prev },
      },
    );
    return { css, map: map.toJSON() };
  } finally {
    await remove();
  }
}

export const buildWithPostcss = (sources = SOURCES, options = {}) =>
  buildSite(sources, options, (entry) => compileWithPostcss(sources, entry, options));

/** Lightning CSS merges neighbours only once their queries are plain, as in a production build with two steps. */
export const buildThenMinify = (sources = SOURCES, options = {}) =>
  buildSite(sources, options, async (entry) => {
    const first = await compileWithPostcss(sources, entry, options);
    const { code, map } = transform({
      filename: entry,
      code: Buffer.from(first.css),
      inputSourceMap: JSON.stringify(first.map),
      minify: true,
      sourceMap: true,
    });
    return { css: code.toString(), map: JSON.parse(map.toString()) };
  });

export const buildWithLightning = (sources = SOURCES, options = {}) =>
  buildSite(sources, options, async (entry) => {
    const { code, map } = await bundleAsync({
      filename: `/src/${entry}`,
      projectRoot: '/',
      minify: options.minify ?? true,
      sourceMap: true,
      drafts: { customMedia: true },
      targets: { chrome: 120 << 16 },
      resolver: { read: (path) => sources[posix.basename(path)], resolve: (name) => `/src/${name}` },
    });
    return { css: code.toString(), map: JSON.parse(map.toString()) };
  });

/** Sass, then postcss-custom-media, with one map through both. */
export const buildWithSass = (sources, { entries = ['app.scss'], ...options } = {}) =>
  buildSite(sources, { entries, ...options }, async (entry) => {
    const { compileString } = await import('sass');
    const syntaxOf = (name) => (name.endsWith('.sass') ? 'indented' : 'scss');
    const importer = {
      canonicalize: (url) => new URL(`file:///src/${posix.basename(url)}`),
      load: ({ pathname }) => ({
        contents: sources[posix.basename(pathname)],
        syntax: syntaxOf(pathname),
        sourceMapUrl: new URL(`file://${pathname}`),
      }),
    };
    const { css, sourceMap } = compileString(sources[entry], {
      url: new URL(`file:///src/${entry}`),
      syntax: syntaxOf(entry),
      importer,
      sourceMap: true,
      sourceMapIncludeSources: true,
    });
    return compileWithPostcss({ 'sass.css': css }, 'sass.css', { prev: sourceMap });
  });

/** The map of a Vue or Svelte component holds the whole file, and leads to the lines of its `<style>`. */
export const buildComponent = (name, text, options = {}) =>
  buildSite({ [name]: text }, { entries: [name], ...options }, async () => {
    const start = text.indexOf('>', text.lastIndexOf('\n<style')) + 1;
    const styles =
      text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, text.lastIndexOf('</style>'));
    const { css, map } = await compileWithPostcss({ [name]: styles }, name);
    return { css, map: { ...map, sourcesContent: [text] } };
  });

const viteFiles = (sources, entries) => ({
  ...sources,
  'main.js': entries.map((entry) => `import './${entry}';`).join('\n'),
  'index.html': pageFor(
    sources,
    '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  ),
});

const viteConfig = (root, transformer) => ({
  root,
  configFile: false,
  logLevel: 'silent',
  css: {
    devSourcemap: true,
    ...(transformer === 'lightningcss'
      ? { transformer, lightningcss: { drafts: { customMedia: true }, targets: { chrome: 120 << 16 } } }
      : { postcss: { plugins: [customMedia()] } }),
  },
});

/** A real Vite dev server. `write` changes a source, and Vite sends the hot update. */
export async function startVite(sources = SOURCES, { entries = ['app.css'], transformer = 'postcss' } = {}) {
  const { createServer } = await import('vite');
  const { folder, write, remove } = await inFolder(viteFiles(sources, entries));
  const server = await createServer({
    ...viteConfig(folder, transformer),
    optimizeDeps: { noDiscovery: true },
    // Polling sees a write that comes before the watcher has settled, or right after another.
    server: { host: '127.0.0.1', port: 0, watch: { usePolling: true, interval: 50 } },
  });
  await server.listen();
  return {
    url: `http://127.0.0.1:${server.httpServer.address().port}/`,
    folder,
    write,
    /** An update that is sent before the page has connected is lost. */
    hasClient: () => server.ws.clients.size > 0,
    async close() {
      await server.close();
      await remove();
    },
  };
}
