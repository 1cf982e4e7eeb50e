// What survey and compare share.
import type { Command } from 'commander';
import { askSurvey, type SurveyScope } from '../../recorder/survey/questions.ts';
import type { Session } from '../session/session.ts';
import { printMessage } from './output.ts';
import { ProgressBar } from './progress.ts';

/** Most parameter codes may never answer, and each silence costs two timeouts. */
const SWEEP_TIMEOUT_MS = 300;

/** Gives SurveyScope. */
export function addSurveyOptions(command: Command): Command {
  return command
    .option('--params', `survey every parameter code, 0 to 99 (--timeout is then ${SWEEP_TIMEOUT_MS} unless given)`)
    .option('--fonts', 'survey the size of every ASCII character in each font');
}

export function surveyTimeout({ params, timeout }: SurveyScope & { readonly timeout?: number }): number | undefined {
  return timeout ?? (params ? SWEEP_TIMEOUT_MS : undefined);
}

export async function runSurvey({ link }: Session, scope: SurveyScope, signal: AbortSignal): Promise<void> {
  const bar = new ProgressBar();
  const notice = (message: string): void => {
    bar.clear();
    printMessage(message);
  };
  try {
    await askSurvey(link, scope, {
      signal,
      notice,
      onQuestion: (line, asked, total) => bar.update(line, asked, total),
    });
  } finally {
    bar.clear();
  }
}
