// A file's content as chunks that can be read any number of times, whether it is a file or a pipe, packed or not.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { formatPlace, InputError } from '../../protocol/errors.ts';
import { fileError } from '../file-errors.ts';
import { MOST_GZIP_LAYERS } from './limits.ts';
import type { SourceOptions } from './options.ts';

export interface Source {
  readonly name: string;
  /** The first HEAD_LENGTH bytes of the content, or all of it. */
  readonly head: Buffer;
  /** The content from that offset to its present end. The chunks are the reader's to keep. */
  chunks(from?: number): AsyncIterable<Buffer>;
  /** Names the file, and drops a warning that was given before, for whichever line. */
  warn(message: string, line?: number): void;
}

export const HEAD_LENGTH: number = 64 * 1024;
const CHUNK_LENGTH = 64 * 1024;

interface Stored {
  readonly size: number | undefined;
  chunks(from: number): AsyncIterable<Buffer>;
}

type Read = (buffer: Buffer, position: number) => number | Promise<number>;

async function* chunksOf(read: Read, from: number): AsyncIterable<Buffer> {
  for (let position = from; ; ) {
    const buffer = Buffer.allocUnsafe(CHUNK_LENGTH);
    const length = await read(buffer, position);
    if (length === 0) return;
    position += length;
    yield buffer.subarray(0, length);
    // Signals and timers get their turn. This costs less than a read through the thread pool.
    await setImmediate();
  }
}

async function* fileChunks(path: string, from: number): AsyncIterable<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    yield* chunksOf((buffer, position) => readSync(descriptor, buffer, 0, buffer.length, position), from);
  } finally {
    closeSync(descriptor);
  }
}

async function openStored(path: string): Promise<Stored> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile()) return { size: stats.size, chunks: (from) => fileChunks(path, from) };
  const { isStandardInput, PipeCopy } = await import('./pipe-copy.ts');
  if (!isStandardInput(path) && !stats?.isFIFO()) {
    throw new InputError(`Cannot read it: it is a ${stats?.isDirectory() ? 'folder' : 'device, not a file'}.`, {
      file: path,
    });
  }
  const copy = PipeCopy.of(path);
  return { size: undefined, chunks: (from) => chunksOf((buffer, position) => copy.read(buffer, position), from) };
}

export async function* skipping(chunks: AsyncIterable<Buffer>, length: number): AsyncIterable<Buffer> {
  let left = length;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

async function headOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_LENGTH) break;
  }
  return head.subarray(0, HEAD_LENGTH);
}

export function nameOfPath(path: string): string {
  return path === '-' ? '(standard input)' : path;
}

/** `-` is standard input. Throws an InputError that names the file and the cause. */
export async function openSource(path: string, { onWarning, onProgress }: SourceOptions = {}): Promise<Source> {
  const name = nameOfPath(path);
  const warned = new Set<string>();
  const warn = (message: string, line?: number): void => {
    if (!warned.has(message)) onWarning?.(`${formatPlace({ file: name, line })}: ${message}`);
    warned.add(message);
  };
  const stored = await openStored(path).catch((error: unknown) => Promise.reject(fileError('read', name, error)));
  let furthest = stored.size ?? 0;
  let chunks = async function* (from = 0): AsyncIterable<Buffer> {
    let done = from;
    try {
      for await (const chunk of stored.chunks(from)) {
        done += chunk.length;
        furthest = Math.max(furthest, done);
        onProgress?.(done, stored.size);
        yield chunk;
      }
    } catch (error) {
      throw fileError('read', name, error);
    }
  } as Source['chunks'];
  for (let layers = 0; layers <= MOST_GZIP_LAYERS; layers++) {
    const head = await headOf(chunks());
    if (head[0] !== 0x1f || head[1] !== 0x8b) return { name, head, chunks, warn };
    const { gunzip } = await import('./gunzip.ts');
    const packed = chunks;
    const unpacked = (): AsyncIterable<Buffer> => gunzip(packed(), { name, warn }, () => furthest);
    chunks = (from = 0) => skipping(unpacked(), from);
  }
  throw new InputError(`It is packed with gzip more often than the limit of ${MOST_GZIP_LAYERS} times.`, {
    file: name,
  });
}
