// A script in the page's world shares its globals with the page. After `class Node {}` or `var URL = …` there, a bare
// name means the page's own thing. So each global that such a bundle uses is bound once, when the bundle starts.
import { Script } from 'node:vm';
import { transform } from 'esbuild';
import { HANDLE_KEY } from '../../src/report/handle.ts';

/** No page can give these another meaning. */
const FIXED = /^(?:window|document|location|top|undefined|arguments|NaN|Infinity|require|eval)$/;

function isReserved(word) {
  try {
    new Script(`var ${word}`);
    return false;
  } catch {
    return true;
  }
}

const READ_EACH_TIME = [
  ...['innerWidth', 'innerHeight', 'outerWidth', 'outerHeight', 'scrollX', 'scrollY', 'devicePixelRatio'],
  ...['localStorage', 'sessionStorage', 'indexedDB', 'caches'],
];

const under = (object, names) => Object.fromEntries(names.map((name) => [name, `${object}.${name}`]));

/** For esbuild's `define`: the globals that change, or throw in a sandbox, are read from `window` at each use. */
export const LIVE_GLOBALS = under('window', READ_EACH_TIME);

/** The same for a script that can be run in another window, where even the fixed ones differ. */
export const GLOBALS_OF_ANY_WINDOW = under('window', [...READ_EACH_TIME, 'document', 'location', 'top']);

/** The globals that a script uses, in the order of the alphabet. */
export async function freeNamesIn(script) {
  const words = [...new Set(script.match(/(?<![\w$])[a-z_$][\w$]*/gi))].filter(
    (word) => !FIXED.test(word) && !isReserved(word),
  );
  // esbuild defines only names that the script doesn't declare.
  const { code } = await transform(script, { define: under('$global', words) });
  return [...new Set(code.match(/(?<=\$global\.)[\w$]+/g))].sort();
}

/**
 * `supplied` are names that whatever runs the script declares for it. With `late`, the script runs after the page's
 * own, and prefers the globals that the evaluator has kept for it. One name is supplied here: `runIn(window)` runs the
 * script again, with the globals of another window.
 */
export async function bindGlobals(script, { supplied, late }) {
  const names = (await freeNamesIn(script)).filter((name) => !supplied.includes(name));
  const bound = late
    ? `{${names.map((name) => `${name}=window.${name}`)}}=window[window.Symbol.for('${HANDLE_KEY}')]?.globals??{}`
    : `{${names}}=window`;
  const body = `{'use strict';const${bound};${script}\n}`;
  return supplied.includes('runIn') ? `(function runIn(window)${body})(window);` : `(()=>${body})();`;
}
