import { InputError, Interrupted, LinkError, messageOf, type Place } from '../../protocol/errors.ts';
import { printable } from '../../protocol/text/printable.ts';
import { interruptionStatus } from './interruption.ts';
import { printMessage } from './output.ts';

export const EXIT = {
  fine: 0,
  /** A difference, a failed expectation, a finding or a missing reply. */
  verdict: 1,
  badInput: 2,
  linkFailed: 3,
} as const;

const EXCERPT_BEFORE = 50;
const EXCERPT_LENGTH = 100;

/** The line at fault, with the place marked under it. */
export function excerptOf({ source, column, length = 1 }: Place = {}): string {
  if (source === undefined || column === undefined) return '';
  const show = (from: number, to: number): string => printable(source.slice(from, to).replaceAll('\t', ' '));
  const at = column - 1;
  const from = Math.max(0, at - EXCERPT_BEFORE);
  const to = from + EXCERPT_LENGTH;
  const lead = `${from > 0 ? '…' : ''}${show(from, at)}`;
  const marks = '^'.repeat(Math.max(1, show(at, Math.min(to, at + length)).length));
  return `\n  ${lead}${show(at, to)}${to < source.length ? '…' : ''}\n  ${' '.repeat(lead.length)}${marks}`;
}

/** Tells the user what went wrong, without a stack trace, and returns the exit status. */
export function reportError(error: unknown): number {
  if (error instanceof Interrupted) return interruptionStatus();
  if (error instanceof InputError) {
    printMessage(`error: ${error.message}${excerptOf(error.place)}`);
    return EXIT.badInput;
  }
  if (error instanceof LinkError) {
    printMessage(`error: ${error.message}`);
    return EXIT.linkFailed;
  }
  const trace = process.env.CXONE_DEBUG && error instanceof Error ? error.stack : 'CXONE_DEBUG=1 shows where.';
  printMessage(`error: cxone met a fault of its own: ${messageOf(error)}\n${trace}`);
  return EXIT.badInput;
}
