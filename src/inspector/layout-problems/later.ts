import type { Problem } from '../../report/report.ts';
import type { Model } from '../model.ts';
import { layoutProblemsOf } from './all.ts';

/** Milliseconds for which a model must have held. */
const REST = 300;

/** Finds these problems for the panel once the page is at rest, so that no change shows later because of them. */
export class LaterProblems {
  #found = { problems: [] as Problem[], serial: 0 };
  #asked: WeakRef<Model> | undefined;

  constructor(
    readonly setTimeout: (work: () => void, milliseconds: number) => unknown,
    readonly currentModel: () => Model | null,
  ) {}

  /** Those of an earlier model, until this one's are known. `serial` changes with them. */
  of(model: Model): { problems: Problem[]; serial: number } {
    if (this.#asked?.deref() === model) return this.#found;
    const asked = new WeakRef(model);
    this.#asked = asked;
    this.setTimeout(() => {
      const current = this.currentModel();
      const problems =
        current && current === asked.deref() ? layoutProblemsOf(current) : this.#found.problems;
      if (JSON.stringify(problems) !== JSON.stringify(this.#found.problems))
        this.#found = { problems, serial: this.#found.serial + 1 };
    }, REST);
    return this.#found;
  }
}
