// Diffs inside the workbench: of two files, and of a replay with its recording.
import { InputError } from '../../protocol/errors.ts';
import type { DiffSheet } from './diff-sheet.ts';
import { DiffWalk } from './reading/diff-walk.ts';
import type { Workbench } from './workbench.ts';

export class Comparisons {
  readonly #workbench: Workbench;
  #latest: DiffWalk | undefined;

  constructor(workbench: Workbench) {
    this.#workbench = workbench;
  }

  /** It does not open by itself, since the user may be typing. */
  takeReplay(sheet: DiffSheet): void {
    this.#latest = new DiffWalk(sheet);
    const text = [`The replay has ended. ${sheet.verdict}.`, ...sheet.remarks, ':diff shows the two side by side.'];
    this.#workbench.say(text.join(' '), sheet.same ? 'info' : 'warning');
  }

  /** With one file, compares it with what is shown. With none, shows the latest diff again. */
  show(paths: readonly string[]): Promise<void> | undefined {
    const { file, link } = this.#workbench.sources;
    const [a, b = file?.path ?? link?.recordingPath, ...more] = paths;
    if (a === undefined && this.#latest) {
      this.#workbench.overlay = this.#latest;
      return undefined;
    }
    if (a === undefined || b === undefined || more.length > 0) {
      throw new InputError('Name two recordings, as in :diff old.cxrec new.cxrec. A name with blanks goes in quotes.');
    }
    return this.#compare(a, b);
  }

  async #compare(a: string, b: string): Promise<void> {
    const workbench = this.#workbench;
    workbench.say('Comparing…');
    const [{ diffRecordings }, { sheetOf }] = await Promise.all([
      import('../../recorder/diff/diff.ts'),
      import('./diff-sheet.ts'),
    ]);
    const sides = [await workbench.sources.read(a), await workbench.sources.read(b)] as const;
    this.#latest = new DiffWalk(sheetOf(await diffRecordings(...sides, workbench.catalog)));
    workbench.messages.dismiss();
    workbench.overlay = this.#latest;
  }
}
