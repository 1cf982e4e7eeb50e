// The process that holds the port and writes the recording. It is apart from the screen because drawing a frame would
// delay reads and so falsify their times. It ends when the screen's process does, however that ends.
import { messageOf } from '../../protocol/errors.ts';
import { loadCatalog } from '../files/load-catalog.ts';
import type { RunningProxy } from '../session/proxy.ts';
import { Session } from '../session/session.ts';
import { Driver } from './link/driver.ts';
import { Feed } from './link/feed.ts';
import { type FromLink, failureOf, type LinkStart, type Message, type ToLink } from './link/messages.ts';

/** Closing takes well under a second. This is for a driver or a disk that hangs. */
const LONGEST_CLOSE_MS = 3000;

interface Running {
  handle(message: ToLink): void;
  close(): Promise<void>;
}

let running: Running | undefined;
let isEnding = false;

function send(message: FromLink): Promise<unknown> {
  return new Promise((resolve) => (process.connected ? process.send?.(message, resolve) : resolve(undefined)));
}

let lastSaid: Promise<unknown> = Promise.resolve();

function say(message: Message): void {
  lastSaid = send({ type: 'message', message });
}

async function end(error?: unknown): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  setTimeout(() => process.exit(1), LONGEST_CLOSE_MS);
  await running?.close().catch((failure: unknown) => say({ tone: 'error', text: messageOf(failure) }));
  await (error === undefined ? lastSaid : send({ type: 'failed', failure: failureOf(error) }));
  process.exit(0);
}

async function start({ target, options, proxy: where }: LinkStart): Promise<void> {
  const notice = (text: string): void => say({ tone: 'warning', text });
  const session: Session = await Session.create(target, options, {
    catalog: await loadCatalog(options),
    realTime: true,
    attended: true,
    passive: where !== undefined,
    notice,
    alarm: (text) => {
      if (isEnding) say({ tone: 'error', text });
      else feed.changed();
    },
  });
  const driver: Driver = new Driver(session, options, {
    say,
    changed: () => feed.changed(),
    began: (text) => send({ type: 'began', text }),
    replayed: (sheet) => send({ type: 'replayed', sheet }),
  });
  const feed: Feed = new Feed(
    session,
    () => driver.status,
    (update) => send({ type: 'update', ...update }),
  );
  let proxy: RunningProxy | undefined;
  const starting = new AbortController();
  running = {
    handle(message: ToLink): void {
      if (message.type === 'taken') feed.taken();
      else driver.handle(message);
    },
    async close(): Promise<void> {
      starting.abort();
      driver.stop();
      await proxy?.close();
      await session.close();
    },
  };
  // The server comes first, so that a place that is taken leaves no recording behind and no port disturbed.
  if (where) {
    proxy = await (await import('../session/proxy.ts')).startProxy(session.link, where, { notice, lost: end });
  }
  await session.start(starting.signal);
  proxy?.begin();
  await send({
    type: 'ready',
    serving: proxy?.ready,
    header: session.header,
    recordingPath: session.recordingPath,
    status: driver.status,
  });
}

process.on('message', (message: ToLink) => {
  if (message.type === 'start') start(message).catch(end);
  else if (message.type === 'close') void end();
  else if (!isEnding) running?.handle(message);
});
process.on('uncaughtException', end);
for (const cause of ['disconnect', 'SIGHUP', 'SIGINT', 'SIGTERM']) process.on(cause, () => end());
