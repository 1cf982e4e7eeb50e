import type { Command } from 'commander';
import { loadCatalog } from '../../files/load-catalog.ts';
import { languageContext, loadScript } from '../../files/load-script.ts';
import { addFormatOptions, addSessionOptions } from '../options.ts';
import { printWarning } from '../output.ts';
import { runScript, type ScriptOptions } from '../run-script.ts';

export function define(command: Command): void {
  addSessionOptions(addFormatOptions(command))
    .argument('<script>', 'a .cxs file, or - for standard input')
    .argument('<target>', 'sim, a port or another target')
    .addHelpText('after', '\nExample:\n  cxone run sessions/print-cycle.cxs sim --record cycle.cxrec')
    .action(async (script: string, target: string, options: ScriptOptions) => {
      const catalog = await loadCatalog(options);
      const statements = await loadScript(script, languageContext(catalog));
      if (statements.length === 0) printWarning(`${script} holds no command.`);
      process.exitCode = await runScript(target, statements, catalog, options, [script]);
    });
}
