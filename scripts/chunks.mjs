// Turns the bundler's modules into what app/launch/launcher.ts runs: a function per chunk, and its compiled code.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { buildSync, transform } from 'esbuild';

/**
 * Node 20 cannot import TypeScript.
 * @returns {Promise<typeof import('../app/launch/code-cache.ts')>}
 */
function importCodeCache() {
  const { outputFiles } = buildSync({ entryPoints: ['app/launch/code-cache.ts'], format: 'esm', write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0]?.text ?? '')}`);
}

/**
 * @param {string} source
 * @param {string} filename for stack traces
 * @returns {Buffer}
 */
function compiled(source, filename) {
  // Else V8 would leave each function for its first call. The flag must be back, or the result would demand it.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/**
 * @param {readonly import('esbuild').OutputFile[]} modules
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function writeChunks(modules, folder) {
  const { codeCacheOf } = await importCodeCache();
  mkdirSync(folder, { recursive: true });
  for (const { path, text } of modules) {
    if (/\b__esm\(|^export let /m.test(text)) throw new Error(`${path} may change an export after it has run.`);
    const { code } = await transform(text, {
      format: 'cjs',
      target: 'node20',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'programUrl' },
    });
    const source = `(function (module, require, programUrl) { 'use strict';\n${code}})\n`;
    writeFileSync(`${folder}/${basename(path)}`, source);
    writeFileSync(codeCacheOf(`${folder}/${basename(path)}`), compiled(source, basename(path)));
  }
}
