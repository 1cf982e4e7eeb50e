import type { Entry } from '../../protocol/conversation/exchange.ts';
import type { ColonCommand } from './colon-command.ts';
import type { Page } from './page.ts';

/** Something that runs inside the workbench, such as a lesson. It calls `workbench.changed()` to be drawn anew. */
export interface Companion {
  /** Shown above the panes. */
  readonly panel?: Page;
  /** They come before the workbench's own, so they may replace one. */
  readonly commands?: readonly ColonCommand[];
  /** Findings are then not shown, sought or counted as trouble. */
  readonly hidesFindings?: boolean;
  /** Each entry of the live link, once it is final. */
  onEntry?(entry: Entry): void;
}
