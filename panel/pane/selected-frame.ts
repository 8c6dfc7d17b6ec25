// Runs code on the node that is selected in DevTools, in whichever frame that is.
import { askBackground, askForFrames, evaluate, INSPECTOR_OF, tabId } from '../connection/devtools.ts';

const NO_INSPECTOR = 1;

const selected = (age: number): string => `(typeof $${age} === 'undefined' ? null : $${age})`;

/** A form's fields hide its properties, so those of an element are read as in `runtime/built-in.ts`. */
const onElement = (call: string): string => `((node) => {
  const builtIn = (target, key) => Reflect.get(Object.getPrototypeOf(target), key, target);
  const element = node && (builtIn(node, 'nodeType') === 1 ? node : node.parentElement ?? node.host ?? node.parentNode?.host ?? node.element);
  if (!element) return 0;
  const inspector = ${INSPECTOR_OF}(builtIn(element, 'ownerDocument').defaultView);
  return inspector ? JSON.stringify(inspector.${call}) : ${NO_INSPECTOR};
})(${selected(0)})`;

const HAS_NEW_SELECTION = `((inspector) => (inspector ? inspector.isNewSelection([${[0, 1, 2, 3, 4].map(selected)}]) : ${NO_INSPECTOR}))(${INSPECTOR_OF}(window))`;

export class SelectedFrame {
  /** Undefined for the top frame, which also reaches those of its own origin. */
  #url: string | undefined;
  #previous: string | undefined;
  #hasAnswered = false;

  /** Gives the JSON of an inspector's method, in whose `call` the selected element is `element`. */
  async ask(call: string): Promise<{ json: string } | { disconnection: 'out-of-reach' | 'no-evaluator' }> {
    const answer = await this.#evaluate(onElement(call), this.#url);
    if (typeof answer === 'string') return { json: answer };
    return { disconnection: answer === NO_INSPECTOR ? 'no-evaluator' : 'out-of-reach' };
  }

  /**
   * In Chromium each site in the page has a `$0` of its own, which stays when the selection moves to another.
   * So each is asked whether its last selections have changed. Returns whether the frame is another now.
   */
  async find(hasMoved: boolean): Promise<boolean> {
    const [top, ...frames] = (await askForFrames()) ?? [];
    const foreign = frames.filter(({ origin }) => origin !== top?.origin).map(({ url }) => url);
    const urls = [...new Set(foreign), undefined];
    const answers = foreign.length
      ? await Promise.all(urls.map((url) => this.#evaluate(HAS_NEW_SELECTION, url)))
      : [true];
    const at = answers.indexOf(true);
    // To and fro between two nodes, each site's history is soon all one node, and changes no more.
    const url = at >= 0 ? urls[at] : hasMoved && urls.includes(this.#previous) ? this.#previous : this.#url;
    if (url === this.#url) return false;
    [this.#previous, this.#url] = [this.#url, url];
    return true;
  }

  /**
   * Firefox can lose the line on which an extension's page evaluates, when the tab changes its process.
   * Only a new page gets a new line.
   */
  async isCutOff(): Promise<boolean> {
    return this.#hasAnswered && !(await evaluate('true')) && !!(await askForFrames())?.length;
  }

  /** Has the background put the inspector into every frame if this one lacks it. */
  async #evaluate(expression: string, url: string | undefined): Promise<unknown> {
    const answer = await evaluate(expression, url);
    this.#hasAnswered ||= answer !== undefined;
    if (answer !== NO_INSPECTOR) return answer;
    const question = { method: 'isNewSelection', argument: null } as const;
    const frames = (await askForFrames()) ?? [];
    await Promise.all(frames.map(({ frameId }) => askBackground({ type: 'ask', tabId, frameId, question })));
    return evaluate(expression, url);
  }
}
