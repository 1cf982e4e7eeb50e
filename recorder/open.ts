import { readRecording } from './format/reader.ts';
import type { Recording } from './recording.ts';
import { openSource, type SourceOptions } from './source/source.ts';

export type OpenOptions = SourceOptions;

/** Opens a recording or a capture, told by its content. Throws an InputError that names the file and the cause. */
export async function openRecording(path: string, options: OpenOptions = {}): Promise<Recording> {
  return readRecording(await openSource(path, options));
}

/** Whether the content is a recording or a capture, rather than a script. */
export async function holdsTraffic(path: string): Promise<boolean> {
  return (await openSource(path)).head.includes('cxone-recording');
}
