// Every model, by the id of the declared function that it stands for.
import type { Native } from '../../solver/modelling.js';
import { ARRAYS } from './arrays.js';
import { COLLECTIONS } from './collections.js';
import { FUNCTIONS } from './functions.js';
import { HOST } from './host.js';
import { OBJECTS } from './objects.js';
import { PRIMITIVES } from './primitives.js';
import { SCHEDULING } from './scheduling.js';
import { TEXTS } from './texts.js';

const TABLES = [ARRAYS, COLLECTIONS, FUNCTIONS, HOST, OBJECTS, PRIMITIVES, SCHEDULING, TEXTS];

export const MODELS: ReadonlyMap<string, Partial<Native>> = new Map(
  TABLES.flatMap((table) => Object.entries(table)).map(([id, model]) => [
    id,
    typeof model === 'function' ? { run: model } : model,
  ]),
);
