// Shared by the build, which compiles each chunk ahead, and by the launcher.

/** V8 takes compiled code only from the build of Node that made it. Any other compiles the chunk itself. */
export function codeCacheOf(chunk: string): string {
  return `${chunk}.${process.version}-${process.platform}-${process.arch}.cache`;
}
