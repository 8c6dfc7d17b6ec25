import type { Result } from 'postcss';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import { pathIn } from '../marks/paths.ts';

/** Turbopack, which builds for Next.js, drops PostCSS's warnings. It does pass on what a plugin prints. */
export function printUnderTurbopack(result: Result, project: string): void {
  if (!process.env.TURBOPACK) return;
  for (const { plugin, text, node, line, column } of result.warnings()) {
    if (plugin !== PLUGIN_NAME) continue;
    // A warning without a node has its place in its text, or has none.
    const file = node?.source?.input.file;
    const place = file ? `${pathIn(project, file)}:${line}:${column}: ` : '';
    console.warn(`${PLUGIN_NAME}: ${place}${text}`.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' '));
  }
}
