// Pairs the commands first, with the polls left out, and then compares the polls between each two pairs. That is why a
// command that only one side has does not cut a run of polls in two.
import { HEATING_UP, STATUS_BITS } from '../../protocol/catalog/status.ts';
import { align } from './align.ts';
import { Column } from './column.ts';
import { comparePolls } from './compare-polls.ts';
import { differingFields } from './compare-replies.ts';
import type { Finding, Findings, StepPair } from './findings.ts';
import { ALONE, type Sequence } from './sequence.ts';
import type { Side } from './side.ts';
import { NO_STEP, STATUS_MASK, STEP, type Steps } from './steps.ts';
import { NOT_CAPTURED, type Vocabulary } from './vocabulary.ts';
import { NearestStates, type PollRules, watchOf } from './watch.ts';

/** A side's steps between two paired commands. */
interface Stretch {
  readonly side: Side;
  readonly from: number;
  readonly to: number;
}

const NO_POLLS = -1;
const ALL_BITS = 0xff;

function commandSteps(steps: Steps): Int32Array {
  const commands = new Column(Int32Array);
  for (let step = 0; step < steps.length; step++) if (steps.is(step, STEP.command)) commands.push(step);
  return commands.view();
}

function sequenceOf(steps: Steps, commands: Int32Array, vocabulary: Vocabulary, mask: number): Sequence {
  const before = new Int32Array(commands.length + 1).fill(NO_POLLS);
  const after = before.slice();
  const gapBefore = new Uint8Array(commands.length + 1);
  for (let step = 0, passed = 0; step < steps.length; step++) {
    if (steps.is(step, STEP.command)) passed++;
    else if (steps.is(step, STEP.lostCommands)) gapBefore[passed] = 1;
    else if (steps.showsState(step) && !steps.is(step, STEP.background)) {
      before[passed] = steps.reply.at(step) & mask;
      if (after[passed] === NO_POLLS) after[passed] = before[passed] as number;
    }
  }
  const request = commands.map((step) => steps.request.at(step));
  const command = request.map((id) => vocabulary.commandIdOf(id));
  const reply = commands.map((step) => steps.reply.at(step));
  return { command, request, reply, before, after: after.subarray(1), gapBefore };
}

function flagsIn({ side: { steps }, from, to }: Stretch): number {
  let flags = 0;
  for (let step = from; step < to; step++) flags |= steps.flags.at(step);
  return flags;
}

function countDifferences(findings: readonly Finding[]): number {
  return findings.filter(({ kind }) => kind === 'difference').length;
}

class SideComparison {
  readonly #findings: Findings;
  readonly #rules: PollRules;
  /** The rules as they would be without --ignore, where it hides status bits. */
  readonly #fullRules: PollRules | undefined;

  constructor(findings: Findings, strict: boolean) {
    const fullMask = strict ? ALL_BITS : ALL_BITS & ~STATUS_MASK.reserved;
    const hidden = STATUS_BITS.filter(({ field }) => findings.isIgnored('status', field));
    const mask = hidden.reduce((bits, bit) => bits & ~bit.mask, fullMask);
    this.#findings = findings;
    this.#rules = { strict, mask, nearest: [new NearestStates(findings.a), new NearestStates(findings.b)] };
    this.#fullRules = mask === fullMask ? undefined : { ...this.#rules, mask: fullMask };
  }

