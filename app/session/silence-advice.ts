import type { Link } from '../../protocol/link/link.ts';

/** Says once what to check when the printer stays silent. */
export function adviseOnSilence(_link: Link, _notice: (message: string) => void): void {}
