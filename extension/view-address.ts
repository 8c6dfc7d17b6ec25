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
  /** The label of what all frames emulate, or ''. */
  emulated: string;
  /** The search for problems starts at once. */
  finds: boolean;
}

const PARAMETER = new RegExp(`^(.*)[?&]${VIEW_PARAMETER}=([^&#]*)(.*)$`, 's');

/** The page's own query is left as it is written. With `inFragment`, the server is asked for the page's very address. */
export function viewAddressOf(
  url: string,
  { toggled = [], widths = [], emulated, finds }: Partial<Choices>,
  inFragment = false,
): string {
  const [, before = '', hash = ''] = /^([^#]*)(.*)$/s.exec(url) ?? [];
  const [start, fragment] = inFragment ? [before + (hash || '#'), ''] : [before, hash];
  const words = [
    ...toggled,
    ...widths.map((width) => `~${width}`),
    ...(emulated ? [`~as-${emulated}`] : []),
    ...(finds ? ['~find'] : []),
  ];
  return `${start}${start.includes('?') ? '&' : '?'}${VIEW_PARAMETER}=${words.map(encodeURIComponent).join('+')}${fragment}`;
}

export const isInFragment = (address: string): boolean => !readViewAddress(address.replace(/#.*/s, ''));

/** Null for any other address. */
export function readViewAddress(address = ''): (Choices & { url: string }) | null {
  const [, start, value = '', rest = ''] = PARAMETER.exec(address) ?? [];
  if (!start) return null;
  const words = value.split('+').filter(Boolean);
  return {
    url: start.replace(/#$/, '') + (start.includes('?') ? rest : rest.replace(/^&/, '?')),
    toggled: words.filter((word) => !word.startsWith('~')),
    widths: words.flatMap((word) => Number(/^~(\d{3,4})$/.exec(word)?.[1]) || []),
    emulated: words.find((word) => word.startsWith('~as-'))?.slice(4) ?? '',
    finds: words.includes('~find'),
  };
}
