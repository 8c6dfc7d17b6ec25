// Runs in the page, so the function stands alone: it is sent as text.

/**
 * A script draws a chart or counts up a number frame by frame, so there is no animation to finish. Resolves when two
 * frames in a row change no attribute, text or canvas, and after `limit` milliseconds at the latest.
 */
export async function untilDrawn(limit: number): Promise<void> {
  if (!document.scripts.length) return;
  let stillFrames = 0;
  const observer = new MutationObserver(() => {
    stillFrames = 0;
  });
  observer.observe(document, { subtree: true, attributes: true, characterData: true, childList: true });
  const { prototype } = CanvasRenderingContext2D;
  const { clearRect } = prototype;
  prototype.clearRect = function (...rect): void {
    stillFrames = 0;
    clearRect.apply(this, rect);
  };
  const end = performance.now() + limit;
  while (stillFrames < 2 && performance.now() < end) {
    stillFrames++;
    await new Promise((resolve) => {
      requestAnimationFrame(() => setTimeout(resolve));
      setTimeout(resolve, end - performance.now());
    });
  }
  prototype.clearRect = clearRect;
  observer.disconnect();
}
