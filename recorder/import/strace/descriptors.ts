// Which file a descriptor stands for at each moment. Numbers are reused, shared by threads and inherited by children.
import { detached } from '../lines.ts';
import { closingQuote, unescaped } from './buffers.ts';
import type { Call } from './calls.ts';

interface Open {
  name: string;
  /** A process whose origin the trace does not show may be a child that closed only its own copy. */
  closedBy?: string;
}

type Table = Map<number, Open>;

const FORKS = /^(?:clone3?|v?fork)$/;
const NAMELESS = /^(?:socket|accept4?|eventfd2?|epoll_create1?|timerfd_create|signalfd4?|inotify_init1?|memfd_create)$/;
const MOST_PROCESSES = 10_000;

export function numberOf({ text }: Call): number {
  return Number(/^\d+/.exec(text)?.[0]);
}

/** The name of a descriptor that the trace neither opens nor describes. */
export function unnamed(descriptor: number): string {
  return `descriptor ${descriptor}`;
}

function firstString(text: string): string | undefined {
  const open = text.indexOf('"');
  return open < 0 ? undefined : unescaped(text.slice(open + 1, closingQuote(text, open)));
}

function peerOf(text: string): string | undefined {
  const port = /htons\((\d+)\)/.exec(text)?.[1];
  const address = firstString(text);
  return address && (port ? `${address}:${port}` : address);
}

export class Descriptors {
  readonly #first: Table = new Map();
  readonly #tables = new Map<string, Table>();
  /** A child's lines can come before its parent learns its number. */
  #forking: Call | undefined;

  /** What -y says, else what was opened. */
  nameOf(call: Call): string {
    const described = /^\d+<(.{1,4096}?)(?:<(?:char|block) [\d:]+>)?>(?:\(deleted\))?[,)]/.exec(call.text)?.[1];
    if (described) return unescaped(described);
    const open = this.#tableOf(call.pid).get(numberOf(call));
    return open && open.closedBy !== call.pid ? open.name : unnamed(numberOf(call));
  }

  unfinished(call: Call): void {
    if (FORKS.test(call.name)) this.#forking = call;
    // Another thread may be given the number before this call is seen to return.
    else if (call.name === 'close') this.#close(call);
  }

  finished(call: Call, wasUnfinished: boolean): void {
    const { name, text, pid, result = -1 } = call;
    const table = this.#tableOf(pid);
    if (call === this.#forking) this.#forking = undefined;
    if (name === 'connect') {
      const peer = peerOf(text);
      if (peer) table.set(numberOf(call), { name: detached(peer) });
    }
    if (name === 'exit' || name === 'exit_group') this.#tables.delete(pid);
    if (result < 0) return;
    if (name === 'close' && !wasUnfinished) this.#close(call);
    else if (/^(?:open|openat2?|creat)$/.test(name))
      table.set(result, { name: detached(firstString(text) ?? unnamed(result)) });
    else if (/^dup[23]?$/.test(name) || (/^fcntl/.test(name) && text.includes('F_DUPFD')))
      table.set(result, { name: detached(this.nameOf(call)) });
    else if (NAMELESS.test(name)) table.set(result, { name: `${name} ${result}` });
    else if (FORKS.test(name) && !this.#tables.has(String(result))) this.#inherit(call, String(result));
    else if (/^(?:pipe2?|socketpair)$/.test(name)) {
      for (const end of /\[(\d+), (\d+)\]/.exec(text)?.slice(1) ?? []) table.set(Number(end), { name: `pipe ${end}` });
    }
  }

  #close(call: Call): void {
    const table = this.#tableOf(call.pid);
    const open = table.get(numberOf(call));
    if (this.#tables.has(call.pid)) table.delete(numberOf(call));
    else if (open) table.set(numberOf(call), { ...open, closedBy: call.pid });
  }

  #inherit(fork: Call, child: string): void {
    if (this.#tables.size >= MOST_PROCESSES) return;
    const parent = this.#tables.get(fork.pid) ?? this.#first;
    this.#tables.set(fork.pid, parent);
    this.#tables.set(child, fork.text.includes('CLONE_FILES') ? parent : new Map(parent));
  }

  #tableOf(pid: string): Table {
    const forking = this.#forking;
    if (forking && pid !== forking.pid && forking.pid !== '' && !this.#tables.has(pid)) this.#inherit(forking, pid);
    return this.#tables.get(pid) ?? this.#first;
  }
}
