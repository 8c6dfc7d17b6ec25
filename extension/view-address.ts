// The side-by-side view is a document of the page's own origin, so that its frames have that origin's cookies and
// storage. Its address is the page's with one more parameter, which holds what the user has chosen.

export const VIEW_PARAMETER = 'custom-media-side-by-side';

/** The view's document comes as this type, so that nothing of the response is parsed. */
export const VIEW_TYPE = 'text/plain';

export interface Choices {
  /** The labels of the states that the user has added or removed. */
  toggled: string[];
  /** Those of the frames that the user has added. */
  widths: number[];
  /** The search for problems starts at once. */
  finds: boolean;
}

const PARAMETER = new RegExp(`^([^#]*)[?&]${VIEW_PARAMETER}=([^&#]*)(.*)$`, 's');

/** The page's own query is left as it is written. */
export function viewAddressOf(url: string, { toggled = [], widths = [], finds }: Partial<Choices>): string {
  const [, start = '', fragment = ''] = /^([^#]*)(.*)$/s.exec(url) ?? [];
  const words = [...toggled, ...widths.map((width) => `~${width}`), ...(finds ? ['~find'] : [])];
  return `${start}${start.includes('?') ? '&' : '?'}${VIEW_PARAMETER}=${words.map(encodeURIComponent).join('+')}${fragment}`;
}

/** Null for any other address. */
export function readViewAddress(address = ''): (Choices & { url: string }) | null {
  const [, start, value = '', rest = ''] = PARAMETER.exec(address) ?? [];
  if (!start) return null;
  const words = value.split('+').filter(Boolean);
  return {
    url: start + (start.includes('?') ? rest : rest.replace(/^&/, '?')),
    toggled: words.filter((word) => !word.startsWith('~')),
    widths: words.flatMap((word) => Number(/^~(\d{3,4})$/.exec(word)?.[1]) || []),
    finds: words.includes('~find'),
  };
}
