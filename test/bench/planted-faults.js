// Breaks a page in a band of widths, and asks whether the search finds that band.

const KINDS = ['overflow', 'clipped', 'overlap', 'invisible'];

/** Runs in the page. Marks a text that can take this kind of fault, and gives the declarations that make it. */
function chooseText(kind, share, to) {
  const around = (element) => (element ? [getComputedStyle(element), ...around(element.parentElement)] : []);
  const isText = (element) =>
    element?.checkVisibility({ opacityProperty: true, visibilityProperty: true }) &&
    [...element.childNodes].some(
      ({ nodeType, data }) => nodeType === Node.TEXT_NODE && data.trim().length > 10,
    ) &&
    element.offsetWidth > 80 &&
    element.getBoundingClientRect().left >= 0 &&
    element.getBoundingClientRect().right <= innerWidth;
  const backgroundOf = (element) =>
    around(element).find(
      ({ backgroundColor, backgroundImage }) =>
        backgroundImage !== 'none' || backgroundColor !== 'rgba(0, 0, 0, 0)',
    );
  const fits = {
    overflow: (element) =>
      around(element).every(({ overflowX, position }) => overflowX === 'visible' && position !== 'fixed'),
    clipped: () => true,
    overlap: (element) =>
      isText(element.nextElementSibling) &&
      element.nextElementSibling.offsetTop >= element.offsetTop + element.offsetHeight,
    invisible: (element) => (backgroundOf(element)?.backgroundImage ?? 'none') === 'none',
  }[kind];
  const all = [...document.querySelectorAll('h1, h2, h3, h4, h5, p, li, label')].filter(
    (each) => isText(each) && fits(each),
  );
  const element = all[Math.floor(share * all.length)];
  if (!element) return null;
  element.dataset.planted = '';
  return {
    overflow: [`min-width: ${to + 100}px`, 'display: block'],
    clipped: [
      'display: block',
      'max-width: 30px',
      'overflow: hidden',
      'white-space: nowrap',
      'text-overflow: clip',
    ],
    overlap: ['position: relative', `top: ${element.nextElementSibling?.offsetTop - element.offsetTop}px`],
    invisible: [`color: ${backgroundOf(element)?.backgroundColor ?? '#fff'}`, 'text-shadow: none'],
  }[kind];
}

/** Gives `{ kind, from, to, isFound }`, or null if the page has no text for that seed's kind of fault. */
export async function plantFault(page, media, url, seed) {
  const random = (step) => Math.abs(Math.sin(seed * 12.9898 + step * 78.233) * 43_758.5453) % 1;
  const kind = KINDS[seed % KINDS.length];
  const from = 340 + Math.floor(random(1) * 800);
  const to = from + 20 + Math.floor(random(2) * 60);
  await page.setViewport({ width: from, height: 800 });
  await page.goto(url);
  const declarations = await page.evaluate(chooseText, kind, random(3), to);
  if (!declarations) return null;
  const block = declarations.map((each) => `${each} !important;`).join('');
  await page.addStyleTag({
    content: `@media (${from}px <= width <= ${to}px) { [data-planted] { ${block} } }`,
  });
  const problems = await media.audit({ widths: [320, 1280] });
  const isFound = problems.some(({ widths }) => widths.some(([start, end]) => start === from || end === to));
  return { kind, from, to, isFound };
}
