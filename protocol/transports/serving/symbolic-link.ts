import { existsSync, lstatSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { codeOf, InputError, messageOf } from '../../errors.ts';
import { PTY_NAME } from '../serial/pty-name.ts';

/** Linux reuses a pty's name at once, so a pty that is younger than the link is not the one it was made for. */
function isStale(link: string, ownPty: string): boolean {
  const stats = lstatSync(link);
  const pty = stats.isSymbolicLink() ? readlinkSync(link) : '';
  if (!PTY_NAME.test(pty)) return false;
  return pty === ownPty || !existsSync(pty) || lstatSync(pty).ctimeMs > stats.ctimeMs;
}

/** Replaces nothing but a link to a pty that has gone. Returns the function that removes it again. */
export function linkToPty(link: string, pty: string): () => void {
  try {
    if (lstatSync(link, { throwIfNoEntry: false }) && isStale(link, pty)) rmSync(link);
    symlinkSync(pty, link);
  } catch (error) {
    const causes: Readonly<Record<string, string>> = {
      EEXIST: 'it exists already, and is not a link left by an earlier run. Choose another name, or remove it',
      ENOENT: 'its folder does not exist',
      EACCES: 'permission is denied. Choose a folder that you can write to, such as /tmp',
    };
    throw new InputError(`Cannot make the link: ${causes[codeOf(error) ?? ''] ?? messageOf(error)}.`, { file: link });
  }
  const remove = (): void => {
    process.off('exit', remove);
    try {
      if (readlinkSync(link) === pty) rmSync(link);
    } catch {
      // Somebody has removed or replaced it.
    }
  };
  process.on('exit', remove);
  return remove;
}
