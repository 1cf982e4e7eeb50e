import { closeSync, openSync, readSync } from 'node:fs';
import { concatBytes } from '../../protocol/bytes.ts';
import { InputError } from '../../protocol/errors.ts';
import { decodeText } from '../../protocol/text/decode-text.ts';
import { fileError } from '../../recorder/file-errors.ts';

const MIB = 1024 * 1024;

/** For files that are read whole: scripts, catalogs, profiles, lessons and pictures. */
export const LARGEST_FILE: number = 64 * MIB;

export function tooLarge(file: string, limit: number): InputError {
  return new InputError(`It is larger than the limit of ${limit / MIB} MiB.`, { file });
}

/** Reads in pieces, because a pipe or a device has no size to check first. */
export function readWholeFile(file: string, limit: number = LARGEST_FILE): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const pieces: Uint8Array[] = [];
    const buffer = Buffer.allocUnsafe(MIB);
    for (let total = 0; total <= limit; ) {
      const length = readSync(descriptor, buffer);
      if (length === 0) return concatBytes(pieces);
      pieces.push(new Uint8Array(buffer.subarray(0, length)));
      total += length;
    }
    throw tooLarge(file, limit);
  } catch (error) {
    throw fileError('read', file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readTextFile(file: string, limit: number = LARGEST_FILE): string {
  return decodeText(readWholeFile(file, limit), file);
}
