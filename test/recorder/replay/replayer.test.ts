import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toHex } from '../../../protocol/bytes.ts';
import { exchangesOf } from '../../../protocol/conversation/conversation.ts';
import type { Exchange } from '../../../protocol/conversation/exchange.ts';
import { SECOND, type TrafficEvent } from '../../../protocol/events.ts';
import { prepareReplay } from '../../../recorder/replay/prepare.ts';
import { Replayer } from '../../../recorder/replay/replayer.ts';
import { catalog, host, printer } from '../../support/dialogue.ts';
import {
  bare,
  CYCLE,
  linkTo,
  orderlyScript,
  polls,
  recordIfPossible,
  recordingOf,
  replayOn,
  runOn,
  scriptedPrinter,
  simulator,
  unrulyScript,
} from '../../support/replaying.ts';

const JAM = { '1b2445': '00932' };
const mark = (ms: number, text: string): TrafficEvent => ({ t: ms * 1000, type: 'mark', text });
const withoutPolls = (exchanges: Exchange[]) =>
  exchanges.map(({ command, tx }) => (command === 'status' ? '' : toHex(tx))).join('');
const timeOf = (exchanges: Exchange[], command: string) =>
  exchanges.findLast((one) => one.command === command)?.t ?? -1;

/** The manual's print cycle, as a host with no marks or steps would leave it. */
const MANUAL_CYCLE = [
  host(0, 'enable'),
  ...polls(10, 0x04, 0x04, 0x06, 0x0d),
  host(400, 'text "Hi"; print'),
  ...polls(500, 0x1d, 0x26, 0x26, 0x24),
  host(900, 'reset 1'),
];

describe('on the profile that made the recording', () => {
  test.each([undefined, 1])('any session is the same, byte for byte, at speed %s', async (speed) => {
    await fc.assert(
      fc.asyncProperty(unrulyScript, async (script) => {
        const run = await recordIfPossible(script);
        if (!run) return;
        const replay = await replayOn(simulator(), run.recording, { speed, keepGoing: true });
        expect(replay.differences).toEqual([]);
        expect(withoutPolls(replay.exchanges)).toBe(withoutPolls(exchangesOf(run.events, catalog)));
      }),
    );
  });

  test('so is one of which only tx and rx are left', async () => {
    await fc.assert(
      fc.asyncProperty(orderlyScript, async (script) => {
        const { events } = await runOn(simulator(), script);
        expect((await replayOn(simulator(), recordingOf(bare(events)))).differences).toEqual([]);
      }),
    );
  });
});

test('the other profile shows just what changed', async () => {
  const { recording } = await runOn(simulator(), `firmware; param 0; reset 1; ${CYCLE}`);
  const { differences } = await replayOn(simulator('CX0000803'), recording);
  expect(differences).toMatchObject([{ command: 'param', field: 'value', a: 150, b: 160 }]);
});

describe('a run of polls', () => {
  const replayCycle = (...states: number[]) => replayOn(scriptedPrinter(states, JAM), recordingOf(MANUAL_CYCLE));
  const often = (times: number, state: number) => Array<number>(times).fill(state);

  test('waits for the state, however many polls that takes, and tells the operator what to do', async () => {
    const { commands, result, told } = await replayCycle(...often(50, 0x04), 0x0d, 0x1d, ...often(40, 0x26), 0x24);
    expect(commands.indexOf('text')).toBe(52);
    expect(commands.indexOf('reset')).toBe(96);
    expect(told).toEqual(['Insert a card.', 'Take the card.']);
    expect(result.same).toBe(true);
  });

  test('waits through a heat-up that is longer than its usual limit, and ignores the reserved bit', async () => {
    const { commands, result } = await replayCycle(...often(500, 0xff), 0x44, 0x4d, 0x66, 0x64);
    expect(commands.indexOf('text')).toBe(503);
    expect(result.same).toBe(true);
  });

  test('goes on at once where the rear sensor differs, and soon where another does', async () => {
    expect((await replayCycle(0x00, 0x09, 0x22, 0x20)).took).toBeLessThan(SECOND);
    const { commands, missedState } = await replayCycle(0x04, ...often(21, 0x0c), 0x24);
    expect(commands).toContain('reset');
    expect(missedState).toBeUndefined();
  });

  test('does not hang on a passing state that it missed', async () => {
    const events = [...polls(0, 0x0d), host(10, 'print'), ...polls(100, 0x0d, 0x1d), host(300, 'reset 2')];
    const { commands, took } = await replayOn(scriptedPrinter([0x0d, 0x24]), recordingOf(events));
    expect(commands).toEqual(['status', 'print', 'status', 'reset']);
    expect(took).toBeLessThan(SECOND);
  });

  test('that came back to its first state waits for the whole round', async () => {
    const events = [...polls(0, 0x04, 0x04, 0x06, 0x06, 0x04), host(600, 'reset 2')];
    const { commands } = await replayOn(scriptedPrinter([0x04, 0x06, 0x04]), recordingOf(events));
    expect(commands.indexOf('reset')).toBe(3);
  });

  test.each([[[0x04]], [[0xff]], [[]]])(
    'whose state never comes (%j) is a difference, and no data follows',
    async (states) => {
      const { commands, result, missedState, took, unsent } = await replayCycle(...states);
      expect(new Set(commands)).toEqual(new Set(['enable', 'status']));
      expect(missedState).toMatch(/^status.cardInPosition did not come within/);
      expect(took).toBeLessThan(160 * SECOND);
      expect(unsent).toBe(4);
      expect(result.same).toBe(false);
      expect(result.differences.slice().map(({ command }) => command)).not.toContain('print');
    },
  );

  test('is no longer than --state-timeout', async () => {
    const { took } = await replayOn(scriptedPrinter([0xff]), recordingOf(MANUAL_CYCLE), { stateTimeout: 500 });
    expect(took).toBeLessThan(SECOND);
  });

  test('in a capture without replies waits as the manual says', async () => {
    const spool = recordingOf([host(0, 'enable; status; status; text "A"; print; status; status; reset 1')], {
      hostOnly: true,
      timed: false,
    });
    const { commands, result } = await replayOn(scriptedPrinter([4, 4, 4, 0x0d, 0x1d, 0x26, 0x24]), spool);
    expect(commands.join(' ')).toBe('enable status status status status text print status status status reset');
    expect(result.same).toBe(true);
    expect((await replayOn(scriptedPrinter([4]), spool)).result.same).toBe(false);
  });
});

