// Signals end the program at once, unless some work has asked to wind down first.

/** By the shells' custom: 128 and the signal's number. */
const STATUS_OF_SIGNAL = { SIGHUP: 129, SIGINT: 130, SIGPIPE: 141, SIGTERM: 143 } as const;

type SignalName = keyof typeof STATUS_OF_SIGNAL;

const running = new Set<AbortController>();
let received: SignalName | undefined;

/** The exit status for work that was cut short. */
export function interruptionStatus(): number {
  return STATUS_OF_SIGNAL[received ?? 'SIGINT'];
}

export function interrupt(signal: SignalName): void {
  // A reader that has seen enough, as `head` does, is no failure of a command that only prints.
  if (running.size === 0) process.exit(signal === 'SIGPIPE' ? (process.exitCode ?? 0) : STATUS_OF_SIGNAL[signal]);
  if (received === 'SIGINT' && signal === 'SIGINT') process.exit(STATUS_OF_SIGNAL.SIGINT);
  received ??= signal;
  for (const controller of running) controller.abort();
}

export function listenForSignals(): void {
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const) process.on(signal, () => interrupt(signal));
}

/** While `work` runs, a signal or a closed output aborts it instead of ending the program. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  if (received) controller.abort();
  running.add(controller);
  try {
    return await work(controller.signal);
  } finally {
    running.delete(controller);
  }
}
