// Reads one command by its opcode and its parameters' widths. It never scans for ESC, because data may hold any byte.
import { CR, copyBytes, ESC, FORM_FEED, SUB } from '../bytes.ts';
import type { OpcodeNode } from '../catalog/catalog.ts';
import type { Argument, CommandSpec, Param } from '../catalog/spec.ts';
import { MISFIT, NEEDS_MORE, readNumber, type Shortfall } from './digits.ts';

/** Runs of text, of unknown bytes and of gateway traffic split here. */
export const LONGEST_RUN = 4096;

export interface ByteRange {
  readonly from: number;
  readonly to: number;
}

export interface CommandMatch {
  readonly spec: CommandSpec;
  readonly args: readonly Argument[];
  readonly end: number;
}

export const NO_ARGUMENTS: readonly Argument[] = [];

export function startsCommand(byte: number): boolean {
  return byte === ESC || byte === SUB || byte === FORM_FEED;
}

type ArgumentMatch = { readonly value: Argument; readonly end: number } | Shortfall;

function readData(bytes: Uint8Array, from: number, length: number): ArgumentMatch {
  const end = from + length;
  return end > bytes.length ? NEEDS_MORE : { value: copyBytes(bytes, from, end), end };
}

function readLine(bytes: Uint8Array, from: number): ArgumentMatch {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === CR) return { value: copyBytes(bytes, from, at), end: at + 1 };
    // This data is not counted, so a forgotten CR must not swallow the rest of the job.
    if (startsCommand(byte) || at - from >= LONGEST_RUN) return MISFIT;
  }
  return NEEDS_MORE;
}

function readArgument(param: Param, bytes: Uint8Array, from: number): ArgumentMatch {
  switch (param.kind) {
    case 'number': {
      const value = readNumber(bytes, from, param.digits, param.signed);
      return typeof value === 'number' ? { value, end: from + param.digits + (param.signed ? 1 : 0) } : value;
    }
    case 'byte':
      return from < bytes.length ? { value: bytes[from] as number, end: from + 1 } : NEEDS_MORE;
    case 'char':
      return readData(bytes, from, 1);
    case 'block':
      return from < bytes.length ? readData(bytes, from + 1, bytes[from] as number) : NEEDS_MORE;
    case 'counted-text': {
      const length = readNumber(bytes, from, param.digits);
      return typeof length === 'number' ? readData(bytes, from + param.digits, length) : length;
    }
    case 'line':
      return readLine(bytes, from);
    case 'text':
      return readData(bytes, from, bytes.length - from);
  }
}

export function readCommand(opcodes: OpcodeNode, bytes: Uint8Array, from: number): CommandMatch | Shortfall {
  let node = opcodes;
  let end = from;
  while (!node.spec) {
    if (end === bytes.length) return NEEDS_MORE;
    const next = node.next[bytes[end++] as number];
    if (!next) return MISFIT;
    node = next;
  }
  const { spec } = node;
  if (spec.params.length === 0) return { spec, args: NO_ARGUMENTS, end };
  const args: Argument[] = [];
  for (const param of spec.params) {
    const argument = readArgument(param, bytes, end);
    if (typeof argument === 'string') return argument;
    args.push(argument.value);
    end = argument.end;
    if (param.kind === 'number' && param.lastIf === argument.value) break;
  }
  return { spec, args, end };
}

/** Where each argument lies in a whole command's bytes, its count or CR included. */
export function argumentRanges(spec: CommandSpec, bytes: Uint8Array): ByteRange[] {
  const ranges: ByteRange[] = [];
  let from = spec.opcode.length;
  for (const param of spec.params) {
    const argument = readArgument(param, bytes, from);
    if (typeof argument === 'string') break;
    ranges.push({ from, to: argument.end });
    from = argument.end;
  }
  return ranges;
}