test('a lone status is asked once', async () => {
  const { commands, differences } = await replayOn(scriptedPrinter([0x04, 0x24]), recordingOf(polls(0, 0x24)));
  expect(commands).toEqual(['status']);
  expect(differences).toMatchObject([{ command: 'status', field: 'printed', a: true, b: false }]);
});

describe('a fatal error', () => {
  test('that is new is read and marked, and nothing else is sent', async () => {
    const replay = await replayOn(scriptedPrinter([0x0d, 0x9d], JAM), recordingOf(MANUAL_CYCLE), { keepGoing: true });
    expect(replay.commands).toEqual(['enable', 'status', 'text', 'print', 'status', 'error-code']);
    expect(replay.events).toContainEqual(
      expect.objectContaining({ type: 'mark', text: expect.stringContaining('00932') }),
    );
    expect(replay.fatalErrors).toMatchObject([{ code: '00932', reproduced: false }]);
    expect(replay.differences[0]).toMatchObject({ command: 'status', field: 'error' });
  });

  test('stops the original timing too, though the reset is due before the reply', async () => {
    const events = [host(0, 'status'), host(1, 'reset 1'), printer(2, '\x04')];
    const { commands } = await replayOn(scriptedPrinter([0x84], JAM), recordingOf(events), { speed: 1 });
    expect(commands).toEqual(['status', 'error-code']);
  });

  test.each([undefined, 1])('that shows only as silence is found before the reset, at speed %s', async (speed) => {
    const events = [host(0, 'param 0'), printer(5, '+00150'), host(100, 'reset 1')];
    const { commands, differences } = await replayOn(scriptedPrinter([0x84], JAM), recordingOf(events), { speed });
    expect(commands).toEqual(['param', 'status', 'error-code']);
    expect(differences).toMatchObject([{ command: 'param', field: 'outcome' }]);
  });

  const jam = (code: string) =>
    recordingOf([
      ...polls(0, 0x84),
      host(9, 'return-card'),
      host(10, 'error-code'),
      printer(12, code),
      host(99, 'reset 1'),
    ]);

  test('that the recording holds too is reproduced, and still no reset follows', async () => {
    const { commands, result, fatalErrors, unsent } = await replayOn(scriptedPrinter([0x84], JAM), jam('00932'));
    expect(commands).toEqual(['status', 'error-code']);
    expect(fatalErrors).toMatchObject([{ reproduced: true }]);
    expect([result.same, unsent]).toEqual([true, 3]);
    expect(result.caveats.join(' ')).toContain('neither sent nor compared');
  });

  test('with another code is a difference, even where the replay stops before the recorded question', async () => {
    const { differences } = await replayOn(scriptedPrinter([0x84], JAM), jam('00931'));
    expect(differences).toMatchObject([{ command: 'error-code', field: 'code', a: '00931', b: '00932' }]);
  });
});

