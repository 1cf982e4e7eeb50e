import type { Answer, Question } from './lesson.ts';

export const CHOICE_LETTERS: readonly string[] = [...'abcdef'];

/** Letter case, quotes, leading zeros, 0x and the order of several words do not matter. */
export function comparable(answer: string): string {
  const words = answer.toLowerCase().match(/[\p{L}\p{N}]+(?:[-.][\p{L}\p{N}]+)*|-\d+/gu) ?? [answer.trim()];
  return words
    .filter((word) => word !== 'and')
    .map((word) => word.replace(/^(?:0x)?0*(?=[0-9a-f]+$)/, ''))
    .sort()
    .join(' ');
}

export function findAnswer({ answers }: Question, typed: string): Answer | undefined {
  return answers.find(({ spellings }) => spellings.some((spelling) => comparable(spelling) === comparable(typed)));
}

export function hasChoices({ answers }: Question): boolean {
  return answers.some(({ choice }) => choice !== undefined);
}
