/** Where in the user's input something stands. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** How many characters to mark. */
  readonly length?: number;
  /** The text of that line, so that a message can point into it. */
  readonly source?: string;
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** Bad usage or input: exit status 2. The message gives the cause and what to do next. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly place: Place | undefined;
  readonly reason: string;

  constructor(reason: string, place?: Place) {
    const where = place ? formatPlace(place) : '';
    super(where ? `${where}: ${reason}` : reason);
    this.reason = reason;
    this.place = place;
  }
}

/** The link could not be opened or has failed: exit status 3. The message includes the remedy. */
export class LinkError extends Error {
  override readonly name = 'LinkError';
}

/** The user stopped a wait, a write or a script. */
export class Interrupted extends Error {
  override readonly name = 'Interrupted';

  constructor() {
    super('Interrupted.');
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The operating system's code for an error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
