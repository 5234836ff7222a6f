// Offers the shapes in a profile to an analysis.
import type { Observed, Shape } from '../../analyzer/project/observed.js';
import { groupByFile } from '../group.js';
import { hashOf, type Profile } from './profile/format.js';

export function observedIn({ files, functions }: Profile): Observed {
  const hashes = new Map(files.map(({ file, hash }) => [file, hash]));
  const byFile = groupByFile(functions);
  const known = new Map<string, Map<number, Shape[]>>();
  return ({ name, text }) => {
    if (!known.has(name)) {
      const seen = (hashes.get(name) === hashOf(text) && byFile.get(name)) || [];
      known.set(name, new Map(seen.map(({ range, params }) => [range[0], params.map(({ shape }) => shape)])));
    }
    return known.get(name);
  };
}
