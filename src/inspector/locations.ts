import type { Place } from '../origins/page-sheet.ts';
import { linesOf } from '../query/lines.ts';
import type { Location } from '../report/report.ts';
import type { SheetView, TreeView } from '../runtime/view.ts';
import type { Span } from '../source/markup.ts';

/** The host of a shadow tree, as a person would look for it. Null for the document. */
export function hostOf({ root }: TreeView): string | null {
  if (root.nodeType === Node.DOCUMENT_NODE) return null;
  const { localName, id } = (root as ShadowRoot).host;
  return `<${localName}${id && !localName.includes('-') ? `#${id}` : ''}>`;
}

/** Names each of a tree's sheets. */
export function placesOf(tree: TreeView): Map<SheetView, Place> {
  const host = hostOf(tree);
  const styles = new Map(
    [...tree.root.querySelectorAll('style')].map((element, index) => [element as Node, index]),
  );
  const url = document.URL.replace(/#.*/s, '');
  let adopted = 0;
  const placeOf = (sheet: SheetView): Place => {
    // The readable copy of a sheet from another origin has a blob URL. The original's URL is kept with its text.
    if (sheet.url)
      return { url: sheet.url.startsWith('blob:') ? (sheet.content?.source.url ?? sheet.url) : sheet.url };
    const owner = sheet.native?.ownerNode as Element | null;
    const index = owner ? styles.get(owner) : undefined;
    const devFile = owner?.getAttribute?.('data-vite-dev-id')?.replace(/\?.*/, '').split('/').at(-1);
    const name = devFile ?? (index === undefined ? `adopted sheet ${++adopted}` : `<style #${index + 1}>`);
    if (host) return { url, sheet: `${host} ${name}` };
    return index === undefined ? { url, sheet: name } : { url, sheet: name, styleIndex: index };
  };
  return new Map(tree.sheets.map((sheet) => [sheet, placeOf(sheet)]));
}

export const locate = (place: Place, holder: { text: string }, { start, end }: Span): Location => ({
  ...place,
  ...linesOf(holder).rangeOf(start, end),
});
