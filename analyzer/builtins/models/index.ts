// Every model, by the id of the declared function that it stands for.
import { ARRAYS } from './arrays.js';
import { BINARY } from './binary.js';
import { COLLECTIONS } from './collections.js';
import { ERRORS } from './errors.js';
import { FUNCTIONS } from './functions.js';
import type { ModelEntry } from './hooks.js';
import { HOST } from './host.js';
import { OBJECTS } from './objects.js';
import { PRIMITIVES } from './primitives.js';
import { SCHEDULING } from './scheduling.js';
import { TEXTS } from './texts.js';

const TABLES = [ARRAYS, BINARY, COLLECTIONS, ERRORS, FUNCTIONS, HOST, OBJECTS, PRIMITIVES, SCHEDULING, TEXTS];

export const MODELS: ReadonlyMap<string, ModelEntry> = new Map(
  TABLES.flatMap((table) => Object.entries(table)).map(([id, model]) => [
    id,
    typeof model === 'function' ? { run: model } : model,
  ]),
);
