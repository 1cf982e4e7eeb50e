// Takes out of the bundled libraries what they would do at every start and cxone does not need.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** @type {readonly { file: RegExp, find: RegExp, put: string }[]} */
const CHANGES = [
  // Ink would await its development tools, and the launcher's chunks cannot await.
  { file: /ink.build.reconciler\.js$/, find: /process\.env\['DEV'\] === 'true'/g, put: 'false' },
  // For subcommands that are programs of their own.
  { file: /commander.lib.command\.js$/, find: /require\('node:child_process'\)/, put: 'undefined' },
  // It would load Node's HTTP client to read a string that it holds itself.
  { file: /yoga-wasm-base64-esm\.js$/, find: /"function"!=typeof fetch/g, put: 'true' },
  // This pattern takes longer to build than Node takes to start, and few screens show an emoji.
  {
    file: /string-width.index\.js$/,
    find: /const rgiEmojiRegex = (.*);/,
    put: 'let emojiPattern; const rgiEmojiRegex = { test: (text) => (emojiPattern ??= $1).test(text) };',
  },
];

/** @type {import('esbuild').Plugin} */
export const quickStart = {
  name: 'quick-start',
  setup(bundler) {
    bundler.onResolve({ filter: /^yoga-layout$/ }, () => ({ path: resolve('app/ui/yoga.ts') }));
    for (const { file, find, put } of CHANGES) {
      bundler.onLoad({ filter: file }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        if (source.search(find) < 0) throw new Error(`${path} has changed, and no longer holds ${find}.`);
        return { contents: source.replace(find, put) };
      });
    }
  },
};
