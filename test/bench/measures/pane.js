import { launch } from '../../support/browsers.js';
import { html, style } from '../../support/pages.js';
import { openPanel } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';
import { interleave } from '../sampling.js';
import { BODY, standardSheet } from '../standard-page.js';

/** Runs in the pane. Notes on its body the time from each selection until the answer has been drawn. */
function startStopwatch() {
  let selectedAt = 0;
  window.floors = [];
  (window.browser ?? chrome).devtools.panels.elements.onSelectionChanged.addListener(() => {
    selectedAt = performance.now();
    // The least that any pane has to wait for: one question to the page.
    chrome.devtools.inspectedWindow.eval('0', () => floors.push(performance.now() - selectedAt));
  });
  const main = document.querySelector('main');
  new MutationObserver(() => {
    main.getBoundingClientRect();
    Object.assign(document.body.dataset, {
      shown: main.dataset.element,
      took: performance.now() - selectedAt,
    });
  }).observe(main, { attributeFilter: ['data-element'] });
}

/** Runs in the page. Notes how long the inspector takes over the first question about each element. */
function timeInspector() {
  const { inspector } = window[Symbol.for('custom-media-devtools')];
  const reportOn = inspector.reportOn.bind(inspector);
  window.took = new Map();
  inspector.reportOn = (element) => {
    const start = performance.now();
    const report = reportOn(element);
    if (!took.has(element)) took.set(element, performance.now() - start);
    return report;
  };
}

export default async function paneDelay({ name, site }) {
  site.serve({ '/': html(style(standardSheet().css), BODY) });
  const browser = await launch(name, { extension: true, prefs: { 'privacy.reduceTimerPrecision': false } });
  try {
    const page = await browser.newPage();
    await page.goto(site.url());
    const pane = await openPanel(name, page, 'showPane');
    await pane.setSize(1200, 600);
    await eventually(
      () => pane.run(() => !!document.querySelector('main[aria-busy=false][data-element]')),
      true,
    );
    await pane.run(startStopwatch);
    await page.evaluate(timeInspector);
    let next = 0;
    const { selection } = await interleave(21, {
      async selection() {
        const index = next++;
        await pane.inspect([`.m${index}`]);
        await eventually(() => pane.run(() => document.body.dataset.shown), `p.p${index}.m${index}`);
        return Number(await pane.run(() => document.body.dataset.took));
      },
    });
    const own = await page.evaluate((count) => [...took.values()].slice(-count), selection.length);
    return [
      { label: "From a selection to the pane's answer", unit: 'ms', samples: selection, atMost: 50 },
      {
        label: 'Of that, waiting for the page to answer anything',
        unit: 'ms',
        samples: (await pane.run(() => floors)).slice(-selection.length),
      },
      { label: 'Of that, finding and explaining the rules', unit: 'ms', samples: own },
    ];
  } finally {
    await browser.close();
  }
}