describe('pacing', () => {
  const idle = recordingOf([host(0, 'firmware'), printer(5, 'CX0000804\r'), ...polls(60_000, 0x04)]);

  test('leaves idle time out, unless --speed asks for it', async () => {
    const startOf = async (speed?: number) =>
      timeOf((await replayOn(simulator(), idle, { speed })).exchanges, 'status');
    expect(await startOf()).toBeLessThan(SECOND);
    expect(await startOf(1)).toBe(60 * SECOND);
    expect(await startOf(4)).toBe(15 * SECOND);
  });

  test("keeps the manual's waits, except where the original timing broke them", async () => {
    const resetAt = async (ms: number, speed?: number) => {
      const { exchanges } = await replayOn(simulator(), recordingOf([host(0, 'save'), host(ms, 'reset 1')]), { speed });
      return timeOf(exchanges, 'reset');
    };
    expect(await resetAt(100)).toBeGreaterThanOrEqual(5 * SECOND);
    expect(await resetAt(100, 1)).toBe(100_000);
    expect(await resetAt(6000, 100)).toBeGreaterThanOrEqual(5 * SECOND);
  });

  test('refuses --speed without times', async () => {
    const untimed = recordingOf([host(0, 'status')], { timed: false });
    await expect(prepareReplay(untimed, catalog, { speed: 1 })).rejects.toThrow('no times');
  });
});

describe('--from and --to', () => {
  const marked = recordingOf([
    host(0, 'param 0'),
    mark(1, 'one'),
    printer(2, '+00999'),
    host(100, 'firmware'),
    mark(101, 'Two'),
    printer(105, 'CX0000804\r'),
    host(200, 'save'),
  ]);

  test('cut between exchanges, though a reply comes after the mark', async () => {
    const { commands, result } = await replayOn(simulator(), marked, { from: 'one', to: 'two' });
    expect([commands, result.same]).toEqual([['firmware'], true]);
    expect((await prepareReplay(marked, catalog, { to: 'two' })).hazards).toEqual([]);
    expect((await prepareReplay(marked, catalog, { from: 'two' })).hazards).toMatchObject([{ name: 'save' }]);
  });

  test('name the marks that there are', async () => {
    await expect(prepareReplay(marked, catalog, { from: 'three' })).rejects.toThrow('It has "one", "Two".');
    await expect(prepareReplay(marked, catalog, { from: 'two', to: 'one' })).rejects.toThrow('does not come after');
  });

  test('lead round a gap, and leave out the pieces of the command that it broke', async () => {
    const gap: TrafficEvent = { t: 2000, type: 'gap', direction: 'tx', reason: 'strace cut the string' };
    const cut = recordingOf([host(0, 'x 1'), host(1, 'hex 1B 47 08 01'), gap, host(3, 'hex 05 06'), host(4, 'y 200')]);
    await expect(prepareReplay(cut, catalog)).rejects.toThrow(/strace cut.*--to gap:1.*--from gap:1/);
    expect((await replayOn(simulator(), cut, { to: 'gap:1' })).commands).toEqual(['x']);
    expect((await replayOn(simulator(), cut, { from: 'gap:1' })).commands).toEqual(['y']);
  });
});

test('a capture that is cut off in a reply replays up to that exchange, and says so', async () => {
  const gap: TrafficEvent = { t: 9000, type: 'gap', reason: 'the file is cut off here' };
  const cut = recordingOf([host(0, 'x 1'), host(1, 'firmware'), printer(5, 'CX0'), gap]);
  const { commands, result } = await replayOn(simulator(), cut);
  expect([commands, result.same]).toEqual([['x'], true]);
  expect(result.caveats.join()).toContain('cut off');
});

test('on a printer, sim actions become instructions or are reported as skipped', async () => {
  const { recording } = await runOn(simulator(), 'sim insert; sim fault dots 3; status');
  const { told } = await replayOn(scriptedPrinter([0x06]), recording);
  expect(told).toEqual(['Insert a card.', expect.stringMatching(/^Skipped "sim fault dots 3"/)]);
});

test('an interrupted wait is taken up again, and no command goes out twice', async () => {
  const { link, events } = await linkTo(scriptedPrinter([4, 4, 4, 4, 0x0d, 0x24]));
  const replayer = new Replayer(link, await prepareReplay(recordingOf(MANUAL_CYCLE), catalog), { tell: () => {} });
  const pause = new AbortController();
  link.clock.at(150_000, () => pause.abort());
  const runAll = async (signal?: AbortSignal) => {
    while (replayer.upcoming) await replayer.step(signal);
  };
  await expect(runAll(pause.signal)).rejects.toThrow('Interrupted');
  expect(replayer.upcoming?.kind).toBe('polls');
  await runAll();
  expect(withoutPolls(exchangesOf(events, catalog))).toBe('1b3148690c1b7231');
});
