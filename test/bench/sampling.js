import { collectGarbage } from '../support/garbage.js';

/** In milliseconds. */
export const FRAME = 1000 / 60;

/**
 * Runs the variants in turn, so that a busy moment of the machine falls on all alike, and gives each one's samples.
 * The order flips each round, and a first round warms up and is dropped. BENCH_ROUNDS sets the number.
 */
export async function interleave(rounds, variants) {
  const names = Object.keys(variants);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round <= Number(process.env.BENCH_ROUNDS ?? rounds); round++) {
    for (const name of names.reverse()) {
      const sample = await variants[name]();
      if (round) samples[name].push(sample);
    }
  }
  return samples;
}

/** The JavaScript heap after collection, in kilobytes. Chromium only. */
export async function heapOf(page) {
  // Finalizers run between two collections, and free more.
  for (let pass = 0; pass < 3; pass++) await collectGarbage(page);
  return (await page.metrics()).JSHeapUsedSize / 1000;
}

const sessions = new WeakMap();

async function threadTimeOf(page) {
  if (!sessions.has(page)) {
    sessions.set(page, await page.createCDPSession());
    await sessions.get(page).send('Performance.enable', { timeDomain: 'threadTicks' });
  }
  const { metrics } = await sessions.get(page).send('Performance.getMetrics');
  return metrics.find(({ name }) => name === 'TaskDuration').value * 1000;
}

/**
 * The processor time of the tasks on the page's main thread since it navigated, in milliseconds. Unlike a delay, it
 * hardly depends on what else the machine does. Only Chromium tells it, so in Firefox this is undefined.
 */
export const cpuTimeOf = (page) => (page.browser().connection ? undefined : threadTimeOf(page));

/** For samples that have a `cpu`: the same row by that, or none. */
export const rowByCpu = ({ label, against, atMost }, ours, others) =>
  ours[0].cpu === undefined
    ? []
    : [
        {
          label: `${label}, in processor time`,
          unit: 'ms',
          samples: ours.map(({ cpu }) => cpu),
          against: { label: against.label, samples: others.map(({ cpu }) => cpu) },
          atMost,
        },
      ];
