export interface Options {
  /**
   * Whether to leave marks in the CSS. By default it does only where something says that this is development.
   * `CUSTOM_MEDIA_DEVTOOLS=1` turns them on anywhere, and `CUSTOM_MEDIA_DEVTOOLS=0` turns them off.
   */
  marks?: boolean;
  /** Names that are meant to reach the browser, such as those that a script sets. They get no warning. */
  ignore?: readonly string[];
  /** The folder that the paths in marks are relative to. By default, the project's. */
  root?: string;
}
