// Reads one recording into steps. What only chunking, timing or the workbench's own activity decides is evened out here.
import { concatBytes, SUB, singleByte } from '../../protocol/bytes.ts';
import { Conversation } from '../../protocol/conversation/conversation.ts';
import { type Entry, type Exchange, latencyOf } from '../../protocol/conversation/exchange.ts';
import type { GapEvent, Microseconds } from '../../protocol/events.ts';
import { isSimulated, type Recording, type RecordingHeader } from '../recording.ts';
import { AfterGap } from './after-gap.ts';
import { LostPolls } from './lost-polls.ts';
import type { SideSummary } from './result.ts';
import { hasBit, NO_STEP, SILENT, STEP, Steps } from './steps.ts';
import { Stopwatch } from './timing.ts';
import { NOT_CAPTURED, type Vocabulary } from './vocabulary.ts';

export interface Side {
  readonly summary: SideSummary;
  readonly header: RecordingHeader;
  readonly steps: Steps;
  /** Undefined without times. */
  readonly stopwatch: Stopwatch | undefined;
  readonly uncertain: number;
  /** The index of the last exchange in which the printer said anything, or -1. */
  readonly lastHeard: number;
  readonly endsAt: Microseconds;
}

/** Bytes with no end of their own, which a pause or a poll may have cut into several exchanges. */
interface OpenRun {
  readonly step: number;
  readonly first: Exchange;
  readonly tx: Uint8Array[];
  readonly rx: Uint8Array[];
}

/** How far back the query of a late reply is looked for. */
const LATE_REACH = 256;
/** More stray bytes than this at once are no slip of a busy printer. */
const MOST_STRAY_BYTES = 4;

function isPoll({ command, spec }: Exchange): boolean {
  return command === 'status' && spec?.reply?.kind === 'status';
}

function isWorkbenchOwn({ origin }: Exchange): boolean {
  return origin === 'poll' || origin === 'probe';
}

class Indexer {
  readonly steps = new Steps();
  readonly stopwatch = new Stopwatch();
  exchanges = 0;
  uncertain = 0;
  lastHeard = -1;
  firmware: string | null = null;

  readonly #vocabulary: Vocabulary;
  readonly #afterGap = new AfterGap();
  readonly #hostOnly: boolean;
  readonly #pollRequest: () => number;
  #run: OpenRun | undefined;
  #previous: Exchange | undefined;
  #untilStep: number = NO_STEP;
  #probing = false;
  #pollFlags = 0;
  /** Polls that went unanswered. A printer that was busy may answer them all at once. */
  #owed = 0;
  #commandsSinceSilence = 0;

  constructor(vocabulary: Vocabulary, header: RecordingHeader) {
    let pollRequest: number | undefined;
    this.#vocabulary = vocabulary;
    this.#hostOnly = header.hostOnly === true;
    this.#pollRequest = () => (pollRequest ??= vocabulary.requestId('status', singleByte(SUB)));
  }

  push(entry: Entry): void {
    if (entry.type === 'gap') this.#onGap(entry);
    else if (entry.type === 'exchange') this.#onExchange(this.#afterGap.judge(entry));
  }

  #onExchange(entry: Exchange): void {
    this.exchanges++;
    if (entry.tx.length > 0) this.#probing = entry.origin === 'probe';
    if (entry.command === 'firmware' && typeof entry.fields.firmware === 'string') {
      this.firmware ??= entry.fields.firmware;
    }
    // What comes back at a wrong baud rate is noise.
    if (this.#probing) return;
    if (entry.uncertain) this.uncertain++;
    if (entry.rx.length > 0) this.lastHeard = entry.index;
    if (entry.outcome === 'answered' && entry.spec && !entry.incomplete) {
      this.stopwatch.replied(entry.spec.name, latencyOf(entry) ?? 0);
    }
    if (isPoll(entry)) this.#onPoll(entry);
    else if (entry.incomplete && (!entry.spec || entry.command === 'text')) this.#onFragment(entry);
    else if (entry.command === null) this.#onUnsolicited(entry);
    else if (!isWorkbenchOwn(entry)) this.#onCommand(entry);
    this.#previous = entry;
  }

