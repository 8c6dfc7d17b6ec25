// Seeded random configs, each run by real PostCSS and read by lint.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import globalData from '@csstools/postcss-global-data';
import fc from 'fast-check';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

const NAMES = ['one', 'two', 'three'];

const file = fc.constantFrom(...NAMES).map((name) => `'${name}'`);
const condition = fc.constantFrom(
  'process.env.ON',
  'process.env.OFF',
  '!process.env.OFF',
  "process.env.ON === '1'",
  'true',
  'false',
  'files.length',
  'files.length > 1',
);

/** Statements that change `files`, `options` or `plugins`. `at` makes a path of a name. */
const simple = fc
  .tuple(file, file, condition)
  .chain(([a, b, when]) =>
    fc.constantFrom(
      `files.push(at(${a}));`,
      `files.unshift(at(${when} ? ${a} : ${b}));`,
      `files = [at(${a})];`,
      `files = files.concat(${when} ? [at(${a})] : []);`,
      `files = [...files, ...[${a}, ${b}].filter((each) => ${when}).map(at)];`,
      `files.splice(0, 0, at(${a}));`,
      `files[files.length] = at(${a});`,
      `[files] = [[at(${a})]];`,
      'files.pop();',
      'files.reverse();',
      `${when} && files.push(at(${a}));`,
      `[${a}, ${b}].forEach((each) => { files = [at(each)].concat(files); });`,
      `new Set([${a}]).forEach((each) => files.push(at(each)));`,
      `Array.prototype.push.call(files, at(${a}));`,
      `Reflect.set(files, 0, at(${a}));`,
      `outside.add(files, at(${a}));`,
      `{ const other = files; other.push(at(${a})); }`,
      `{ const holder = { files }; holder[process.env.KEY].push(at(${a})); }`,
      `files.push(at(({ x: ${a}, y: ${b} })[process.env.ON ? 'x' : 'y']));`,
      `files.push(at([${when} && ${a}, ${b}].filter(Boolean)[0]));`,
      `plugins.unshift(data({ files: [at(${a})] }));`,
      `plugins.push(data({ files: [at(${a})] }));`,
      `plugins.splice(0, 0, data({ files: [at(${a})] }));`,
      `plugins = [${when} && data({ files: [at(${a})] }), ...plugins].filter(Boolean);`,
      `outside.add(plugins, data({ files: [at(${a})] }));`,
      'plugins.reverse();',
      `Object.assign(options, ${when} ? { files: [at(${a})] } : {});`,
      `options.files = [at(${a})];`,
    ),
  );

const { statement } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: simple, weight: 2 },
    {
      weight: 3,
      arbitrary: fc
        .tuple(tie('statement'), tie('statement'), condition)
        .chain(([a, b, when]) =>
          fc.constantFrom(
            `if (${when}) { ${a} } else { ${b} }`,
            `switch (process.env.ON) { case '0': ${a} break; default: ${b} }`,
            `for (let i = 0; i < 2; i++) { ${a} }`,
            `for (const each of [1, 2]) { if (${when}) continue; ${a} }`,
            `{ let left = 1; while (left--) { ${a} } }`,
            `try { if (${when}) throw 1; ${a} } catch { ${b} }`,
            `(() => { if (${when}) return; ${a} })();`,
            `{ function later() { ${a} } ${b} later(); }`,
          ),
        ),
    },
  ),
}));

const configOf = (statements) => `const data = require('@csstools/postcss-global-data');
  const outside = require('helpers');
  const at = (name) => __dirname + '/node_modules/kit/' + name + '.css';
  let files = [];
  let plugins = [require('postcss-custom-media')()];
  const options = {};
  ${statements.join('\n')}
  module.exports = { plugins: [data({ files, ...options }), ...plugins] };`;

const USES = NAMES.map((name) => `@media (--${name}) { p { top: 0 } }`).join('\n');

/** The names that real PostCSS leaves uncompiled with the config. */
async function deadNames(folder) {
  const packages = {
    '@csstools/postcss-global-data': globalData,
    'postcss-custom-media': customMedia,
    helpers: { add: (list, item) => list.unshift(item) },
  };
  const module = {};
  const run = new Function(
    'require',
    'module',
    '__dirname',
    'process',
    readFileSync(join(folder, 'postcss.config.cjs'), 'utf8'),
  );
  run((name) => packages[name], module, folder, { env: { ON: '1', KEY: 'files' } });
  const { css } = await postcss(module.exports.plugins).process(USES, { from: join(folder, 'a.css') });
  return NAMES.map((name) => `--${name}`).filter((name) => css.includes(`(${name})`));
}

test('whatever a config does, lint calls no rule dead that PostCSS compiles, and passes no dead rule of a plain config', async (t) => {
  const counts = { errors: 0, compiled: 0 };
  const property = fc.asyncProperty(fc.array(statement, { maxLength: 3 }), async (statements) => {
    const folder = folderWith(t, {
      'package.json': '{ "devDependencies": { "vite": "8.0.0" } }',
      'postcss.config.cjs': configOf(statements),
      'a.css': USES,
      ...Object.fromEntries(
        NAMES.map((name) => [`node_modules/kit/${name}.css`, `@custom-media --${name} print;`]),
      ),
    });
    const dead = await deadNames(folder);
    const { problems } = await lintFolder(folder);
    const errors = problems.flatMap(({ severity, names }) => (severity === 'error' ? names : []));
    assert.deepEqual(
      errors.filter((name) => !dead.includes(name)),
      [],
    );
    if (!statements.length) assert.deepEqual(errors, dead);
    counts.errors += errors.length;
    counts.compiled += NAMES.length - dead.length;
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: 300 * Number(process.env.FUZZ_SCALE ?? 1),
  });
  // A lint that never gave an error would pass the rest.
  assert.ok(counts.errors > 100 && counts.compiled > 100, JSON.stringify(counts));
});
