#!/usr/bin/env node
// Starts the built program. Node's own module loader and compiling took twice as long as Node's start, so each chunk is
// a function that was compiled by the build, and this calls them.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { codeCacheOf } from './code-cache.ts';

type Exports = Record<string, unknown>;
type Chunk = (module: { exports: Exports }, require: (name: string) => unknown, programUrl: string) => void;

const PROGRAM_URL = pathToFileURL(__filename).href;
const loaded = new Map<string, Exports>();

function run(filename: string): Exports {
  const cache = codeCacheOf(filename);
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const chunk: Chunk = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
  const result = { exports: {} };
  chunk(result, load, PROGRAM_URL);
  // The exports are getters, which are slow in hot loops. None changes once its chunk has run.
  return Object.defineProperty({ ...result.exports }, '__esModule', { value: true });
}

function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  const exports = loaded.get(name) ?? run(join(__dirname, 'chunks', name));
  loaded.set(name, exports);
  return exports;
}

load(`./${basename(__filename)}`);
