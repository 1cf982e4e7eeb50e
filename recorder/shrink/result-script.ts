import { printable } from '../../protocol/text/printable.ts';
import { count } from '../../protocol/text/wording.ts';
import type { ShrinkResult } from './shrink.ts';

export type Shrunk = Extract<ShrinkResult, { kind: 'reproduced' }>;

export interface Provenance {
  readonly file: string;
  readonly statements: number;
  readonly target: string;
  readonly simulated: boolean;
}

export function describeEnd({ end, tries }: Shrunk): string {
  switch (end) {
    case 'minimal':
      return 'No single line can be left out.';
    case 'unsteady':
      return 'The condition held when this was found, but not in a last run: the fault comes and goes.';
    case 'max-tries':
      return `The search stopped at --max-tries ${tries}, so this is the best so far and may not be the smallest.`;
    case 'stopped':
      return 'The search was stopped, so this is the best so far and may not be the smallest.';
  }
}

export function resultScript(result: Shrunk, { file, statements, target, simulated }: Provenance): string {
  const name = file.split(/[/\\]/).at(-1);
  const comments = [
    `Shrunk from ${count(statements, 'statement')} of ${name}, on ${target}${simulated ? ' (simulated)' : ''}.`,
    describeEnd(result),
    ...(simulated ? [] : ['Each try began after reset 1, with no card in the printer.']),
  ];
  const parts = [
    comments.map((comment) => `# ${printable(comment)}`),
    result.job.map(({ typed }) => typed),
    result.ending.map(({ typed }) => typed),
  ];
  return `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
