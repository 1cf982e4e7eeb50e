import { BUILT_IN_CATALOG, type Catalog } from '../../protocol/catalog/catalog.ts';
import { Session, type SessionOptions } from './session.ts';

export interface OpenSessionOptions extends SessionOptions {
  readonly catalog?: Catalog;
  /** Hears what the command line would print to standard error, such as why the link waits. */
  readonly onMessage?: (message: string) => void;
}

/** For programs that use the library. Nobody is asked before a hazard. The caller closes the session. */
export async function openSession(target: string, options: OpenSessionOptions = {}): Promise<Session> {
  const { catalog = BUILT_IN_CATALOG, onMessage = (): void => undefined } = options;
  const session = await Session.create(target, options, { catalog, notice: onMessage, alarm: onMessage });
  try {
    await session.start();
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}
