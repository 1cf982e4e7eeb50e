// Apart from source.ts, so that the library's public types need none of Node's.
export interface SourceOptions {
  /** Each warning comes once, however often the events are read. */
  readonly onWarning?: (message: string) => void;
  /** How far the current pass over the file is, in bytes. A pipe has no total. Some captures take two passes. */
  readonly onProgress?: (done: number, total: number | undefined) => void;
}
