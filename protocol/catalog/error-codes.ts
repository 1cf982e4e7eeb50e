import type { ErrorCodeSpec } from './spec.ts';

export const ERROR_CODES_PAGE = 25;

/** What the simulator answers when there is no error. The manual does not say. */
export const NO_ERROR = '00000';

/** The part of the manual's table that we hold. It does not say what the printer answers when there is no error. */
export const ERROR_CODES: readonly ErrorCodeSpec[] = [
  {
    code: '00931',
    meaning: 'Print head position not found',
    advice: 'Look for a dirty or broken light barrier, then at the head motor and the mainboard.',
    evidence: 'documented',
  },
  {
    code: '00932',
    meaning: 'Card jam while printing',
    advice: 'Look for a blocked card path, then at the light barrier, the head motor and the mainboard.',
    evidence: 'inferred',
  },
  {
    code: '00991',
    meaning: 'No signal change while preheating',
    advice: 'Look at the temperature sensing.',
    evidence: 'inferred',
  },
  { code: '00992', meaning: null, evidence: 'unknown' },
];
