// Problems with the source maps that sheets name.
import { fileNameOf } from '../../phrases.ts';
import { brief } from '../../resolve/flaws.ts';
import type { Page } from '../page.ts';
import type { MapLibrary } from '../source-maps/library.ts';
import type { ProblemList } from './problem-list.ts';

export function checkMaps(page: Page, library: MapLibrary, problems: ProblemList): void {
  for (const { sheet, place } of page.sheets.values()) {
    const state = library.get(sheet);
    if (!state) continue;
    const name = place.sheet ?? fileNameOf(place.url);
    const warn = (code: 'limit' | 'unreadable-source-map', message: string): void =>
      problems.add({ code, message, names: [] }, { ...place, line: 1, column: 1 });
    if ('failure' in state) {
      const map = state.href.startsWith('data:')
        ? 'The inline source map'
        : `The source map ${brief(state.href)}`;
      const cure =
        state.kind === 'limit'
          ? 'Split the sheet.'
          : 'Serve the map that the build wrote, or remove the reference to it.';
      warn(
        state.kind === 'limit' ? 'limit' : 'unreadable-source-map',
        `${map} of ${name} could not be read: ${state.failure}. Names that were compiled away are not shown. ${cure}`,
      );
    } else if (state.sources.length && state.sources.every(({ original }) => !original.text)) {
      warn(
        'unreadable-source-map',
        `The source map of ${name} holds no sources, and they could not be fetched. Have the build include sourcesContent.`,
      );
    }
  }
}
