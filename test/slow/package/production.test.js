import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { inFullMatrix } from '../../support/matrix.js';
import { CSS, next, nextProject, postcssConfig, writeProject } from '../../support/toolchains.js';

const NOTICE = /marks are off.*CUSTOM_MEDIA_DEVTOOLS=1/g;

async function projectWith(t, files) {
  const project = await writeProject({
    ...postcssConfig(true, { globalData: true }),
    'src/app.css': CSS,
    ...files,
  });
  t.after(project.remove);
  /** Whether the compiled rules in the files of a folder have marks. */
  project.isMarked = async (name) => {
    const folder = join(project.folder, name);
    const paths = (await readdir(folder, { recursive: true })).filter((path) =>
      /(?:^main\.js|\.css)$/.test(path),
    );
    const text = (await Promise.all(paths.map((path) => readFile(join(folder, path), 'utf8')))).join();
    assert.match(text, /30em/);
    return text.includes('cmd-');
  };
  return project;
}

test('postcss-cli goes by the name of the script, and says once that marks are off where nothing tells', async (t) => {
  const { run, isMarked } = await projectWith(t, { 'src/other.css': CSS });
  const command = ['postcss-cli/index.js', 'src/app.css', 'src/other.css', '--dir', 'dist', '--no-map'];
  for (const [env, marked, notices] of [
    [{}, false, 1],
    [{ npm_lifecycle_event: 'css' }, false, 1],
    [{ npm_lifecycle_event: 'build' }, false, 1],
    [{ npm_lifecycle_event: 'css:build', NODE_ENV: 'staging' }, false, 1],
    [{ npm_lifecycle_event: 'build:dev' }, true, 0],
    [{ npm_lifecycle_event: 'build', CUSTOM_MEDIA_DEVTOOLS: '1' }, true, 0],
    [{ CUSTOM_MEDIA_DEVTOOLS: '0' }, false, 0],
    [{ NODE_ENV: 'production' }, false, 0],
  ]) {
    const output = await run(command, env);
    assert.deepEqual(
      [await isMarked('dist'), output.match(NOTICE)?.length ?? 0],
      [marked, notices],
      JSON.stringify(env),
    );
  }
});

test("a tool's own command tells, as that of Angular does", async (t) => {
  const { run, isMarked } = await projectWith(t, {
    'ng.js': `import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
      import postcss from 'postcss';
      import load from 'postcss-load-config';
      const { css } = await postcss((await load()).plugins).process(readFileSync('src/app.css'), { from: 'src/app.css' });
      mkdirSync('dist', { recursive: true });
      writeFileSync('dist/app.css', css);`,
  });
  for (const [args, marked] of [
    ['build', false],
    ['build --configuration development', true],
    ['serve', true],
    ['build --watch', true],
  ]) {
    const output = await run(['./ng.js', ...args.split(' ')]);
    assert.deepEqual([await isMarked('dist'), !output.match(NOTICE)], [marked, marked], args);
  }
});

const webpackConfig = (more) => `module.exports = { ${more} devtool: false, entry: './src/main.js',
  module: { rules: [{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }] } };`;
const WEBPACK = 'webpack/bin/webpack.js';

test('webpack goes by its mode, from the command or from the config', async (t) => {
  const { run, write, isMarked } = await projectWith(t, { 'src/main.js': "import './app.css';" });
  for (const [config, args, marked] of [
    ["mode: 'production',", [], false],
    ['', [], false],
    ["mode: 'development',", ['build'], true],
    ["mode: 'development',", ['--mode', 'production'], false],
  ]) {
    await write('webpack.config.cjs', webpackConfig(config));
    await run([WEBPACK, ...args]);
    assert.equal(await isMarked('dist'), marked, `${config} ${args}`);
  }
});

for (const [name, files, command, folder] of [
  [
    'webpack',
    {
      'src/main.js': "import './app.css';",
      'webpack.config.cjs': webpackConfig("mode: 'production', cache: { type: 'filesystem' },"),
    },
    [WEBPACK],
    'dist',
  ],
  ...inFullMatrix([['next build --webpack', nextProject(true), next('build', '--webpack'), '.next/static']]),
])
  test(`the cache of ${name} serves neither marked CSS to a plain build, nor the reverse`, async (t) => {
    const { run, isMarked } = await projectWith(t, files);
    for (const marked of [true, false, true]) {
      await run(command, marked ? { CUSTOM_MEDIA_DEVTOOLS: '1' } : {});
      assert.equal(await isMarked(folder), marked);
    }
  });
