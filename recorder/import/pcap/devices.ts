// A first pass over a capture finds its devices, so that the printer can be picked out of a busy bus.
import { InputError } from '../../../protocol/errors.ts';
import { alternatives } from '../../../protocol/text/wording.ts';
import type { Source } from '../../source/source.ts';
import { type Candidate, checkCandidateCount, choiceNeeded, named } from '../candidates.ts';
import { LINK_TYPE, SERIAL } from './numbers.ts';
import { type Packet, readPackets } from './packets.ts';
import { serialDirection, serialId } from './serial.ts';
import { carriesData, IN, isUsb, readUrb, type Urb } from './urb.ts';

const PRINTER_CLASS = 7;
const CLASS_NAMES: Readonly<Record<number, string>> = {
  1: 'audio',
  2: 'communications',
  3: 'input',
  7: 'printer',
  8: 'mass storage',
  9: 'hub',
  10: 'serial data',
  11: 'smart card',
  14: 'video',
  224: 'wireless',
  255: "vendor's own class",
};

interface Seen {
  readonly first: number;
  last: number;
  bytes: number;
}

export class Device implements Candidate {
  readonly id: string;
  readonly linkType: number;
  tx = 0;
  rx = 0;
  /** `0922:0020`, or a serial interface's name. */
  name: string | undefined;
  readonly classes = new Set<number>();
  readonly printerEndpoints = new Set<number>();
  readonly packetSizes = new Map<number, number>();
  readonly endpointsUsed = new Set<number>();
  /** By interface: usbmon0 repeats what the other usbmon interfaces see. */
  readonly seen = new Map<number, Seen>();
  #ftdiIdleReplies = 0;
  #otherReplies = 0;

  constructor(id: string, linkType: number) {
    this.id = id;
    this.linkType = linkType;
  }

  get description(): string {
    const classes = [...this.classes].map((code) => CLASS_NAMES[code] ?? `class ${code}`);
    const kind = this.linkType === LINK_TYPE.serial ? 'serial line' : 'USB device';
    return `${kind}${this.name ? ` ${this.name}` : ''}${classes.length > 0 ? ` (${classes.join(', ')})` : ''}`;
  }

  get isPrinter(): boolean {
    return this.classes.has(PRINTER_CLASS);
  }

  /** FTDI's serial adapters put two status bytes before each packet, and send them alone while idle. */
  get isFtdi(): boolean {
    if (this.isPrinter) return false;
    return this.name ? this.name.startsWith('0403:') : this.#ftdiIdleReplies >= 3 && this.#otherReplies === 0;
  }

  count({ from, time }: Packet, direction: 'tx' | 'rx', length: number): void {
    this[direction] += length;
    const seen = this.seen.get(from.index) ?? { first: time, last: time, bytes: 0 };
    seen.last = time;
    seen.bytes += length;
    this.seen.set(from.index, seen);
  }

  countBulk(packet: Packet, { endpoint, data, length = 0 }: Urb): void {
    this.count(packet, endpoint & IN ? 'rx' : 'tx', length);
    this.endpointsUsed.add(endpoint);
    if (!(endpoint & IN)) return;
    if (data.length < 2 || ((data[0] as number) & 0x0f) > 2 || (data[1] as number) & 0x01) this.#otherReplies++;
    else if (length === 2 && data[1] === 0x60) this.#ftdiIdleReplies++;
  }

  /** Descriptors name their own length and type, so the request that fetched them is not needed. */
  readDescriptors(data: Buffer): void {
    if (data[0] === 18 && data[1] === 1 && data.length >= 12) {
      this.name = [8, 10].map((at) => data.readUInt16LE(at).toString(16).padStart(4, '0')).join(':');
      if (data[4] === PRINTER_CLASS) this.classes.add(PRINTER_CLASS);
    }
    if (data[0] !== 9 || data[1] !== 2) return;
    let interfaceClass = 0;
    for (let at = 0; at + 6 <= data.length && (data[at] as number) >= 2; at += data[at] as number) {
      if (data[at + 1] === 4) {
        interfaceClass = data[at + 5] as number;
        this.classes.add(interfaceClass);
      } else if (data[at + 1] === 5) {
        this.packetSizes.set(data[at + 2] as number, data.readUInt16LE(at + 4) & 0x7ff);
        if (interfaceClass === PRINTER_CLASS) this.printerEndpoints.add(data[at + 2] as number);
      }
    }
  }
}

export interface Survey {
  readonly devices: readonly Device[];
  readonly otherLinkTypes: ReadonlySet<number>;
  readonly sectionComments: readonly string[];
  readonly firstTime: number | undefined;
  readonly hasCutHeaders: boolean;
  readonly isCutOff: boolean;
  /** Damage ended the survey. Reading will meet it again, after it has given all that came before. */
  readonly damage: InputError | undefined;
}

