// How subcommands take a recording or a capture.
import type { Command } from 'commander';
import { type OpenOptions, openRecording } from '../../recorder/open.ts';
import type { Recording } from '../../recorder/recording.ts';
import { printWarning } from './output.ts';

/** The flags for captures, by their names on the command line. They are plain data. */
export type CaptureOptions = Omit<OpenOptions, 'onWarning' | 'onProgress'>;

/** Gives CaptureOptions. */
export function addCaptureOptions(command: Command): Command {
  return command;
}

/** Opens a recording or a capture. Its warnings go to standard error. */
export function openTraffic(path: string, options: CaptureOptions): Promise<Recording> {
  return openRecording(path, { ...options, onWarning: printWarning });
}
