import { readdirSync, watch } from 'node:fs';
import { join } from 'node:path';

/** Hidden files, and the backups and probes that editors write beside a file. */
const SCRATCH_FILE = /^[.#]|~$|^\d+$/;

/** Watches a folder and all those in it. */
function watchTree(folder, notice) {
  try {
    const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return [
      watch(folder, (_, name) => SCRATCH_FILE.test(name) || notice()),
      ...inner.flatMap((entry) => watchTree(join(folder, entry.name), notice)),
    ];
  } catch (error) {
    // It is a file, or has just gone, as in a change of branch. The watcher of the folder above covers both.
    if (error.code === 'ENOTDIR' || error.code === 'ENOENT') return [];
    throw error;
  }
}

/**
 * Watches `names` in the folder `root`, which are files or whole folders. `changed()` resolves once one has changed
 * since it last resolved, so any number of saves during a build lead to one more build.
 *
 * Each folder gets a watcher of its own. On Linux, Node 20's recursive one loses a file that an editor saves by
 * renaming another over it.
 */
export function watchFiles(root, names) {
  let watchers = [];
  let change;

  function start() {
    let notice;
    change = new Promise((resolve) => {
      notice = resolve;
    });
    const old = watchers;
    watchers = [
      watch(root, (_, name) => names.includes(name) && notice()),
      ...names.flatMap((name) => watchTree(join(root, name), notice)),
    ];
    for (const watcher of watchers) watcher.on('error', notice).unref();
    for (const watcher of old) watcher.close();
  }

  start();
  return {
    async changed() {
      await change;
      // Folders may have come or gone.
      start();
    },
  };
}
