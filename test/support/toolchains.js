// Small real projects, one for each way in which people build their CSS. All have the same names and the same rules.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { until } from '../../scripts/devtools/until.js';

const HOME = fileURLToPath(new URL('../toolchains/', import.meta.url));
const ROOT = fileURLToPath(new URL('../../', import.meta.url));

export const TOKENS = `/* Breakpoints */
@custom-media --narrow (width < 30em);
@custom-media --wide (width >= 75em);
@custom-media --roomy (--wide) and (min-height: 100px);
@custom-media --edge (--narrow), (min-height: 5000px);
@custom-media --spare (prefers-reduced-motion: reduce);
`;

/** At 800 px nothing is green. `twin` has the meaning of `--narrow`, but was written without it. */
const RULES = {
  narrow: '(--narrow)',
  roomy: '(--roomy)',
  twin: '(width < 30em)',
  wide: '(--wide) and (min-height: 1px)',
  edge: '(--edge) and (min-height: 2px)',
};
const IDS = Object.keys(RULES);
const lines = (make) =>
  Object.entries(RULES)
    .map(([id, query], index) => make(id, query, index))
    .join('\n');
export const CSS = lines(
  (id, query, index) => `@media ${query} { .${id} { color: green; order: ${index} } }`,
);
export const SCSS = lines(
  (id, query, index) => `.${id} { @media ${query} { color: $ink; order: ${index} } }`,
);
export const PARAGRAPHS = IDS.map((id) => `<p id="${id}" class="${id}">${id}</p>`).join('');

/** What `rowsOf` gives at 800 px, where the first rule stands at this line of this file. */
export const rowsAt = (file, line) => [
  `--narrow tokens.css:2 false ${file}:${line}`,
  `--wide tokens.css:3 false ${file}:${line + 3}`,
  `--roomy tokens.css:4 false ${file}:${line + 1}`,
  `--edge tokens.css:5 false ${file}:${line + 4}`,
  '--spare tokens.css:6 false',
];

export const page = (body, script) =>
  `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">${body}<script type="module" src="${script}"></script>`;

/** The project's PostCSS configuration. The plugin is its one line of set-up. */
export function postcssConfig(setUp, { globalData = false, compiler = 'postcss-custom-media' } = {}) {
  const plugins = {
    ...(globalData && { '@csstools/postcss-global-data': { files: ['src/tokens.css'] } }),
    ...(setUp && { 'custom-media-devtools/postcss': {} }),
    [compiler]: compiler === 'postcss-preset-env' ? { features: { 'custom-media-queries': true } } : {},
  };
  return { 'postcss.config.cjs': `module.exports = ${JSON.stringify({ plugins })};` };
}

export const viteProject = (config, imports = '', files = {}) => ({
  'vite.config.js': `${imports}\nexport default { ${config}, cacheDir: '.vite', server: { watch: { usePolling: true, interval: 100 } } };`,
  'index.html': page(PARAGRAPHS, '/src/main.js'),
  'src/main.js': "import './app.css';",
  'src/app.css': `@import "./tokens.css";\n${CSS}`,
  ...files,
});

