import { readFileSync } from 'node:fs';
import { fileError } from './file-errors.ts';
import { eventFromJsonLine } from './format/event-json.ts';
import { type Recording, recordingInMemory } from './recording.ts';

export interface OpenOptions {
  /** Each warning comes once, however often the events are read. */
  readonly onWarning?: (message: string) => void;
}

/** Opens a recording or a capture, told by its content. Throws an InputError that names the file and the cause. */
export async function openRecording(path: string, _options: OpenOptions = {}): Promise<Recording> {
  try {
    const [header = '', ...lines] = readFileSync(path, 'utf8').split('\n').filter(Boolean);
    return recordingInMemory(path, JSON.parse(header), lines.map(eventFromJsonLine));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Whether the content is a recording or a capture, rather than a script. */
export async function holdsTraffic(path: string): Promise<boolean> {
  return readFileSync(path, 'utf8').startsWith('{');
}
