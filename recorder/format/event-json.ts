import { fromHex, toHex } from '../../protocol/bytes.ts';
import type { TrafficEvent } from '../../protocol/events.ts';

export function eventToJsonLine(event: TrafficEvent): string {
  if ('bytes' in event) {
    const { t, type, bytes, origin, extra } = event;
    return JSON.stringify({ t, type, hex: toHex(bytes), origin, ...extra });
  }
  const { extra, ...known } = event;
  return JSON.stringify({ ...known, ...extra });
}

export function eventFromJsonLine(line: string): TrafficEvent {
  const { hex, ...event } = JSON.parse(line);
  return hex === undefined ? event : { ...event, bytes: fromHex(hex) };
}
