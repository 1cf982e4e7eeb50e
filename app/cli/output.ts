// Results go to standard output, messages and progress to standard error.
import { codeOf, messageOf } from '../../protocol/errors.ts';
import { printableLines } from '../../protocol/text/printable.ts';
import { interrupt } from './interruption.ts';

let watchingOutput = false;
let watchingMessages = false;

function onOutputError(error: Error): void {
  const code = codeOf(error);
  if (code === 'EPIPE' || code === 'ECONNRESET' || code === 'EIO') {
    interrupt('SIGPIPE');
  } else {
    printMessage(`error: Cannot write the output: ${messageOf(error)}`);
    process.exit(2);
  }
}

/** Writes as it is: the caller makes text from a device or a file printable. Returns false if the reader lags. */
export function printResult(text: string | Uint8Array): boolean {
  if (!watchingOutput) process.stdout.on('error', onOutputError);
  watchingOutput = true;
  return process.stdout.write(text);
}

/** For long output: resolves when the reader has caught up, and gives signals their turn. */
export function streamResult(text: string): Promise<void> {
  return new Promise((resolve) => {
    if (printResult(text)) setImmediate(resolve);
    else process.stdout.once('drain', resolve);
  });
}

/** One message of one or more lines. Control characters in it are escaped. */
export function printMessage(message: string): void {
  if (!watchingMessages) process.stderr.on('error', () => undefined);
  watchingMessages = true;
  process.stderr.write(`${printableLines(message)}\n`);
}

export function printWarning(message: string): void {
  printMessage(`warning: ${message}`);
}
