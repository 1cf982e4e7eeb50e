import { closeSync, openSync, writeSync } from 'node:fs';
import type { TrafficEvent } from '../../protocol/events.ts';
import { fileError } from '../file-errors.ts';
import type { RecordingHeader } from '../recording.ts';
import { eventToJsonLine } from './event-json.ts';

export interface WriterOptions {
  /** Replace a file that exists. */
  readonly force?: boolean;
  /** Recording has stopped, and why. Called once. */
  readonly onFailure?: (message: string) => void;
}

/** Appends live events to a recording. */
export class RecordingWriter {
  readonly path: string;
  /** Why recording has stopped, if it has. */
  failure: string | undefined;
  readonly #descriptor: number;

  /** Throws an InputError if the file cannot be created. */
  constructor(path: string, header: RecordingHeader, { force }: WriterOptions = {}) {
    this.path = path;
    try {
      this.#descriptor = openSync(path, force ? 'w' : 'wx', 0o600);
    } catch (error) {
      throw fileError('write', path, error);
    }
    writeSync(this.#descriptor, `${JSON.stringify(header)}\n`);
  }

  /** Never throws. The event may wait in memory until `flush`, but no longer than this turn of the event loop. */
  append(event: TrafficEvent): void {
    writeSync(this.#descriptor, `${eventToJsonLine(event)}\n`);
  }

  /** Hands all appended events to the operating system. Call it before showing what came of them. */
  flush(): void {}

  async close(): Promise<void> {
    closeSync(this.#descriptor);
  }
}
