// Shares received bytes among several outstanding queries, first in, first out, with the fewest anomalies.
import { CR, LF } from '../bytes.ts';
import type { FixedReply } from '../catalog/spec.ts';
import { MISFIT, NEEDS_MORE } from '../codec/digits.ts';
import { hasUnknownTerminator, readReply, terminatorLengthAt } from '../codec/reply-reader.ts';

export interface Candidate {
  readonly shape: FixedReply;
  /** Bytes before this offset arrived before the query was sent. */
  readonly notBefore: number;
}

/** One query's share. Bytes between two shares are unsolicited. */
export interface Share {
  readonly kind: 'answered' | 'unanswered' | 'partial' | 'malformed';
  readonly from: number;
  readonly to: number;
  readonly uncertain: boolean;
}

export interface Reading {
  readonly shares: readonly Share[];
  /** The last query is answered, and no further byte could change any share. */
  readonly settled: boolean;
}

interface Move {
  readonly kind: Share['kind'];
  readonly from: number;
  readonly to: number;
}

const COST: Readonly<Record<Share['kind'] | 'stray', number>> = {
  answered: 0,
  unanswered: 2,
  partial: 3,
  malformed: 4,
  stray: 5,
};

/** All the polls that can be outstanding cost less together than one other query without a reply. */
const COST_OF_LOST_POLL = 1 / 128;

const LONGEST_NOISE = 16;

/** How many bytes at `from` are line noise, such as 00 or FF, that this reply cannot start with. */
export function noiseLength(shape: FixedReply, bytes: readonly number[], from: number): number {
  let at = from;
  for (; at < bytes.length && at - from < LONGEST_NOISE; at++) {
    const byte = bytes[at] as number;
    if ((byte >= 0x20 && byte <= 0x7e) || readReply(shape, [byte]) !== MISFIT) break;
  }
  return at - from;
}

function answers(shape: FixedReply, bytes: readonly number[], from: number): Move[] {
  const match = readReply(shape, bytes, from);
  if (match === MISFIT) return [];
  if (match === NEEDS_MORE) return from < bytes.length ? [{ kind: 'partial', from, to: bytes.length }] : [];
  const longest = hasUnknownTerminator(shape) ? terminatorLengthAt(bytes, match.end) : 0;
  return Array.from({ length: longest + 1 }, (_, less) => ({ kind: 'answered', from, to: match.end + longest - less }));
}

/** In the order of preference. */
function movesAt({ shape, notBefore }: Candidate, bytes: readonly number[], offset: number): Move[] {
  const from = Math.max(offset, notBefore);
  const moves = answers(shape, bytes, from);
  if (moves.length === 0 && from < bytes.length) {
    const afterNoise = answers(shape, bytes, from + noiseLength(shape, bytes, from));
    moves.push(...afterNoise.filter(({ kind }) => kind === 'answered'));
    // The longest come first, so that a malformed reply stays in one piece; only nearby ends are worth trying.
    moves.push({ kind: 'malformed', from, to: bytes.length });
    for (let to = Math.min(bytes.length - 1, from + LONGEST_NOISE); to > from; to--) {
      moves.push({ kind: 'malformed', from, to });
    }
  }
  moves.push({ kind: 'unanswered', from: offset, to: offset });
  return moves;
}

/**
 * A host that polls through the printer's silence (p5) may lose polls. It goes on to another query once a status has come,
 * and as any byte fits a poll, those still open would take that query's reply.
 */
function unansweredCosts(candidates: readonly Candidate[]): number[] {
  return candidates.map(({ shape, notBefore }, at) => {
    const next = candidates.find((other, place) => place > at && other.shape.kind !== 'status');
    return shape.kind === 'status' && next && next.notBefore > notBefore ? COST_OF_LOST_POLL : COST.unanswered;
  });
}

/** The cheapest moves from each query and offset on. */
function search(candidates: readonly Candidate[], bytes: readonly number[]): (at: number, offset: number) => Move[] {
  const unanswered = unansweredCosts(candidates);
  const known = new Map<number, { cost: number; moves: Move[] }>();
  const solve = (at: number, offset: number): { cost: number; moves: Move[] } => {
    const candidate = candidates[at];
    if (!candidate) return { cost: offset < bytes.length ? COST.stray : 0, moves: [] };
    const key = offset * candidates.length + at;
    let best = known.get(key);
    if (best) return best;
    best = { cost: Infinity, moves: [] };
    for (const move of movesAt(candidate, bytes, offset)) {
      const own = move.kind === 'unanswered' ? (unanswered[at] as number) : COST[move.kind];
      const cost = own + (move.from > offset ? COST.stray : 0) + solve(at + 1, move.to).cost;
      if (cost < best.cost) best = { cost, moves: [move] };
      else if (cost === best.cost) best.moves.push(move);
    }
    known.set(key, best);
    return best;
  };
  return (at, offset) => solve(at, offset).moves;
}

export function bestReading(candidates: readonly Candidate[], bytes: readonly number[]): Reading {
  const cheapest = search(candidates, bytes);
  const shares: Share[] = [];
  let settled = true;
  let offset = 0;
  // An equally cheap reading that favours the later queries shows which shares could be otherwise.
  let rivalOffset = 0;
  let mayBeTerminator = false;
  candidates.forEach(({ shape, notBefore }, at) => {
    const move = cheapest(at, offset)[0] as Move;
    const rival = cheapest(at, rivalOffset).at(-1) as Move;
    const arrived = move.from >= notBefore && move.from < bytes.length;
    const passedOver = move.kind === 'unanswered' && arrived ? readReply(shape, bytes, move.from) : MISFIT;
    const first = move.to > move.from ? bytes[move.from] : undefined;
    const uncertain =
      move.kind !== rival.kind ||
      (move.kind !== 'unanswered' && (move.from !== rival.from || move.to !== rival.to)) ||
      typeof passedOver === 'object' ||
      (mayBeTerminator && move.from === offset && first === (bytes[offset - 1] === CR ? LF : CR));
    shares.push({ ...move, uncertain });
    if (passedOver === NEEDS_MORE || move.kind === 'partial' || move.kind === 'malformed') settled = false;
    if (move.kind !== 'unanswered') mayBeTerminator = hasUnknownTerminator(shape) && bytes[move.to - 1] !== LF;
    offset = move.to;
    rivalOffset = rival.to;
  });
  return { shares, settled: settled && shares.at(-1)?.kind === 'answered' };
}