  run(): void {
    const { a, b, vocabulary } = this.#findings;
    const [commandsA, commandsB] = [commandSteps(a.steps), commandSteps(b.steps)];
    const partners = align(
      sequenceOf(a.steps, commandsA, vocabulary, this.#rules.mask),
      sequenceOf(b.steps, commandsB, vocabulary, this.#rules.mask),
    );
    let [fromA, fromB] = [0, 0];
    for (let at = 0; at <= partners.length; at++) {
      if (partners[at] === ALONE) continue;
      const toA = commandsA[at] ?? a.steps.length;
      const toB = at < partners.length ? (commandsB[partners[at] as number] as number) : b.steps.length;
      if (toA > fromA || toB > fromB) {
        this.#compareStretches({ side: a, from: fromA, to: toA }, { side: b, from: fromB, to: toB });
      }
      if (at < partners.length) this.#compareCommands(toA, toB);
      fromA = toA + 1;
      fromB = toB + 1;
    }
  }

  #compareCommands(a: number, b: number): void {
    const findings = this.#findings;
    const { vocabulary } = findings;
    const [stepsA, stepsB] = [findings.a.steps, findings.b.steps];
    const [request, otherRequest] = [stepsA.request.at(a), stepsB.request.at(b)];
    const [replyA, replyB] = [stepsA.reply.at(a), stepsB.reply.at(b)];
    findings.pair(a, b);
    if (request !== otherRequest) {
      if (stepsA.is(a, STEP.debris) || stepsB.is(b, STEP.debris)) {
        findings.add({ kind: 'note', a, b, note: 'not-captured' });
        return;
      }
      findings.add({ kind: 'difference', a, b, field: 'line' });
      // Another question may well have another answer.
      if (!findings.isIgnored(vocabulary.commandOf(request), 'line')) return;
    }
    if (replyA === replyB) return;
    if (replyA === NOT_CAPTURED || replyB === NOT_CAPTURED) {
      if (!findings.a.header.hostOnly && !findings.b.header.hostOnly) {
        findings.add({ kind: 'note', a, b, note: 'not-captured' });
      }
      return;
    }
    const unsure = stepsA.is(a, STEP.terminatorUnsure) || stepsB.is(b, STEP.terminatorUnsure);
    const replies = [vocabulary.reply(replyA, request), vocabulary.reply(replyB, otherRequest)] as const;
    for (const field of differingFields(vocabulary.commandOf(request), ...replies)) {
      if (field !== 'terminator' || !unsure) findings.add({ kind: 'difference', a, b, field });
    }
  }

  #compareStretches(a: Stretch, b: Stretch): void {
    const [flagsA, flagsB] = [flagsIn(a), flagsIn(b)];
    const flags = flagsA | flagsB;
    if (flags & (STEP.command | STEP.stray)) {
      this.#reportAlone(a, b.side, flagsB, (step) => ({ a: step, b: NO_STEP }));
      this.#reportAlone(b, a.side, flagsA, (step) => ({ a: NO_STEP, b: step }));
    }
    if (!(flags & STEP.polls)) return;
    if (this.#isOneEqualState(a, b)) {
      this.#findings.pair(a.from, b.from);
      return;
    }
    const compare = (rules: PollRules): Finding[] =>
      comparePolls(watchOf(a.side, a.from, a.to, rules.mask), watchOf(b.side, b.from, b.to, rules.mask), rules);
    const found = compare(this.#rules);
    for (const finding of found) this.#findings.add(finding);
    if (this.#fullRules) {
      this.#findings.setAside += Math.max(0, countDifferences(compare(this.#fullRules)) - countDifferences(found));
    }
  }

  /** The commonest stretch of a long recording. */
  #isOneEqualState(a: Stretch, b: Stretch): boolean {
    if (a.to - a.from !== 1 || b.to - b.from !== 1) return false;
    const state = a.side.steps.reply.at(a.from);
    const bothShow = a.side.steps.showsState(a.from) && b.side.steps.showsState(b.from);
    return bothShow && state === b.side.steps.reply.at(b.from) && state !== HEATING_UP;
  }

  #reportAlone({ side, from, to }: Stretch, other: Side, otherFlags: number, place: (step: number) => StepPair): void {
    const { steps } = side;
    const findings = this.#findings;
    for (let step = from; step < to; step++) {
      if (steps.is(step, STEP.stray)) findings.add({ kind: 'note', note: 'stray', ...place(step) });
      if (!steps.is(step, STEP.command)) continue;
      const isReceived = findings.vocabulary.commandOf(steps.request.at(step)) === null;
      const wasLost = isReceived
        ? other.header.hostOnly || otherFlags & STEP.lostReplies
        : otherFlags & STEP.lostCommands;
      if (wasLost || steps.is(step, STEP.debris)) findings.add({ kind: 'note', note: 'not-captured', ...place(step) });
      else findings.add({ kind: 'difference', field: 'presence', ...place(step) });
    }
  }
}

export function compareSides(findings: Findings, strict: boolean): void {
  new SideComparison(findings, strict).run();
}
