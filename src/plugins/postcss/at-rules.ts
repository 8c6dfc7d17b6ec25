import type { AtRule, Container } from 'postcss';

/** Faster than PostCSS's own walk, which has to allow for changes on the way. `name` is in lower case. */
export function eachAtRule({ nodes }: Container, visit: (node: AtRule, name: string) => unknown): void {
  for (const node of nodes ?? []) {
    if (node.type === 'atrule') visit(node, node.name.toLowerCase());
    if (node.type === 'atrule' || node.type === 'rule') eachAtRule(node, visit);
  }
}
