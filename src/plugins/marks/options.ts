export interface Options {
  /**
   * Whether to leave marks in the CSS. By default it does in development, and doesn't in a production build.
   * `CUSTOM_MEDIA_DEVTOOLS=1` turns them on there too, and `CUSTOM_MEDIA_DEVTOOLS=0` turns them off.
   */
  marks?: boolean;
  /** Names that are meant to reach the browser, such as those that a script sets. They get no warning. */
  ignore?: readonly string[];
  /** The folder that the paths in marks are relative to. By default, the project's. */
  root?: string;
}
