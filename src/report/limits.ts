/** Input past one of these is left out and reported as `limit`. docs/support.md lists them for users. */
export const LIMITS = {
  /** Characters in one sheet, and bytes in its download. */
  sheetSize: 32_000_000,
  /** Definitions in one document or shadow tree. */
  definitions: 50_000,
  /** Parentheses inside one another in a query. */
  parentheses: 128,
  /** Blocks around one definition. */
  blockDepth: 64,
  /** Sheets in one chain of `@import`. */
  importDepth: 32,
  /** Sheets imported, directly or not, by one `<link>` or `<style>`. */
  imports: 2_000,
  /** Bytes in one source map. */
  sourceMapSize: 32_000_000,
  /** Characters in the marks of one compiled file. */
  marksSize: 8_000_000,
  /** Milliseconds to wait for one sheet or source map. */
  readTime: 15_000,
} as const;