export async function surveyCapture(source: Source): Promise<Survey> {
  const devices = new Map<string, Device>();
  const otherLinkTypes = new Set<number>();
  let sectionComments: readonly string[] | undefined;
  let firstTime: number | undefined;
  let [hasCutHeaders, isCutOff] = [false, false];
  let damage: InputError | undefined;
  const deviceOf = (id: string, { from }: Packet): Device => {
    checkCandidateCount(devices.size, source.name);
    if (!devices.has(id)) devices.set(id, new Device(id, from.linkType));
    return devices.get(id) as Device;
  };
  const packet = (packet: Packet): void => {
    const { from, time, data, length } = packet;
    if (!Number.isNaN(time)) firstTime ??= time;
    if (from.linkType === LINK_TYPE.serial) {
      const device = deviceOf(serialId(packet), packet);
      const direction = serialDirection(packet);
      device.name = from.name;
      hasCutHeaders ||= data.length <= SERIAL.eventAt;
      if (direction) device.count(packet, direction, Math.max(0, length - SERIAL.headerLength));
    } else if (isUsb(from.linkType)) {
      const urb = readUrb(packet);
      if (!urb) hasCutHeaders = true;
      else if (urb.kind === 'bulk' && carriesData(urb)) deviceOf(urb.device, packet).countBulk(packet, urb);
      else if (urb.kind === 'control' && urb.isCompletion) deviceOf(urb.device, packet).readDescriptors(urb.data);
    } else {
      otherLinkTypes.add(from.linkType);
    }
  };
  const section = (comments: readonly string[]): void => {
    sectionComments ??= comments;
  };
  const cutOff = (): void => {
    isCutOff = true;
  };
  try {
    for await (const _ of readPackets(source, { packet, section, cutOff }));
  } catch (error) {
    if (!(error instanceof InputError) || !/ damaged/.test(error.reason)) throw error;
    damage = error;
  }
  const found = { devices: [...devices.values()], otherLinkTypes, sectionComments: sectionComments ?? [] };
  return { ...found, firstTime, hasCutHeaders, isCutOff, damage };
}

function withoutTraffic({ otherLinkTypes, hasCutHeaders, isCutOff, devices }: Survey): string {
  if (hasCutHeaders) return 'The snap length cut even the headers of its packets. Capture with snap length 0 (-s 0).';
  if (isCutOff) return 'The capture is cut off before its first traffic.';
  if (otherLinkTypes.size === 0 || devices.length > 0) return 'It holds no USB bulk traffic and no serial data.';
  return (
    `It has link type ${alternatives([...otherLinkTypes].slice(0, 5))}${otherLinkTypes.has(1) ? ' (1 is Ethernet)' : ''}. ` +
    'cxone reads USBPcap (249), usbmon (189 and 220) and serial (250). "cxone proxy" records a printer on a network.'
  );
}

function answersTo({ id, name }: Device, word: string): boolean {
  const plain = word.toLowerCase().replace(/^usb:|0x/g, '');
  const address = /^(\d+)[.:/-](\d+)(?:\.\d+)?$/.exec(plain);
  if (word === name || plain === name || plain === id) return true;
  if (address) return id === `${Number(address[1])}.${Number(address[2])}`;
  return /^\d+$/.test(plain) && (id.endsWith(`.${Number(plain)}`) || id === `if${plain}`);
}

/** By its descriptors, else the only device with traffic. */
export function pickPrinter(survey: Survey, source: Source, wanted: string | undefined): Device[] {
  const file = source.name;
  const active = survey.devices.filter(({ tx, rx }) => tx + rx > 0);
  const [only] = active;
  if (!only) throw survey.damage ?? new InputError(withoutTraffic(survey), { file });
  if (wanted) return named(wanted, active, file, (word) => active.filter((device) => answersTo(device, word)));
  const printers = active.filter(({ isPrinter }) => isPrinter);
  if (printers.length === 1) return printers;
  if (printers.length > 1) throw choiceNeeded('It holds several printers.', active, file);
  if (active.length > 1)
    throw choiceNeeded('Several devices have traffic, and none says it is a printer.', active, file);
  const idle = survey.devices.find(({ isPrinter, id }) => isPrinter && !id.endsWith('.0'));
  if (idle && only.classes.size > 0) throw choiceNeeded(`The printer (${idle.id}) has no traffic.`, active, file);
  if (idle || only.classes.size > 0) {
    source.warn(`${only.description} at ${only.id} is read as the printer, because nothing else has bulk traffic.`);
  }
  return active;
}
