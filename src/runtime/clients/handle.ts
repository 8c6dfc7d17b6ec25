import { DEFAULT_SETTINGS } from '../../features/emulation.ts';
import type { EvaluatorHandle } from '../../report/handle.ts';
import { INTERNALS_VERSION } from '../../report/handle.ts';
import type { Evaluator } from '../evaluator.ts';
import { guard } from '../guard.ts';
import { NativePromise } from '../natives.ts';
import type { PageView } from '../view.ts';
import { Changes } from './changes.ts';
import { ForcedRules } from './forced-rules.ts';
import { readThroughHosts } from './host-reader.ts';
import { InvertedPixels } from './inverted-pixels.ts';
import { flushBeforeMeasuring } from './measuring.ts';
import { Restorer } from './restorer.ts';
import { countRules, sheetsOf } from './rule-count.ts';
import { type Client, mergeSettings } from './settings.ts';
import { Sleep } from './sleep.ts';
import { StandardEmulation } from './standard-emulation.ts';
import { verifierOf } from './verify.ts';
import { viewOf } from './view-of.ts';

/** The globals that the inspector script uses, with commas between them. The build puts them in. */
declare const INSPECTOR_GLOBALS: string;

const MAX_ASKED = 1000;

export interface ClientHandle extends EvaluatorHandle {
  view: PageView;
  /** By the time the inspector is loaded, the page may have replaced any of these. */
  globals: Record<string, unknown>;
  /**
   * Makes the evaluator wait until the page uses its features, or a client needs it. Call it before `configure`.
   * It has no effect on one that has clients.
   */
  sleep(): void;
  wake(): void;
}

/** Serves the extension and `attach`. The evaluator may come from another bundle, so it is reached by its members only. */
export function createHandle(evaluator: Evaluator): ClientHandle {
  const { treeList, environment } = evaluator;
  const clients = new Map<string, Client>();
  const changes = new Changes();
  const pixels = new InvertedPixels(() => treeList.trees.map(({ root }) => root));
  const standard = new StandardEmulation(evaluator);
  const moves = new ForcedRules(evaluator);
  const verifyAwake = verifierOf(evaluator, changes);
  /** The plain queries that scripts have given to `matchMedia`. */
  const asked = new Set<string>();
  let sleep: Sleep | null = null;
  let restorer: Restorer | null = null;
  let hasEmulated = false;

  const hosts = () => [...clients.values()].map(({ host }) => host);

  const applySettings = (): void => {
    const { emulation, invertPixels, enabled } = mergeSettings(clients.values());
    const isEmulated = Object.keys(emulation).length > 0;
    if (clients.size !== 1 || isEmulated) {
      sleep?.end();
      sleep = null;
    }
    if (sleep) return;
    restorer = clients.size ? null : new Restorer(evaluator);
    if (isEmulated && !hasEmulated) guard(() => flushBeforeMeasuring(evaluator));
    hasEmulated ||= isEmulated;
    const changedNames = environment.emulate(emulation);
    guard(() => standard.set(enabled ? emulation : {}));
    evaluator.run(!clients.size ? 'idle' : enabled ? 'on' : 'off', changedNames);
    const inverted = enabled && invertPixels && emulation['inverted-colors'] === 'inverted';
    // The top frame's pane covers all the others.
    guard(() => pixels.set(inverted && window === top));
  };

  const wake = (): void => {
    if (!sleep) return;
    sleep.end();
    sleep = null;
    applySettings();
  };

  const verify = (): void => {
    if (sleep) sleep.lookAgain();
    else if (clients.size) verifyAwake();
  };

  const onPlainList = (list: MediaQueryList): void => {
    standard.take(list);
    if (asked.size >= MAX_ASKED || asked.has(list.media)) return;
    asked.add(list.media);
    if (!sleep) changes.announce();
  };

  const mode = evaluator.setHooks({
    read: (request, fetchOwn) => readThroughHosts(request, hosts, fetchOwn),
    wants: (sheet) => moves.wants(sheet) || standard.moves(sheet),
    onPlainList,
    changed: (sheet) => {
      restorer?.changed(sheet);
      if (sleep) sleep.changed(sheet);
      else changes.announce();
    },
    mutated: () => pixels.keep(),
    skipped: (trees) => (sleep ?? restorer)?.skipped(trees),
  });
  if (mode === 'on') clients.set('script', { settings: DEFAULT_SETTINGS, host: {} });
  evaluator.matchMedia.plainLists.list().forEach(onPlainList);
  changes.listen(() => {
    pixels.keep();
    for (const host of hosts()) guard(() => host.changed?.());
  });

  return {
    internalsVersion: INTERNALS_VERSION,
    globals: Object.fromEntries(
      INSPECTOR_GLOBALS.split(',').map((name) => [
        name,
        name === 'Promise' ? NativePromise : Reflect.get(window, name),
      ]),
    ),
    view: viewOf(evaluator, {
      wake,
      verify,
      changes,
      moves,
      asked,
      shipsRuntime: () => clients.has('script'),
    }),
    sleep() {
      if (!clients.size) sleep ??= new Sleep(evaluator, wake);
    },
    wake,
    configure(client, settings, host) {
      clients.set(client, { settings, host: host ?? clients.get(client)?.host ?? {} });
      applySettings();
    },
    disconnect(client) {
      clients.delete(client);
      applySettings();
    },
    clientOf: (id) => clients.get(id),
    verify,
    countRules: () => (sleep ? 0 : countRules(evaluator)),
    follow(root) {
      treeList.found(root);
      wake();
      evaluator.flush();
    },
    retry() {
      sleep?.start();
      for (const sheet of sheetsOf(evaluator)) sheet.retry();
      evaluator.sheetsChanged();
      evaluator.flush();
    },
    edit(url, text) {
      for (const sheet of sheetsOf(evaluator)) if (sheet.url === url && !sheet.opaque) sheet.setText(text);
      verify();
    },
  };
}
