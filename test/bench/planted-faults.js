// Breaks a page in a band of widths, and asks whether the search finds that band.

const KINDS = ['overflow', 'clipped', 'overlap', 'invisible', 'opened', 'fixed'];

const randomOf = (seed, step) => Math.abs(Math.sin(seed * 12.9898 + step * 78.233) * 43_758.5453) % 1;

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
    opened: () => true,
    fixed: () => true,
    any: () => true,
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
  if (kind === 'opened') {
    const details = document.createElement('details');
    element.replaceWith(details);
    details.append(Object.assign(document.createElement('summary'), { textContent: 'More' }), element);
  }
  const cut = [
    'display: block',
    'max-width: 30px',
    'overflow: hidden',
    'white-space: nowrap',
    'text-overflow: clip',
  ];
  return {
    any: [backgroundOf(element)?.backgroundColor ?? '#fff'],
    opened: cut,
    // It fits a window of the usual height, and not a short one.
    fixed: ['position: fixed', 'top: 0', 'padding-top: 400px', 'left: 0', 'z-index: 999', 'background: #eee'],
    overflow: [`min-width: ${to + 100}px`, 'display: block'],
    clipped: cut,
    overlap: ['position: relative', `top: ${element.nextElementSibling?.offsetTop - element.offsetTop}px`],
    invisible: [`color: ${backgroundOf(element)?.backgroundColor ?? '#fff'}`, 'text-shadow: none'],
  }[kind];
}

/** Gives `{ kind, from, to, isFound }`, or null if the page has no text for that seed's kind of fault. */
export async function plantFault(page, media, url, seed) {
  const random = (step) => randomOf(seed, step);
  const kind = KINDS[seed % KINDS.length];
  const from = kind === 'fixed' ? 650 : 340 + Math.floor(random(1) * 800);
  const to = from + 20 + Math.floor(random(2) * 60);
  await page.setViewport({ width: from, height: 800 });
  await page.goto(url);
  const declarations = await page.evaluate(chooseText, kind, random(3), to);
  if (!declarations) return null;
  const block = declarations.map((each) => `${each} !important;`).join('');
  await page.addStyleTag({
    content: `@media (${from}px <= width <= ${to}px) { [data-planted] { ${block} } }`,
  });
  const problems = await media.audit({ widths: [320, 1280], open: kind === 'opened' });
  const isFound = problems.some(({ widths, height }) =>
    kind === 'fixed' ? height : widths.some(([start, end]) => start === from || end === to),
  );
  return { kind, from, to, isFound };
}

const MISTAKES = [
  'width: 480px',
  'min-width: 420px',
  'white-space: nowrap',
  'height: 8px',
  'max-height: 6px',
  'margin-left: -60px',
  'margin-right: -200px',
  'margin-top: -40px',
  'padding-left: 300px',
  'font-size: 90px',
  'color: BACKGROUND',
  'position: absolute',
  'translate: 150px',
];

/** Gives one text one bad declaration, at every width. `isNamed` says that a new problem has it as its cause. */
export async function plantCause(page, media, url, seed, knownIds) {
  await page.setViewport({ width: 360, height: 800 });
  await page.goto(url);
  const [background] = await page.evaluate(chooseText, 'any', randomOf(seed, 1), 0);
  const mistake = MISTAKES[seed % MISTAKES.length].replace('BACKGROUND', background);
  await page.addStyleTag({ content: `[data-planted]:not(#a) { ${mistake} }` });
  const all = await media.audit({ widths: [340, 360] });
  const problems = all.filter(({ id }) => !knownIds.includes(id));
  const isNamed = problems.some(({ cause }) => cause?.selector.includes('data-planted'));
  return { mistake, isFound: problems.length > 0, isNamed };
}
