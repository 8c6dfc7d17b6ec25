// The types of custom-media-devtools/runtime: what the evaluator adds to a page.

export type CustomMediaValue = boolean | number | string | MediaQueryList;

declare global {
  namespace CSS {
    /**
     * Values for custom media names, which start with `--`. A change restyles the page before it returns.
     * It is there only while the evaluator runs in the page.
     */
    const customMedia: Map<string, CustomMediaValue>;
  }
}
