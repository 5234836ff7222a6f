// The built-in methods that may find nothing, known by their names where their receivers are not.
import type { Atom } from '../../clauses/clause.js';
import { is } from '../../ssa/form.js';
import type { Form } from '../form/index.js';
import { methodOf, type Path, type Paths, type Spot } from '../form/paths.js';
import { canFailToMatch, isCatchAll } from '../form/patterns.js';
import { signsOf } from '../score.js';
import { because, textOf, type Reason } from './reason.js';

const textSide = (call: Atom): number => (methodOf(call) === 'exec' ? 2 : 1);

/** The literal that a call of `match` or `exec` searches with. */
export function patternOf(paths: Paths, { code, atom }: Spot): Atom | undefined {
  const operand = atom.inputs[3 - textSide(atom)];
  const made = operand && paths.of(code, operand).atom;
  return made?.kind === 'regexp' ? made : undefined;
}

function match({ paths, callees }: Form, spot: Spot): Reason | undefined {
  const { code, atom } = spot;
  const pattern = patternOf(paths, spot);
  const isBuiltIn = (): boolean => callees.nativesAt(code, atom).some(({ name }) => /^(?:String|RegExp)\./.test(name));
  if (atom.inputs.length !== 3 || !(pattern ? canFailToMatch(pattern) : isBuiltIn())) return undefined;
  const fixedInput = is(paths.of(code, atom.inputs[textSide(atom)]).atom, 'constant');
  const signs = signsOf({
    search: true,
    everyMatch: !!pattern && is(pattern, 'regexp') && pattern.op.flags.includes('g') && methodOf(atom) === 'match',
    unseenPattern: !pattern,
    catchAll: !!pattern && isCatchAll(pattern),
    fixedInput,
  });
  return because(signs, 'null', spot, () => `${textOf(spot)} gives null if nothing matches`);
}

export function reasonForBuiltIn(form: Form, spot: Spot, path: Path): Reason | undefined {
  const { code, atom } = spot;
  const first = atom.inputs[2] && form.paths.of(code, atom.inputs[2]).atom;
  switch (methodOf(atom)) {
    case 'match':
    case 'exec':
      return match(form, spot);
    case 'find':
    case 'findLast': {
      if (first?.kind !== 'closure') return undefined;
      const signs = signsOf({
        search: true,
        fixedInput: path.base?.atom.kind === 'array' && !!path.base.atom.inputs.length,
      });
      return because(
        signs,
        'undefined',
        spot,
        () => `${textOf({ code, atom: is(atom, 'call') ? atom.op.callee : atom })}() may give undefined`,
      );
    }
    case 'pop':
    case 'shift':
      if (first || methodOf(path.base?.atom ?? atom) === 'split') return undefined;
      return because(['takenFromList'], 'undefined', spot, () => `${textOf(spot)} gives undefined for an empty list`);
    case 'stringify':
      if (path.base?.label !== 'JSON' || first?.kind !== 'parameter') return undefined;
      return because(
        ['unserializable'],
        'undefined',
        spot,
        () => 'JSON.stringify gives undefined for undefined or a function',
      );
    default:
      return undefined;
  }
}
