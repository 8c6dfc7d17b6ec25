// Words that the report, the command and the panel have in common.

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export function fileNameOf(url: string): string {
  if (/^(?:data|blob):/.test(url)) return `a ${url.slice(0, 5)} sheet`;
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .findLast(Boolean) ?? url;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
