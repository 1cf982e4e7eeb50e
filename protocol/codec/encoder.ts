import { CR, concatBytes, fromLatin1, singleByte } from '../bytes.ts';
import type { Argument, CommandSpec, Param } from '../catalog/spec.ts';

function padded(value: number, digits: number): string {
  return String(Math.abs(value)).padStart(digits, '0');
}

/** Whether the wire has room for the argument. The manual's ranges are narrower: see violationsOf. */
export function fitsOnWire(param: Param, argument: Argument): boolean {
  if (typeof argument === 'number') {
    if (!Number.isInteger(argument)) return false;
    if (param.kind === 'byte') return argument >= 0 && argument <= 0xff;
    if (param.kind !== 'number') return false;
    return Math.abs(argument) < 10 ** param.digits && (argument >= 0 || param.signed === true);
  }
  switch (param.kind) {
    case 'number':
    case 'byte':
      return false;
    case 'char':
      return argument.length === 1;
    case 'block':
      return argument.length <= 0xff;
    case 'counted-text':
      return argument.length < 10 ** param.digits;
    case 'line':
      return !argument.includes(CR);
    case 'text':
      return true;
  }
}

function encodeArgument(param: Param, argument: Argument): Uint8Array[] {
  if (!fitsOnWire(param, argument)) throw new RangeError(`${param.name} does not fit on the wire.`);
  if (typeof argument === 'number') {
    if (param.kind !== 'number') return [singleByte(argument)];
    const sign = argument < 0 ? '-' : '+';
    return [fromLatin1((param.signed ? sign : '') + padded(argument, param.digits))];
  }
  if (param.kind === 'block') return [singleByte(argument.length), argument];
  if (param.kind === 'counted-text') return [fromLatin1(padded(argument.length, param.digits)), argument];
  return param.kind === 'line' ? [argument, singleByte(CR)] : [argument];
}

/** How many arguments the command takes, given those so far: some values end it early. */
export function argumentCount(spec: CommandSpec, args: readonly Argument[]): number {
  const last = spec.params.findIndex(
    (param, at) => param.kind === 'number' && param.lastIf !== undefined && param.lastIf === args[at],
  );
  return last >= 0 ? last + 1 : spec.params.length;
}

export function encodeCommand(spec: CommandSpec, args: readonly Argument[] = []): Uint8Array {
  const expected = argumentCount(spec, args);
  if (args.length !== expected) throw new RangeError(`${spec.name} takes ${expected} arguments, not ${args.length}.`);
  const params = args.flatMap((argument, at) => encodeArgument(spec.params[at] as Param, argument));
  return concatBytes([fromLatin1(spec.opcode), ...params]);
}
