import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { InputError } from '../../protocol/errors.ts';
import { count } from '../../protocol/text/wording.ts';
import type { Recording } from '../recording.ts';
import { compareSides } from './compare-sides.ts';
import { Details } from './details.ts';
import { Findings } from './findings.ts';
import { joinGatewaySpells } from './gateway-spells.ts';
import { checkIgnores } from './ignore.ts';
import { Listing } from './listing.ts';
import type { Difference, DiffOptions, DiffResult } from './result.ts';
import { sideBySide } from './rows.ts';
import { readSide, type Side } from './side.ts';
import { STEP } from './steps.ts';
import { timingDifferences, timingRows } from './timing.ts';
import { Vocabulary } from './vocabulary.ts';

function caveatsOf(name: string, { header, steps, uncertain }: Side, other: Side): string[] {
  const gaps = steps.flags.view().filter((flags) => flags & (STEP.lostCommands | STEP.lostReplies)).length;
  const caveats = [
    header.hostOnly && `${name} holds the host's side alone, so no reply was compared.`,
    header.timed === false && `${name} has no times, so timing was not compared.`,
    gaps > 0 && `${name} has ${count(gaps, 'gap')}. What the capture lacks there was not compared.`,
    header.redacted &&
      `${name} is redacted, so masked data ${other.header.redacted ? 'was not compared' : 'may show as a difference'}.`,
    uncertain > 0 && `In ${name}, the pairing of ${count(uncertain, 'reply', 'replies')} is uncertain.`,
  ];
  return caveats.filter((caveat) => typeof caveat === 'string');
}

async function readComparable(recording: Recording, vocabulary: Vocabulary): Promise<Side> {
  const side = await readSide(recording, vocabulary);
  if (side.steps.flags.view().some((flags) => flags & (STEP.command | STEP.polls))) return side;
  const lack = side.summary.exchanges === 0 ? 'no exchange' : 'only baud probes or remains of exchanges';
  throw new InputError(`There is nothing to compare: it holds ${lack}.`, { file: recording.name });
}

/** Compares two recordings by meaning. Throws an InputError if there is nothing to compare. */
export async function diffRecordings(
  recordingA: Recording,
  recordingB: Recording,
  catalog: Catalog,
  { strict = false, timing: percent, ignore = [] }: DiffOptions = {},
): Promise<DiffResult> {
  const isIgnored = checkIgnores(ignore, catalog);
  const vocabulary = new Vocabulary(catalog);
  const a = await readComparable(recordingA, vocabulary);
  const b = await readComparable(recordingB, vocabulary);
  joinGatewaySpells([a.steps, b.steps], vocabulary);
  const findings = new Findings(a, b, vocabulary, isIgnored);
  compareSides(findings, strict);
  const found = findings.differences.length;
  if (findings.pairs + found + findings.setAside === 0) {
    throw new InputError(`There is nothing to compare: ${a.summary.name} and ${b.summary.name} share no exchange.`);
  }

  const timing = timingRows(a.stopwatch, b.stopwatch);
  const slow = percent === undefined ? [] : timingDifferences(timing, percent);
  const counted = slow.filter(({ command, field }) => !isIgnored(command, field));
  const details = new Details(findings);
  const differences = new Listing(found + counted.length, (at) =>
    at < found ? details.difference(at) : (counted[at - found] as Difference),
  );
  const commandAt = (at: number): string | null =>
    at < found
      ? vocabulary.commandOf(findings.requestOf(findings.differences.at(at)))
      : (counted[at - found] as Difference).command;
  return {
    same: found + counted.length === 0,
    a: a.summary,
    b: b.summary,
    options: { strict, timing: percent, ignore },
    differences,
    differencesOf: differences.groupedBy(commandAt),
    notes: new Listing(findings.notes.length, (at) => details.note(at)),
    caveats: [...caveatsOf('A', a, b), ...caveatsOf('B', b, a)],
    setAside: findings.setAside + slow.length - counted.length,
    uncertain: a.uncertain + b.uncertain,
    commands: vocabulary.commands,
    timing,
    ...sideBySide(findings, details),
  };
}