export const nextProject = (setUp) => ({
  ...postcssConfig(setUp, { globalData: true }),
  'next.config.mjs': `export default { turbopack: { root: ${JSON.stringify(HOME)} }, devIndicators: false, allowedDevOrigins: ['127.0.0.1'], experimental: { cpus: 1 } };`,
  'src/app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'src/app/page.js': `import styles from './page.module.css';
    export default () => ${JSON.stringify(IDS)}.map((id) => <p key={id} id={id} className={styles[id]}>{id}</p>);`,
  'src/app/page.module.css': CSS,
});

export const vite = (...args) => ['vite/bin/vite.js', ...args];
export const viteServer = (...args) => vite(...args, '--host', '127.0.0.1', '--port', '0');
export const next = (...args) => ['next/dist/bin/next', ...args];
export const nextServer = (command) => next(command, '--hostname', '127.0.0.1', '--port', '0');

/**
 * Vite and Svelte's plugin each send a hot update for an edit of the tokens. If the browser answers Vite's before the
 * component is compiled again, it keeps the old styles, with our plugin or without. So only Svelte's is sent.
 */
const LEAVE_TOKENS_TO_SVELTE =
  "{ name: 'leave-tokens-to-svelte', hotUpdate: ({ file }) => (file.endsWith('/tokens.css') ? [] : undefined) }";

/** `files` takes whether the one line of set-up is there. `origin` is that of the definitions with it. */
export const PROJECTS = {
  'Vite, tokens by @import': {
    files: (setUp) => ({ ...viteProject('plugins: []'), ...postcssConfig(setUp) }),
    serve: viteServer(),
    origin: 'build',
    rows: rowsAt('app.css', 2),
    isHot: true,
  },
  'Vite, Vue with scoped Sass, global data': {
    files: (setUp) => ({
      ...postcssConfig(setUp, { globalData: true }),
      ...viteProject('plugins: [vue()]', "import vue from '@vitejs/plugin-vue';", {
        'index.html': page('<div id="app"></div>', '/src/main.js'),
        'src/main.js':
          "import { createApp } from 'vue'; import App from './App.vue'; createApp(App).mount('#app');",
        'src/App.vue': `<template>\n${PARAGRAPHS}\n</template>\n\n<style scoped lang="scss">\n// The colour.\n$ink: green;\n${SCSS}\n</style>`,
      }),
    }),
    serve: viteServer(),
    origin: 'build',
    rows: rowsAt('App.vue', 8),
    isHot: true,
  },
  'Vite, Svelte, global data': {
    files: (setUp) => ({
      ...postcssConfig(setUp, { globalData: true }),
      ...viteProject(
        `plugins: [svelte({ configFile: false, preprocess: vitePreprocess() }), ${LEAVE_TOKENS_TO_SVELTE}]`,
        "import { svelte, vitePreprocess } from '@sveltejs/vite-plugin-svelte';",
        {
          'index.html': page('<div id="app"></div>', '/src/main.js'),
          'src/main.js':
            "import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: app });",
          'src/App.svelte': `<script>\n</script>\n${PARAGRAPHS}\n<style>\n${CSS}\n</style>`,
        },
      ),
    }),
    serve: viteServer(),
    origin: 'build',
    rows: rowsAt('App.svelte', 5),
    isHot: true,
  },
  'Vite with the Lightning CSS transformer': {
    files: (setUp) =>
      viteProject(
        `css: { devSourcemap: ${setUp}, transformer: 'lightningcss', lightningcss: { drafts: { customMedia: true } } }`,
      ),
    serve: viteServer(),
    origin: 'source-map',
    rows: rowsAt('app.css', 2),
  },
  'Vite, Tailwind 4': {
    files: (setUp) =>
      viteProject(
        `css: { devSourcemap: ${setUp} }, plugins: [tailwind()]`,
        "import tailwind from '@tailwindcss/vite';",
        {
          'src/app.css': `@import "tailwindcss";\n@import "./tokens.css";\n${CSS}`,
        },
      ),
    serve: viteServer(),
    origin: 'css',
    rows: rowsAt('app.css', 3),
  },
  'webpack, style-loader, postcss-preset-env, global data': {
    files: (setUp) => ({
      ...postcssConfig(setUp, { globalData: true, compiler: 'postcss-preset-env' }),
      'webpack.config.cjs': `module.exports = {
        mode: 'development', devtool: false, entry: './src/main.js',
        module: { rules: [{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }] },
      };`,
      'dist/index.html': page(PARAGRAPHS, '/main.js'),
      'src/main.js': "import './app.css';",
      'src/app.css': CSS,
    }),
    build: ['webpack/bin/webpack.js'],
    serve: viteServer('preview'),
    origin: 'build',
    rows: rowsAt('app.css', 1),
  },
  'Next.js dev, CSS modules, global data': {
    files: nextProject,
    serve: nextServer('dev'),
    origin: 'build',
    rows: rowsAt('page.module.css', 1),
    isHot: true,
    // Turbopack says "connected" before it has subscribed to the page's sheets, and loses an edit in between.
    subscribesLate: true,
  },
  'vite build': {
    files: (setUp) => ({ ...viteProject('plugins: []'), ...postcssConfig(setUp) }),
    build: vite('build'),
    serve: viteServer('preview'),
    env: { CUSTOM_MEDIA_DEVTOOLS: '1' },
    origin: 'build',
    rows: rowsAt('app.css', 2),
  },
  'next build': {
    files: nextProject,
    build: next('build'),
    serve: nextServer('start'),
    env: { CUSTOM_MEDIA_DEVTOOLS: '1' },
    origin: 'build',
    rows: rowsAt('page.module.css', 1),
  },
};

