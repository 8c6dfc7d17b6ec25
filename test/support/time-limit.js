// Gives each test and hook a time limit, unless it names its own. Node's --test-timeout is for a whole file.
// It also leaves out the tests that are not in this run's part of the matrix.
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { isInMatrix } from './matrix.js';

const runner = createRequire(import.meta.url)('node:test');
const timeout = Number(process.env.TEST_TIMEOUT ?? 180_000);

const { test } = runner;
runner.test = (name, ...rest) => isInMatrix(name) && test(name, { timeout, ...rest.at(-2) }, rest.at(-1));
for (const name of ['before', 'after', 'beforeEach', 'afterEach']) {
  const hook = runner[name];
  runner[name] = (work, options) => hook(work, { timeout, ...options });
}
syncBuiltinESMExports();
