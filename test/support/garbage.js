/** Collects a page's garbage. In Firefox that takes the browser's own privileged context. */
export async function collectGarbage(page) {
  const { connection } = page.browser();
  if (!page.mainFrame().browsingContext) {
    const client = await page.createCDPSession();
    await client.send('HeapProfiler.collectGarbage');
    return client.detach();
  }
  const { result } = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  await connection.send('script.evaluate', {
    expression: `Services.obs.notifyObservers(null, 'child-mmu-request')`,
    target: { context: result.contexts[0].context },
    awaitPromise: false,
  });
}
