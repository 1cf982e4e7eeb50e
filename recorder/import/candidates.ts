// A capture may hold many devices or descriptors. Where the printer cannot be told, the user chooses.
import { InputError } from '../../protocol/errors.ts';
import { printable } from '../../protocol/text/printable.ts';
import { count, shortened } from '../../protocol/text/wording.ts';

export interface Candidate {
  /** What --device takes. */
  readonly id: string;
  readonly description: string;
  readonly tx: number;
  readonly rx: number;
}

const MOST_LISTED = 20;
/** More than this many devices, interfaces or descriptors are refused. */
const MOST_CANDIDATES = 100_000;

export function checkCandidateCount(amount: number, file: string): void {
  if (amount < MOST_CANDIDATES) return;
  throw new InputError(`It holds more than the limit of ${MOST_CANDIDATES} devices, interfaces or files.`, { file });
}

export function choiceNeeded(problem: string, candidates: readonly Candidate[], file: string): InputError {
  const listed = candidates.toSorted((a, b) => b.tx - a.tx || b.rx - a.rx).slice(0, MOST_LISTED);
  const width = Math.max(...listed.map(({ id }) => Math.min(id.length, 40)));
  const lines = listed.map(({ id, description, tx, rx }) =>
    printable(
      `  --device ${shortened(id, 200).padEnd(width)}  ${description}: ${count(tx, 'byte')} sent, ${rx} received`,
    ),
  );
  if (candidates.length > listed.length) lines.push(`  and ${candidates.length - listed.length} more`);
  return new InputError(`${problem} Choose with --device:\n${lines.join('\n')}`, { file });
}

/** The candidates that --device names. `find` gives those that one word means. */
export function named<T extends Candidate>(
  device: string,
  candidates: readonly T[],
  file: string,
  find: (word: string) => readonly T[],
): T[] {
  const exact = candidates.filter(({ id }) => id === device);
  if (exact.length > 0) return exact;
  return device.split(',').flatMap((word) => {
    const found = find(word.trim());
    if (found.length === 1) return found;
    const problem = found.length === 0 ? 'names nothing that has traffic' : 'fits more than one';
    throw choiceNeeded(`--device ${shortened(word)} ${problem}.`, found.length === 0 ? candidates : found, file);
  });
}
