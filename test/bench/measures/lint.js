import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BROWSERS } from '../../support/browsers.js';
import { CLI, fromRoot, run } from '../../support/command.js';
import { interleave } from '../sampling.js';

const STYLELINT = fromRoot('test/peers/node_modules/stylelint/bin/stylelint.mjs');
const NAMES = 50;
const PEAK = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

/** The least that any tool has to do. */
const FLOOR = `import { readdirSync, readFileSync } from 'node:fs';
  for (const path of readdirSync('.', { recursive: true })) if (path.endsWith('.css')) readFileSync(path, 'utf8');`;

/** Components of 2 KB in folders of 20. Each imports the tokens and has five uses. One in a hundred has an undefined name. */
function writeProject(folder, count) {
  const files = {
    'package.json': JSON.stringify({ name: 'bench', devDependencies: { vite: '8' } }),
    'postcss.config.js': "export default { plugins: { 'postcss-custom-media': {} } };",
    '.stylelintrc.json': JSON.stringify({ rules: { 'no-unknown-custom-media': true } }),
    'tokens.css': Array.from(
      { length: NAMES },
      (_, index) => `@custom-media --size-${index} (width > ${index}em);\n`,
    ).join(''),
  };
  for (let index = 1; index < count; index++) {
    const rules = Array.from({ length: 20 }, (_, rule) => {
      const plain = `.c${index}-${rule} {\n  color: var(--text);\n  margin: 0 ${rule}px;\n  display: flex;\n}\n`;
      return rule % 4 ? plain : `@media (--own-${index}-${rule % 8}) {\n${plain}}\n`;
    });
    // Stylelint knows a file's own definitions only. Without them it would spend its time on printing errors.
    const own = [0, 4].map((rule) => `@custom-media --own-${index}-${rule} (width > ${index % NAMES}em);\n`);
    const slip = index % 100 ? '' : '@media (--nowhere) {\n  p { top: 0 }\n}\n';
    files[`group-${Math.floor(index / 20)}/c${index}.css`] =
      `@import "../tokens.css";\n${own.join('')}${rules.join('')}${slip}`;
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return { cwd: folder, slips: Math.floor((count - 1) / 100) };
}

/** A whole process, from its start. It has to find each undefined name, and no other. */
const sample =
  ({ cwd, slips }, ...args) =>
  async () => {
    const start = performance.now();
    const { stdout, stderr } = await run(process.execPath, ['--import', PEAK, ...args], { cwd });
    const time = performance.now() - start;
    const output = stdout + stderr;
    // We tell one name once, with the number of its rules. Stylelint has a line for each.
    const [, counted] = output.match(/--nowhere is not defined, so (\d+) rules/) ?? [];
    const found = Number(counted ?? output.split('\n').filter((line) => line.includes('--nowhere')).length);
    if (found !== slips)
      throw new Error(`${args[0]} found ${found} of ${slips} undefined names.\n${stderr.slice(0, 500)}`);
    return { time, memory: Number(stderr.trim().split('\n').at(-1)) / 1000 };
  };

export default async function lint({ name, folder }) {
  // No browser takes part, so once is enough.
  if (name !== BROWSERS[0]) return [];
  const [small, large] = [1000, 10_000].map((count) => writeProject(join(folder, `${count}`), count));
  const samples = await interleave(5, {
    ours: sample(small, CLI, 'lint'),
    stylelint: sample(small, STYLELINT, '**/*.css'),
    floor: sample({ ...small, slips: 0 }, '--input-type=module', '--eval', FLOOR),
    large: sample(large, CLI, 'lint'),
    // A file with a problem is the worst case: the rest of the project has to be searched for a cure.
    one: sample({ ...large, slips: 1 }, CLI, 'lint', 'group-5/c100.css'),
  });
  const row = (label, unit, key, variant, against, other, atMost) => ({
    label,
    unit,
    samples: samples[variant].map((each) => each[key]),
    against: { label: against, samples: samples[other].map((each) => each[key]) },
    atMost,
  });
  return [
    row('lint on 1,000 files', 'ms', 'time', 'ours', 'stylelint 16 with one rule', 'stylelint', 0.15),
    row('lint on 1,000 files: against the floor', 'ms', 'time', 'ours', 'only reading them', 'floor', 3),
    row('lint on 10,000 files: time', 'ms', 'time', 'large', '1,000 files', 'ours', 10),
    row('lint on one file of 10,000', 'ms', 'time', 'one', 'all of them', 'large', 1 / 3),
    row('lint on 10,000 files: peak memory', 'MB', 'memory', 'large', '1,000 files', 'ours', 12),
  ];
}
