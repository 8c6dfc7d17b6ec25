/** Puts a page into a state with the most basic calls, so that a test of `states()` rests on nothing else. */
export async function goTo({ page, media }, { viewport, emulation }) {
  await page.setViewport(viewport);
  await page.waitForFunction(
    ({ width, height }) => innerWidth === width && innerHeight === height,
    {},
    { ...viewport },
  );
  await media.reset();
  await media.emulate(emulation);
}

/** For rules that each set `--r0`, `--r1` and so on at the root: the numbers of those that apply. */
export const applying = (page, count) =>
  page.evaluate((length) => {
    const computed = getComputedStyle(document.documentElement);
    return Array.from({ length }, (_, index) => index).filter((index) =>
      computed.getPropertyValue(`--r${index}`),
    );
  }, count);

/** A rule inside each of the queries, the first outermost. */
export const numberedRule = (queries, index) =>
  [queries].flat().reduceRight((inner, query) => `@media ${query} { ${inner} }`, `:root { --r${index}: 1 }`);

/** The numbers of the rules that apply in none of the states. */
export async function unreached(opened, states, count) {
  const left = new Set(Array.from({ length: count }, (_, index) => index));
  for (const state of states) {
    await goTo(opened, state);
    for (const index of await applying(opened.page, count)) left.delete(index);
  }
  return [...left];
}
