import { html, link } from '../../support/pages.js';
import { cpuTimeOf, interleave, rowByCpu } from '../sampling.js';
import { BOOTSTRAP, CARDS, cardRows, RUNTIME, visit, WITH_RUNTIME } from '../standard-page.js';

/** In each of 50 tasks: 100 elements replaced, ten texts and ten classes changed, and a layout. */
async function churn(markup) {
  document.body.getBoundingClientRect();
  const loaded = performance.now();
  const rows = document.querySelectorAll('.row');
  const { port1, port2 } = new MessageChannel();
  for (let step = 0; step < 50; step++) {
    rows[step].innerHTML = markup;
    for (const badge of rows[step + 50].querySelectorAll('.badge')) {
      badge.textContent = step;
      badge.classList.toggle('text-bg-danger');
    }
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    document.body.getBoundingClientRect();
  }
  return { load: loaded, changes: performance.now() - loaded };
}

export default async function plainPage({ site, page }) {
  const start = `<script>window.result = new Promise((resolve) => { onload = () => resolve((${churn})(${JSON.stringify(CARDS)})); })</script>`;
  const rest = [start + link('/bootstrap.css'), cardRows(100)];
  site.serve({
    '/ours': html(WITH_RUNTIME + rest[0], rest[1]),
    '/alone': html(`<script src="/empty.js"></script>${rest[0]}`, rest[1]),
    '/observed': html(`<script src="/observer.js"></script>${rest[0]}`, rest[1]),
    '/empty.js': '',
    '/observer.js': 'new MutationObserver(() => {}).observe(document, { childList: true, subtree: true })',
    '/runtime.js': RUNTIME,
    '/bootstrap.css': BOOTSTRAP,
  });
  const time = (path) => async () => {
    await visit(page, site.url(path));
    return { ...(await page.evaluate('result')), cpu: await cpuTimeOf(page) };
  };
  const { ours, alone, observed } = await interleave(31, {
    ours: time('/ours'),
    alone: time('/alone'),
    observed: time('/observed'),
  });
  const row = (label, read, samples = ours) => ({
    label,
    unit: 'ms',
    samples: samples.map(read),
    against: { label: 'the page alone', samples: alone.map(read) },
  });
  const total = ({ load, changes }) => load + changes;
  const whole = { ...row('A plain Bootstrap page with the runtime script', total), atMost: 1.05 };
  const floor = row('That page with only an empty `MutationObserver`', total, observed);
  return [
    whole,
    ...rowByCpu(whole, ours, alone),
    row('Of that, the load', ({ load }) => load),
    row('Of that, the DOM changes', ({ changes }) => changes),
    floor,
    ...rowByCpu(floor, observed, alone),
  ];
}