/** Writes a project beside the toolchains' packages, with this package installed in it. */
export async function writeProject(files) {
  await mkdir(join(HOME, 'projects'), { recursive: true });
  const folder = await mkdtemp(join(HOME, 'projects', 'site-'));
  const write = async (name, text) => {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), text);
  };
  const all = { 'package.json': '{ "type": "module" }', 'src/tokens.css': TOKENS, ...files };
  for (const [name, text] of Object.entries(all)) await write(name, text);
  for (const name of ['package.json', 'dist/postcss.js', 'dist/postcss.cjs', 'dist/vite.js', 'dist/vite.cjs'])
    await cp(join(ROOT, name), join(folder, 'node_modules/custom-media-devtools', name));

  let output = '';
  const start = ([script, ...args], env) => {
    const path = script.startsWith('.') ? script : join(HOME, 'node_modules', script);
    const child = spawn(process.execPath, [path, ...args], {
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        NODE_PATH: join(folder, 'node_modules'),
        HOME: folder,
        NEXT_TELEMETRY_DISABLED: '1',
        ASTRO_TELEMETRY_DISABLED: '1',
        ASTRO_DISABLE_UPDATE_CHECK: 'true',
        NO_COLOR: '1',
        ...env,
      },
    });
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
    return child;
  };
  return {
    folder,
    write,
    start,
    output: () => output,
    /** Runs a command to its end, and gives what it printed. */
    async run(command, env) {
      const from = output.length;
      if ((await once(start(command, env), 'close'))[0] !== 0)
        throw new Error(`The build failed:\n${output}`);
      return output.slice(from);
    },
    remove: () => rm(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
}

/** Writes, builds and serves a project. */
export async function startProject({ files, build, serve, env }, setUp) {
  const project = await writeProject(files(setUp));
  let server;
  const close = async () => {
    // Asked politely, `next start` would wait for the spare connections that a browser keeps open for minutes.
    // A dev server has to be asked, so that it ends its own child processes.
    if (server?.exitCode === null && server.kill(build ? 'SIGKILL' : 'SIGTERM')) await once(server, 'exit');
    await project.remove();
  };
  let url;
  try {
    if (build) await project.run(build, env);
    server = project.start(serve, env);
    // The server takes any port that is free, and prints its address.
    await until('the server to answer', async () => {
      [url] = /http:\/\/127\.0\.0\.1:[1-9]\d*(?=[/\s])/.exec(project.output()) ?? [];
      return server.exitCode !== null || (url && (await fetch(url)).status);
    });
    if (server.exitCode !== null) throw new Error(`The server did not start:\n${project.output()}`);
  } catch (error) {
    await close();
    throw error;
  }
  return { ...project, url: `${url}/`, tokens: join(project.folder, 'src/tokens.css'), close };
}

/** A package of the toolchains, for use in the test's own process. */
export const toolchainPackage = async (name) =>
  (await import(pathToFileURL(createRequire(HOME).resolve(name)))).default;
