// The declarations of a project that has code for Node and code for browsers.
import type { Project } from '../../project/model.js';
import { loadDeclarations } from './load.js';
import type { Declarations, Declared, Shape } from './model.js';

/** Both environments declare a `URL` and a `setTimeout`, so the ids of those of the lesser one start with this. */
const OTHER = 'other:';

/** `main` is of the project's main environment, and is all that it needs unless some of its code runs in the other. */
export function withOtherEnvironment(main: Declarations, { environment, realms }: Project): Declarations {
  if (!realms.includes('node') || realms.length === 1) return main;
  const other = loadDeclarations(environment === 'node' ? 'browser' : 'node');
  const shapes = new Map<string, Shape>();
  const clashes = (id: string): boolean => main.authorityOf(id) === 'host' && id !== 'typeof globalThis';
  const rename = (_: string, value: Declared | null): Declared | null =>
    value?.kind === 'shape' && clashes(value.id) ? { ...value, id: OTHER + value.id } : value;
  const renamed = <Part>(part: Part): Part => part && (JSON.parse(JSON.stringify(part), rename) as Part);
  const isOthers = (id: string): boolean =>
    id.startsWith(OTHER) || (main.authorityOf(id) === 'dependency' && other.authorityOf(id) !== 'dependency');
  const plain = (id: string): string => (id.startsWith(OTHER) ? id.slice(OTHER.length) : id);
  return {
    ...main,
    global: (name, wanted = environment) => (wanted === environment ? main.global(name) : renamed(other.global(name))),
    builtinModule: (name) => main.builtinModule(name) ?? renamed(other.builtinModule(name)),
    shape(id) {
      if (!shapes.has(id)) shapes.set(id, isOthers(id) ? renamed(other.shape(plain(id))) : main.shape(id));
      return shapes.get(id)!;
    },
    authorityOf: (id) => (isOthers(id) ? other.authorityOf(plain(id)) : main.authorityOf(id)),
  };
}
