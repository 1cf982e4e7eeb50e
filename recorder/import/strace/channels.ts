// A first pass over a trace finds what the program read and wrote, so that the port can be told from the rest.
import { InputError } from '../../../protocol/errors.ts';
import type { Source } from '../../source/source.ts';
import { type Candidate, checkCandidateCount, choiceNeeded, named } from '../candidates.ts';
import { startsLikeCommand } from '../capture.ts';
import { detached, surveyLines } from '../lines.ts';
import { directionOf, firstBytes } from './buffers.ts';
import { type Call, CallReader } from './calls.ts';
import { Descriptors, numberOf, unnamed } from './descriptors.ts';

const PORT = /^\/dev\/(?:tty(?!\d*$)|usb\/|usblp|lp\d|serial|rfcomm|cu\.)/;

export class Channel implements Candidate {
  readonly name: string;
  readonly numbers = new Set<number>();
  tx = 0;
  rx = 0;
  hasCommands = false;
  /** Its line settings were changed, as those of a link to a pty are. */
  isConfigured = false;

  constructor(name: string) {
    this.name = name;
  }

  get isUnnamed(): boolean {
    return [...this.numbers].some((number) => this.name === unnamed(number));
  }

  get id(): string {
    return this.isUnnamed ? [...this.numbers].join() : this.name;
  }

  get description(): string {
    return `descriptor ${[...this.numbers].slice(0, 5).join(', ')}`;
  }

  /** It is more than standard input and output. */
  get isOwn(): boolean {
    return [...this.numbers].some((number) => number > 2);
  }

  get isTerminal(): boolean {
    return PORT.test(this.name) || (this.isOwn && (this.isConfigured || this.name.startsWith('/dev/pts/')));
  }
}

export async function surveyChannels(source: Source): Promise<Channel[]> {
  const channels = new Map<string, Channel>();
  const descriptors = new Descriptors();
  const interrupted = new WeakSet<Call>();
  const channelOf = (call: Call): Channel => {
    const name = descriptors.nameOf(call);
    checkCandidateCount(channels.size, source.name);
    const channel = channels.get(name) ?? new Channel(detached(name));
    channels.set(channel.name, channel);
    channel.numbers.add(numberOf(call));
    return channel;
  };
  const finished = (call: Call): void => {
    const direction = Number.isNaN(numberOf(call)) ? undefined : directionOf(call);
    if (direction && (call.result ?? 0) > 0) {
      const channel = channelOf(call);
      channel[direction] += call.result ?? 0;
      channel.hasCommands ||= direction === 'tx' && startsLikeCommand(firstBytes(call));
    } else if (call.name === 'ioctl' && call.result === 0 && call.text.includes('TCSETS')) {
      channelOf(call).isConfigured = true;
    }
    descriptors.finished(call, interrupted.has(call));
  };
  const unfinished = (call: Call): void => {
    interrupted.add(call);
    descriptors.unfinished(call);
  };
  const reader = new CallReader({ finished, unfinished });
  await surveyLines(source, reader);
  if (reader.isCoarse) source.warn('Its times are whole seconds. Trace with strace -ttt for microseconds.');
  return [...channels.values()].filter(({ tx, rx }) => tx + rx > 0);
}

/** Those that pass the first test that any passes. */
function likeliest(channels: readonly Channel[]): Channel[] {
  const tests: ((channel: Channel) => boolean)[] = [
    ({ isTerminal, hasCommands }) => isTerminal && hasCommands,
    ({ name }) => PORT.test(name),
    ({ hasCommands, isOwn, rx }) => hasCommands && isOwn && rx > 0,
    ({ hasCommands }) => hasCommands,
    ({ isTerminal }) => isTerminal,
    ({ isOwn, isUnnamed, tx, rx }) => isOwn && isUnnamed && tx > 0 && rx > 0,
  ];
  return tests.map((test) => channels.filter(test)).find(({ length }) => length > 0) ?? [];
}

export function pickPort(channels: readonly Channel[], source: Source, wanted: string | undefined): Channel[] {
  const file = source.name;
  if (channels.length === 0) {
    throw new InputError('The trace holds no read or write. Trace with "strace -f -ttt -T -y -xx -s 65536 -o FILE".', {
      file,
    });
  }
  if (wanted) {
    return named(wanted, channels, file, (word) => {
      const found = channels.filter(
        ({ name, numbers }) => name === word || (/^\d+$/.test(word) && numbers.has(Number(word))),
      );
      return likeliest(found).length === 1 ? likeliest(found) : found;
    });
  }
  const likely = likeliest(channels);
  const [port] = likely;
  if (!port) throw choiceNeeded('Nothing in the trace looks like a port.', channels, file);
  if (likely.length > 1) throw choiceNeeded('The program talks to more than one port.', likely, file);
  if (!port.isTerminal && channels.length > 1) {
    source.warn(
      `The trace names no serial or USB port, so ${port.name} is read as the printer. --device chooses another; strace -y names them.`,
    );
  }
  return likely;
}
