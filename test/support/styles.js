import { isGreen } from './pages.js';
import { eventually } from './wait.js';

export const ON = '@custom-media --a (width > 0px);';
export const OFF = '@custom-media --a (width < 0px);';
export const RGB_GREEN = 'rgb(0, 128, 0)';

/** Waits until `#t` is green, or is not. Unlike `ready()`, that doesn't make the evaluator look at the page again. */
export const becomesGreen = (frame, expected = true, selector = '#t') =>
  eventually(() => isGreen(frame, selector), expected);

/** A script that gives the page `green()`, so that it can look at an element in the same task as it changes it. */
export const PROBE = `<script>
  window.green = (element = document.getElementById('t')) => getComputedStyle(element).color === '${RGB_GREEN}';
</script>`;

export const resize = async (page, width) => {
  await page.setViewport({ width, height: 600 });
  await eventually(() => page.evaluate((px) => matchMedia(`(width: ${px}px)`).matches, width), true);
};

/** The problems that are more than information. */
export const troubleOf = ({ problems }) =>
  problems.filter(({ severity }) => severity !== 'info').map(({ code }) => code);

/** A response that the test releases. */
export function heldBack(body, type = 'text/css', head = '') {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const handle = (_, response) => {
    response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' });
    if (head) response.write(head);
    released.then(() => response.end(body));
  };
  return Object.assign(handle, { release });
}
