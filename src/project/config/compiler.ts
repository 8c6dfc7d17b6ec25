/** What compiles a project's custom media. */
export interface Compiler {
  name: string;
  /** The blocks in which it takes a definition, by their at-keywords. A style rule's is ''. */
  takesFrom: string[];
}

export const LIGHTNING_CSS: Compiler = { name: 'Lightning CSS', takesFrom: [] };

/** What postcss-custom-media takes today. */
export const POSTCSS_TAKES_FROM = ['', 'layer', 'scope', 'container'];
