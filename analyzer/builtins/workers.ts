// The globals of workers, which are known by the DOM's declarations as far as those are the same.
import type { Realm } from '../project/model.js';
import { globalsOfSet } from '../project/tools/settings.js';

/** A worker has these, but not as a window has them. */
const DIFFERENT = /^(?:navigator|location|postMessage|(?:add|remove)EventListener|close|name|on[a-z]+)$/;

const names = new Map<Realm, Set<string>>();

/** How a host's name in a worker compares with that in a window. */
export function inWorker(realm: Realm, name: string): 'same' | 'different' | 'absent' {
  if (!names.has(realm)) names.set(realm, new Set([...globalsOfSet('worker'), ...globalsOfSet(realm)]));
  return !names.get(realm)!.has(name) ? 'absent' : DIFFERENT.test(name) ? 'different' : 'same';
}
