// A fatal error during a replay, and whether the recording holds the same one.
import { encodeCommand } from '../../protocol/codec/encoder.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import type { Link } from '../../protocol/link/link.ts';
import { drivesPrinter } from './activity.ts';
import type { Step } from './step.ts';

export interface FatalError {
  /** Null if the printer did not say. */
  readonly code: string | null;
  readonly meaning: string | null;
  /** The recording has a fatal error there too, and no other code for it. */
  readonly reproduced: boolean;
  readonly recordedCode: string | null;
}

export function codeIn(exchange: Exchange | undefined): string | null {
  return exchange?.command === 'error-code' && exchange.outcome === 'answered' ? String(exchange.fields.code) : null;
}

export function clearsError(step: Step): boolean {
  if (step.kind === 'sim') return /^sim\s+(power-cycle|renew)\b/i.test(step.line);
  return step.kind === 'send' && step.exchange.command === 'reset';
}

/** The step must not reach a printer that may be jammed. */
export function isUnsafeAfterError(step: Step): boolean {
  return clearsError(step) || (step.kind === 'send' && drivesPrinter(step.exchange));
}

function* stepsFrom(steps: readonly Step[], from: number, ends: (step: Step) => boolean): Iterable<Step> {
  for (let at = from; at < steps.length && !ends(steps[at] as Step); at++) yield steps[at] as Step;
}

/** Whether the recording shows a fatal error at that step, or before the printer is next driven. */
export function showsErrorFrom(steps: readonly Step[], from: number): boolean {
  for (const step of stepsFrom(steps, from, isUnsafeAfterError)) {
    if (step.kind === 'polls' ? step.goal.sawError : step.kind === 'send' && step.exchange.fields.error === true) {
      return true;
    }
  }
  return false;
}

export function recordedCodeFrom(steps: readonly Step[], from: number): string | null {
  for (const step of stepsFrom(steps, from, clearsError)) {
    const code = codeIn(step.kind === 'send' ? step.exchange : step.kind === 'until' ? step.last : undefined);
    if (code !== null) return code;
  }
  return null;
}

export async function askErrorCode(link: Link, signal?: AbortSignal): Promise<string | null> {
  const answers = await link.send(encodeCommand(link.catalog.get('error-code')), { signal });
  await link.settle(signal);
  return codeIn(answers.at(-1));
}

/** `fatal error 00932 (Card jam while printing)`. */
export function describeFatalError({ code, meaning }: Pick<FatalError, 'code' | 'meaning'>): string {
  if (code === null) return 'fatal error (error-code was not answered)';
  return `fatal error ${code}${meaning ? ` (${meaning})` : ''}`;
}
