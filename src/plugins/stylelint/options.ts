export interface StylelintOptions {
  /** Files with definitions that every file sees, as `--tokens` takes them. */
  tokens?: string | string[];
  /** As `--scope`. By default, each file is judged as its compiler would judge it. */
  scope?: 'project' | 'file';
  /** Problems of the severity `info` to report as warnings: their codes, or `info` for all. */
  include?: string | string[];
}
