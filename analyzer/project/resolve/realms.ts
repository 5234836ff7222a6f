// Carries where files run along their imports, once all of those are known.
import type { ModuleGraph } from './graph.js';
import { type Placement, REALMS } from '../discover/environment.js';
import { outline } from '../discover/select.js';
import type { Environment, Realm, SourceFile } from '../model.js';
import { someOf } from '../wording.js';

const inOrder = (realms: readonly Realm[]): Realm[] => REALMS.filter((realm) => realms.includes(realm));

export const environmentOf = (realm: Realm): Environment => (realm === 'node' ? 'node' : 'browser');

/** The environment of most of the code. */
export function mainEnvironment(files: readonly SourceFile[]): Environment {
  const sizeIn = (environment: Environment): number =>
    files
      .filter(({ role, realms }) => role === 'own' && realms.some((realm) => environmentOf(realm) === environment))
      .reduce((size, { text }) => size + text.length + 1, 0);
  return sizeIn('browser') > sizeIn('node') ? 'browser' : 'node';
}

/** Sets the `realms` of every file. A test may import what is meant for anywhere, so it passes on nothing. */
export function settleRealms(
  files: readonly SourceFile[],
  placements: ReadonlyMap<SourceFile, Placement | undefined>,
  graph: ModuleGraph,
): void {
  const own = files.filter(({ role }) => role === 'own');
  const starters = own.filter((file) => placements.get(file)?.isStarted || placements.get(file)?.isSet);
  const arrived = new Map<SourceFile, Realm[]>();
  const pending = [...starters, ...graph.roots(own, starters)].map(
    (file) => [file, placements.get(file)?.start ?? file.realms] as const,
  );
  for (const [file, offered] of pending) {
    const { isSet, start = [] } = placements.get(file) ?? {};
    const before = arrived.get(file) ?? [];
    const realms = inOrder(isSet ? start : [...before, ...offered]);
    if (realms.length === before.length) continue;
    arrived.set(file, realms);
    for (const [target] of graph.importsOf(file)) pending.push([target, realms]);
  }
  for (const [file, realms] of arrived) file.realms = inOrder([...realms, ...(placements.get(file)?.shown ?? [])]);
  const everywhere = inOrder(own.flatMap(({ realms }) => realms));
  for (const file of files) if (!arrived.has(file)) file.realms = everywhere;
}

export function describeRealms(files: readonly SourceFile[]): string {
  const own = files.filter(({ role, format }) => role === 'own' && format !== 'json');
  const groups = new Map<string, string[]>();
  for (const { realms, name } of own) {
    const label = realms.join(' and ');
    if (!groups.get(label)?.push(name)) groups.set(label, [name]);
  }
  const [[main] = ['node'], ...others] = [...groups].sort((a, b) => b[1].length - a[1].length);
  if (others.length === 0) return `Environment: ${main}. Choose another with --env.`;
  const places = others.map(([label, names]) => {
    const rest = [...groups].flatMap(([other, theirs]) => (other === label ? [] : theirs));
    return `${label} for ${someOf(outline(names, rest), 2)}`;
  });
  return `Environments: ${places.join('; ')}; ${main} for the rest.`;
}
