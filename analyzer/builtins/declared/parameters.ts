// What is done to the parameters of a signature, whether the compiler or the syntax gives them.
import type { Declared, DeclaredParameter, DeclaredSignature } from './model.js';
import { isPrimitive, membersOf, primitive, rewriteSignature, substitute, unionOf, variablesIn } from './terms.js';

export function withoutUndefined(type: Declared): Declared {
  return type.kind === 'union' ? unionOf(type.members.filter((it) => !isPrimitive(it, 'undefined'))) : type;
}

export function spreadParameters(name: string, list: Declared): DeclaredParameter[] {
  if (list.kind !== 'tuple') {
    const each = membersOf(list).flatMap((it) => {
      if (it.kind === 'tuple') return it.rest ? [...it.elements, it.rest] : it.elements;
      return it.kind === 'array' ? it.element : primitive('unknown');
    });
    return [{ name, type: unionOf(each), rest: true }];
  }
  const fixed = list.elements.map((type, index): DeclaredParameter => {
    const optional = membersOf(type).some((it) => isPrimitive(it, 'undefined'));
    return { name: `${name}${index}`, type, ...(optional && { optional }) };
  });
  return list.rest ? [...fixed, { name, type: list.rest, rest: true }] : fixed;
}

/** Untyped code writes no type arguments, so one that no argument decides takes its default: `get<R = Response>(): R`. */
export function withDefaults(
  open: DeclaredSignature,
  defaults: readonly { name: string; type(): Declared }[],
  isCallback: (parameter: number) => boolean,
): DeclaredSignature {
  return defaults.reduceRight((signature, { name, type }) => {
    const mentions = (part: Declared): boolean => variablesIn(part).includes(name);
    const decides = (param: DeclaredParameter, index: number): boolean =>
      mentions(param.type) && (!isCallback(index) || mentions(signature.returns));
    if (signature.params.some(decides)) return signature;
    const fallback = type();
    // `useRef<T = undefined>()` is there to be given a type.
    if (fallback.kind === 'primitive' && fallback.name === 'undefined') return signature;
    const replace = (it: Declared): Declared | undefined =>
      it.kind === 'variable' && it.name === name ? fallback : undefined;
    return rewriteSignature(signature, (part) => substitute(part, replace));
  }, open);
}
