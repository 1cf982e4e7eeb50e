import { InputError } from '../../protocol/errors.ts';
import type { PortOptions, Target, TargetContext } from './target.ts';

/** Whether a bare word on the command line names a target. A regular file never does. */
export function looksLikeTarget(word: string): boolean {
  return /^(sim|replay)(:|$)/i.test(word);
}

/** Opens nothing yet. Throws an InputError if `name` is no target. */
export async function resolveTarget(name: string, _options: PortOptions, context: TargetContext): Promise<Target> {
  if (/^sim(:|$)/i.test(name)) return (await import('./sim-target.ts')).simTarget(name.slice(4), context);
  if (/^replay:/i.test(name)) return (await import('./replay-target.ts')).replayTarget(name.slice(7), context);
  throw new InputError(`"${name}" is not a target.`);
}
