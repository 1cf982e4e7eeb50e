import { InputError } from '../../protocol/errors.ts';
import type { Target, TargetContext } from './target.ts';

export async function replayTarget(_argument: string, _context: TargetContext): Promise<Target> {
  throw new InputError('This target is not supported yet.');
}
