const NAMES: Partial<Record<string, string>> = {
  '\u00a0': 'a no-break space',
  '\u202f': 'a narrow no-break space',
  '\u200b': 'a zero-width space',
  '\u3000': 'an ideographic space',
  '\u00ad': 'a soft hyphen',
  '\ufeff': 'a byte-order mark',
  '\u2011': 'a no-break hyphen',
  '\u2013': 'an en dash',
  '\u2014': 'an em dash',
};

/** Describes the first character that can't be seen, or that looks like a space or a hyphen and to CSS is a letter. */
export function invisibleIn(text: string): string | null {
  const [character] = /(?![ -])[\p{Zs}\p{Cf}\p{Pd}]/u.exec(text.replace(/"[^"]*"|'[^']*'/g, '')) ?? [];
  if (!character) return null;
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
  return `${NAMES[character] ?? 'an unusual character'} (U+${code})`;
}
