// The pieces that catalog entries are written in.
import type { CommandSpec, Hazard, NumberParam, Violation } from '../spec.ts';

type Caveat = NonNullable<CommandSpec['caveats']>[number];
type Breach = Omit<Violation, 'page'>;

export function esc(opcode: string): string {
  return `\x1b${opcode}`;
}

export function digits(name: string, width: number, min: number, max: number, help: string): NumberParam {
  return { kind: 'number', name, digits: width, min, max, help };
}

export const ON_OFF: NumberParam = { ...digits('N', 1, 0, 1, '1 on, 0 off'), words: { on: 1, off: 0 } };

export function inferred(text: string): Caveat {
  return { evidence: 'inferred', text };
}

export function unknown(text: string): Caveat {
  return { evidence: 'unknown', text };
}

export const UNKNOWN_TERMINATOR: Caveat = unknown('Whether the reply ends in nothing, CR or CR LF.');

export const SPECIAL_COMMAND: Hazard = {
  risk: 'On a standard model this special command may do anything (p39).',
  undo: 'None is known; try reset 1, then a power cycle.',
};

export const WRITES_EEPROM = 'It changes what the printer stores.';

export function errorIf(broken: boolean, rule: string, argument: number, message: string): Breach[] {
  return broken ? [{ rule, severity: 'error', argument, message }] : [];
}

export function warningIf(doubtful: boolean, rule: string, argument: number, message: string): Breach[] {
  return doubtful ? [{ rule, severity: 'warning', argument, message }] : [];
}
