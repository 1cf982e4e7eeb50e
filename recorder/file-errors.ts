import { codeOf, InputError, messageOf } from '../protocol/errors.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached its size limit',
  EEXIST: 'it exists already. Choose another name, or add --force to overwrite it',
};

export function fileCause(error: unknown): string {
  return CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
}

export function fileError(action: 'read' | 'write', file: string, error: unknown): InputError {
  return error instanceof InputError ? error : new InputError(`Cannot ${action} it: ${fileCause(error)}.`, { file });
}
