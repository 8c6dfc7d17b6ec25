import type { EvaluatorHandle } from '../protocol.ts';
import { needsEvaluator } from '../resolve/compile.ts';
import type { Engine } from './engine.ts';
import { guard } from './guard.ts';
import { InvertedPixels } from './inverted-pixels.ts';
import type { Sheet } from './sheets/sheet.ts';

/** The engine with what the extension and `attach` ask of it. A page that ships the runtime script needs none of that. */
export type Evaluator = Engine & EvaluatorHandle;

/** The engine may come from another bundle, so this reaches it through its own members only. */
export function toEvaluator(engine: Engine): Evaluator {
  if ('verify' in engine) return engine as Evaluator;
  const { forest } = engine;
  /** The sheets in the page at the last `verify`. */
  let verified = '';

  const verify = (): void => {
    if (!engine.clients.size) return;
    const { revision } = engine;
    const edited = engine.allSheets().filter((sheet) => guard(() => sheet.verify())).length > 0;
    // Looking is no change in itself, so the clients hear of it only if something turns up.
    const quiet = !edited && !forest.due.size && !engine.everyTreeDue;
    engine.everyTreeDue = true;
    engine.flush([], quiet);
    const inPage = new Set(forest.trees.flatMap((tree) => (tree.root.isConnected ? tree.sheets : [])));
    const state = [...inPage]
      .map((sheet) => `${sheet.id} ${sheet.signature(false)} ${sheet.media} ${sheet.disabled}`)
      .join();
    if (revision === engine.revision && state !== verified) engine.announce();
    verified = state;
  };

  return Object.assign(engine, {
    pixels: new InvertedPixels(),
    verify,
    countRules: () => countRules(engine),
    follow(root: ShadowRoot): void {
      forest.found(root);
      engine.flush();
    },
    retry(): void {
      for (const sheet of engine.allSheets()) if (sheet.failure?.kind === 'blocked') sheet.failure = null;
      engine.sheetsChanged();
      engine.flush();
    },
    edit(url: string, text: string): void {
      for (const sheet of engine.allSheets()) if (sheet.url === url && !sheet.opaque) sheet.setText(text);
      verify();
    },
  });
}

function countRules({ forest, scopes }: Engine): number {
  const counted = new Set<Sheet>();
  let count = 0;
  for (const tree of forest.trees) {
    if (!tree.root.isConnected) continue;
    const { resolver } = scopes.of(tree);
    for (const sheet of tree.sheets) {
      if (counted.has(sheet)) continue;
      counted.add(sheet);
      for (const { list, slots } of sheet.slots.groups.values()) {
        if (needsEvaluator(list, resolver)) count += slots.size;
      }
    }
    for (const { parts } of tree.attributes.slots) {
      if (parts.some(({ list }) => needsEvaluator(list, resolver))) count++;
    }
  }
  return count;
}
