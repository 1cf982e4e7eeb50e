// Finds lessons: the built-in ones by name or number, and a trainer's by its path.
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { InputError } from '../../protocol/errors.ts';
import { didYouMean } from '../../protocol/text/suggest.ts';
import { shortened } from '../../protocol/text/wording.ts';
import { expandHome } from '../files/paths.ts';
import { builtInLessons, type ShelvedLesson } from './built-in.ts';
import type { Lesson } from './lesson.ts';
import { readLesson } from './lesson-file.ts';

function load({ name, number, file }: ShelvedLesson, catalog: Catalog): Lesson {
  return { ...readLesson(file, catalog), name, number };
}

export function loadCourse(catalog: Catalog): Lesson[] {
  return builtInLessons().map((shelved) => load(shelved, catalog));
}

export function findLesson(word: string, catalog: Catalog): Lesson {
  const shelf = builtInLessons();
  const path = expandHome(word);
  const named = shelf.find(({ name, number }) => name === word.toLowerCase() || number === Number(word));
  if (named) return load(named, catalog);
  if (!/[./\\]/.test(path) && !existsSync(path)) {
    const names = shelf.map(({ name }) => name);
    throw new InputError(
      `There is no lesson "${shortened(word)}".${didYouMean(word, names) || ` The lessons are ${names.join(', ')}.`}`,
    );
  }
  const lesson = readLesson(path, catalog);
  return { ...lesson, file: resolve(path), name: realpathSync(path), number: undefined };
}