  endRun(): void {
    if (!this.#run) return;
    const { step, first, tx, rx } = this.#run;
    this.#run = undefined;
    if (tx.length === 1) return;
    const received = concatBytes(rx);
    const outcome = first.command !== null && received.length > 0 ? 'answered' : first.outcome;
    this.steps.request.set(step, this.#vocabulary.requestId(first.command, concatBytes(tx)));
    if (!this.#hostOnly) this.steps.reply.set(step, this.#vocabulary.replyId(outcome, received, 0));
  }

  #onPoll(poll: Exchange): void {
    const background = poll.origin === 'poll';
    if (!background) {
      this.endRun();
      this.#untilStep = NO_STEP;
    }
    this.#pollFlags = STEP.polls | (background ? STEP.background : 0);
    if (poll.outcome === 'answered') {
      this.#addState(poll, poll.rx[0] as number);
    } else if (poll.incomplete) {
      this.#addPolls(poll, NOT_CAPTURED, 0);
    } else {
      this.#owed++;
      this.#commandsSinceSilence = 0;
      this.#addPolls(poll, SILENT, this.stopwatch.isPrinting ? STEP.printing : 0);
    }
  }

  #addState(exchange: Exchange, state: number): void {
    this.stopwatch.saw(state, exchange.repliedAt ?? exchange.t);
    this.#addPolls(exchange, state, 0);
  }

  #addPolls(exchange: Exchange, result: number, extraFlags: number): void {
    const { steps } = this;
    const flags = this.#pollFlags | extraFlags | (this.#afterGap.isDebris ? STEP.debris : 0);
    const t = exchange.repliedAt ?? exchange.t;
    let step = steps.length - 1;
    const goesOn = step >= 0 && steps.reply.at(step) === result && (steps.flags.at(step) & ~STEP.uncertain) === flags;
    if (goesOn) steps.extend(step, exchange.index, t);
    else step = steps.add(flags, exchange.index, t, this.#pollRequest(), result);
    if (exchange.uncertain) steps.flag(step, STEP.uncertain);
  }

  #onUnsolicited(exchange: Exchange): void {
    const { lateFor, rx } = exchange;
    if (lateFor && !isPoll(lateFor) && (isWorkbenchOwn(lateFor) || this.#joinLate(lateFor, exchange))) return;
    if (rx.length <= this.#owed) {
      this.#owed -= rx.length;
      for (const state of rx) this.#addState(exchange, state);
    } else if (this.#isSlip(rx)) {
      const reply = this.#vocabulary.replyId('unsolicited', rx, 0);
      this.steps.add(STEP.stray, exchange.index, exchange.t, this.#vocabulary.requestId(null), reply);
    } else {
      this.#onCommand(exchange);
    }
  }

  #isSlip(rx: Uint8Array): boolean {
    if (rx.length > MOST_STRAY_BYTES || rx.some((byte) => hasBit(byte, 'error'))) return false;
    const last = this.steps.length - 1;
    const repeatsState = this.steps.showsState(last) && rx.every((byte) => byte === this.steps.reply.at(last));
    return this.stopwatch.isPrinting || (repeatsState && this.#owed > 0);
  }

  /** A timeout and its late reply are one fact. */
  #joinLate(query: Exchange, late: Exchange): boolean {
    const { steps } = this;
    for (let step = steps.length - 1; step >= Math.max(0, steps.length - LATE_REACH); step--) {
      if (steps.index.at(step) !== query.index || !steps.is(step, STEP.command)) continue;
      if (steps.reply.at(step) === NOT_CAPTURED) return true;
      const { rx } = this.#vocabulary.reply(steps.reply.at(step), steps.request.at(step));
      steps.reply.set(step, this.#vocabulary.replyId('late', concatBytes([rx, late.rx]), late.terminatorLength));
      return true;
    }
    return false;
  }

  #onCommand(exchange: Exchange): void {
    const { command, tx, rx, outcome, index, t } = exchange;
    if (this.#joinRun(exchange)) return;
    this.endRun();
    this.stopwatch.sent(command, exchange.sentAt);
    if (++this.#commandsSinceSilence > 1) this.#owed = 0;
    const request = this.#vocabulary.requestId(command, tx);
    const isCaptured =
      !this.#hostOnly && (!exchange.incomplete || (outcome === 'answered' && exchange.spec?.reply?.kind !== 'open'));
    const reply = isCaptured ? this.#vocabulary.replyId(outcome, rx, exchange.terminatorLength) : NOT_CAPTURED;
    if (exchange.origin === 'until' && this.#askAgain(exchange, request, reply)) return;
    const flags =
      STEP.command | (exchange.uncertain ? STEP.uncertain : 0) | (this.#afterGap.isDebris ? STEP.debris : 0);
    const step = this.steps.add(flags, index, t, request, reply);
    this.#untilStep = exchange.origin === 'until' ? step : NO_STEP;
    if (command === null || command === 'text' || command === 'gateway') {
      this.#run = { step, first: exchange, tx: [tx], rx: [rx] };
    }
  }

  #joinRun({ command, tx, rx }: Exchange): boolean {
    const run = this.#run;
    if (run?.first.command !== command) return false;
    // Through a gateway, the host's next bytes after an answer begin a new exchange.
    if (tx.length > 0 && run.rx.at(-1)?.length) return false;
    run.tx.push(tx);
    run.rx.push(rx);
    return true;
  }

  /** Of a query that `until` repeats, only the last answer counts. */
  #askAgain({ index }: Exchange, request: number, reply: number): boolean {
    const { steps } = this;
    const step = this.#untilStep;
    if (step === NO_STEP || steps.request.at(step) !== request) return false;
    steps.reply.set(step, reply);
    steps.index.set(step, index);
    steps.lastIndex.set(step, index);
    return true;
  }

  /** What a gap left of an exchange says nothing. */
  #onFragment({ index, t, tx }: Exchange): void {
    this.#addGap(tx.length > 0 ? STEP.lostCommands : STEP.lostReplies, index, t);
  }

  #onGap({ direction, t }: GapEvent): void {
    const { steps } = this;
    const last = steps.length - 1;
    if (direction !== 'tx' && steps.is(last, STEP.command | STEP.polls)) {
      // The gap's time may be that of the next thing captured, long after the reply was due.
      if (this.#previous?.outcome === 'timeout') steps.reply.set(last, NOT_CAPTURED);
      else steps.flag(last, STEP.terminatorUnsure);
    }
    if (direction !== 'rx') this.#afterGap.begin();
    this.stopwatch.lostTrack();
    this.#addGap((direction === 'rx' ? 0 : STEP.lostCommands) | STEP.lostReplies, this.exchanges, t);
  }

  #addGap(flags: number, index: number, t: Microseconds): void {
    this.#untilStep = NO_STEP;
    this.endRun();
    const last = this.steps.length - 1;
    if (this.steps.is(last, STEP.lostCommands | STEP.lostReplies)) this.steps.flag(last, flags);
    else this.steps.add(flags, index, t, NO_STEP, NOT_CAPTURED);
  }
}

export async function readSide(recording: Recording, vocabulary: Vocabulary): Promise<Side> {
  const { header, name } = recording;
  const indexer = new Indexer(vocabulary, header);
  const lostPolls = new LostPolls((entry) => indexer.push(entry));
  const conversation = new Conversation(vocabulary.catalog, header, { entry: (entry) => lostPolls.push(entry) });
  let endsAt = 0;
  for await (const events of recording.batches()) {
    for (const event of events) conversation.push(event);
    endsAt = events.at(-1)?.t ?? endsAt;
  }
  conversation.finish();
  lostPolls.finish();
  indexer.endRun();
  const { steps, stopwatch, exchanges, uncertain, lastHeard, firmware } = indexer;
  const { target, label = null } = header;
  const summary = { name, target, label, firmware, simulated: isSimulated(header), exchanges };
  return {
    summary,
    header,
    steps,
    stopwatch: header.timed === false ? undefined : stopwatch,
    uncertain,
    lastHeard,
    endsAt,
  };
}
