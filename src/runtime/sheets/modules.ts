/**
 * The URL of the CSS module script that `sheet` came from, if any. The sheet doesn't tell, but importing a module that
 * the page has loaded gives the same sheet again, with no request.
 */
export async function moduleUrlOf(sheet: CSSStyleSheet): Promise<string | undefined> {
  const entries = performance.getEntriesByType('resource') as (PerformanceResourceTiming & {
    contentType?: string;
  })[];
  for (const { name, initiatorType, contentType } of entries) {
    if (initiatorType !== 'script' || !/[/.]css(?:$|\?)/.test(contentType ?? name)) continue;
    try {
      if ((await import(name, { with: { type: 'css' } })).default === sheet) return name;
    } catch {
      // It is no CSS module.
    }
  }
  return undefined;
}
