// Makes the types that are read off a solve short enough for people.
import { alternatives, isPlainFunction, primitive } from './build.js';
import type { DeclaredTypes } from './from-declared.js';
import { childrenOf, rewrite } from './graph.js';
import { mergeSimilar } from './merge.js';
import { minimise } from './minimise.js';
import type { Type } from './model.js';
import { SPARE_PAIRS, Subtyping } from './subtype.js';

/** Every pair is compared, so wider unions keep their members. */
const MAX_COMPARED = 48;
const PAIRS_FOR_EACH_ROOT = 20;

/** `{ name: string }` subsumes a class that has a name, but to drop the class would hide what a reader wants to see. */
function saysAsMuch(general: Type, special: Type): boolean {
  // `object` would give the functions in a list or a dictionary no types for their parameters.
  if (general === primitive('object') && special.kind !== 'reference' && !isPlainFunction(special))
    return !childrenOf(special).some((child) => alternatives(child).some(isPlainFunction));
  if (general.kind !== 'object' || general.instanceOf) return true;
  if (special.kind !== 'object' || special.instanceOf || special.constructorOf) return false;
  if (isPlainFunction(general) !== isPlainFunction(special)) return false;
  if (special.calls.length > general.calls.length || special.constructs.length > general.constructs.length)
    return false;
  return general.stringIndex !== undefined || [...special.members.keys()].every((key) => general.members.has(key));
}

/** Drops each member of a union that another one covers. The roots must be minimised. The results are not. */
export function dropSubsumed(roots: readonly Type[], declared?: DeclaredTypes): Type[] {
  const subtyping = new Subtyping(declared, SPARE_PAIRS + PAIRS_FOR_EACH_ROOT * roots.length);
  const covers = (general: Type, special: Type): boolean =>
    saysAsMuch(general, special) && subtyping.holds(special, general);
  return rewrite(roots, (type) => {
    if (type.kind !== 'union') return type;
    const compared = type.members.filter(({ kind }) => kind !== 'literal' && kind !== 'variable');
    if (compared.length > MAX_COMPARED) return type;
    const kept = new Set(type.members);
    for (const member of compared.toReversed()) {
      if (compared.some((other) => other !== member && kept.has(other) && covers(other, member))) kept.delete(member);
    }
    return { ...type, members: [...kept] };
  });
}

/**
 * The types that a person would write for these: minimal, with one node for each class, similar shapes merged and
 * subsumed members dropped. Simplify together all the types that will be named together.
 */
export function simplify(roots: readonly Type[], declared?: DeclaredTypes): Type[] {
  const merged = minimise(mergeSimilar(minimise(roots)));
  return minimise(dropSubsumed(merged, declared));
}
