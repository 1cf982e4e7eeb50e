// The printer as far as the traffic tells. Only the status byte is observed: the card's place and the LEDs never cross
// the wire, so they are derived, and unknown wherever the traffic does not settle them.
import { HEATING_UP, statusFields } from '../catalog/status.ts';
import type { Entry, Exchange } from '../conversation/exchange.ts';
import type { Microseconds, Note } from '../events.ts';

export interface StatusReading {
  readonly byte: number;
  readonly at: Microseconds;
  /** The bits that differ from the reading before. */
  readonly changed: number;
}

/** Never changed, so keeping one is keeping the printer as it was at that moment. */
export interface Mirror {
  readonly status?: StatusReading;
  /** What happened after the reading that may have outdated it: a command's name, or a few words. */
  readonly outdatedBy?: string;
  /** The printer was told to take a card, and none has come. Undefined until the traffic shows either. */
  readonly awaitsCard?: boolean;
  readonly firmware?: string;
  readonly errorCode?: string;
  readonly inGateway?: boolean;
}

export type CardPlace = 'unknown' | 'none' | 'front' | 'moving' | 'in-position' | 'printing';
export type Leds = 'unknown' | 'waiting' | 'not-waiting' | 'flashing';

export const BLANK_MIRROR: Mirror = {};

const CHANGES_STATUS: ReadonlySet<string | null> = new Set([
  'enable',
  'return-card',
  'print',
  'reset',
  'hopper',
  'eject-back',
  'capture',
  'motor-forward',
  'eraser-heating',
]);

/** The byte that the printer gave to `status`, in time or late. */
export function statusByteOf({ spec, lateFor, fields, rx }: Exchange): number | undefined {
  return (lateFor?.spec ?? spec)?.name === 'status' && 'heatingUp' in fields ? rx[0] : undefined;
}

function withStatus(mirror: Mirror, byte: number, at: Microseconds): Mirror {
  const before = mirror.status?.byte ?? HEATING_UP;
  // FF is not eight set bits, so no bit changes to it or from it.
  const changed = before === HEATING_UP || byte === HEATING_UP ? 0 : before ^ byte;
  const { cardInPosition, printing, printSensor } = statusFields(byte);
  const awaitsCard = cardInPosition || printing || printSensor ? false : mirror.awaitsCard;
  const { firmware, errorCode, inGateway } = mirror;
  return { status: { byte, at, changed }, awaitsCard, firmware, errorCode, inGateway };
}

function awaitsCardAfter({ command, args }: Exchange, before: boolean | undefined): boolean | undefined {
  if (command === 'enable') return true;
  return command === 'disable' || (command === 'reset' && args[0] === 1) ? false : before;
}

function afterExchange(mirror: Mirror, exchange: Exchange): Mirror {
  const { command, spec, fields, repliedAt, t } = exchange;
  const byte = statusByteOf(exchange);
  if (byte !== undefined) return withStatus(mirror, byte, repliedAt ?? t);
  if (command === 'status' && exchange.outcome !== 'sent') return { ...mirror, outdatedBy: 'no reply' };
  if (spec?.gateway) return { ...mirror, inGateway: spec.gateway === 'opens' };
  const asked = exchange.lateFor?.command ?? command;
  if (asked === 'firmware' && typeof fields.firmware === 'string') return { ...mirror, firmware: fields.firmware };
  if (asked === 'error-code' && typeof fields.code === 'string') return { ...mirror, errorCode: fields.code };
  if (command !== 'disable' && !CHANGES_STATUS.has(command)) return mirror;
  return {
    ...mirror,
    outdatedBy: command === 'disable' ? mirror.outdatedBy : (command ?? undefined),
    awaitsCard: awaitsCardAfter(exchange, mirror.awaitsCard),
    errorCode: command === 'reset' ? undefined : mirror.errorCode,
  };
}

function afterNote(mirror: Mirror, note: Note): Mirror {
  if (note.type === 'sim')
    return /^sim power-cycle\b/i.test(note.line) ? BLANK_MIRROR : { ...mirror, outdatedBy: 'sim' };
  if (note.type === 'gap') return { ...mirror, outdatedBy: 'a gap', awaitsCard: undefined };
  if (note.type !== 'link' || (note.state !== 'lost' && note.state !== 'closed')) return mirror;
  // It may come back restarted, or with other firmware.
  return { status: mirror.status, inGateway: mirror.inGateway, outdatedBy: `link ${note.state}` };
}

export function reflect(mirror: Mirror, entry: Entry): Mirror {
  return entry.type === 'exchange' ? afterExchange(mirror, entry) : afterNote(mirror, entry);
}

export function cardPlaceOf({ status }: Mirror): CardPlace {
  if (!status || status.byte === HEATING_UP) return 'unknown';
  const { printing, cardInPosition, frontSensor, printSensor } = statusFields(status.byte);
  if (printing) return 'printing';
  if (cardInPosition) return 'in-position';
  if (printSensor) return 'moving';
  return frontSensor ? 'front' : 'none';
}

/** The manual gives two states: yellow while waiting for a card (p15), and all flashing after a fatal error (p48). */
export function ledsOf({ status, outdatedBy, awaitsCard }: Mirror): Leds {
  if (status?.byte === HEATING_UP) return 'unknown';
  if (status && statusFields(status.byte).error) return outdatedBy === 'reset' ? 'unknown' : 'flashing';
  if (awaitsCard === undefined) return 'unknown';
  return awaitsCard ? 'waiting' : 'not-waiting';
}
