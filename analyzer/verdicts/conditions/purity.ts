// The calls that a stated condition may make: those that change nothing.
import { is, type Instruction, type SsaFunction, type SsaModule } from '../../ssa/form.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const FUNCTIONS = words('Boolean Number String BigInt isNaN isFinite parseInt parseFloat');
const METHODS = words(`isArray isView isBuffer isInteger isSafeInteger isFinite isNaN is isFrozen hasOwn hasOwnProperty
  getPrototypeOf keys values entries has get includes indexOf lastIndexOf startsWith endsWith at charAt charCodeAt
  codePointAt slice substring concat join split trim toLowerCase toUpperCase localeCompare test getTime
  every some find findIndex filter map reduce abs sign floor ceil round trunc min max pow sqrt hypot log log2 log10`);
const EFFECTS = words('store delete writeGlobal await yield importLater unknown');

/** The methods whose first argument is a function that they call. */
export const callsBack = (name: string): boolean => /^(?:every|some|find|findIndex|filter|map|reduce)$/.test(name);

/** A standard conversion, or a function of the file that writes nothing and makes only such calls. */
export function isPureFunction(module: SsaModule, name: string, inHand = new Set<SsaFunction>()): boolean {
  const named = module.functions.filter((code) => code.name === name && /^(?:function|arrow)$/.test(code.kind));
  return named.length === 0 ? FUNCTIONS.has(name) : named.every((code) => hasNoEffect(code, inHand));
}

/** The receiver is not known, so every method of the file that has the name must be pure. */
export function isPureMethod(module: SsaModule, name: string, inHand = new Set<SsaFunction>()): boolean {
  const named = module.functions.filter((code) => code.name === name && code.kind === 'method');
  return named.length === 0 ? METHODS.has(name) : named.every((code) => hasNoEffect(code, inHand));
}

function hasNoEffect(code: SsaFunction, inHand: Set<SsaFunction>): boolean {
  if (inHand.has(code)) return true;
  inHand.add(code);
  const isPureValue = ({ root }: Instruction): boolean => {
    if (is(root, 'readCell')) return isPureFunction(code.module, root.op.cell.name, inHand);
    if (is(root, 'readGlobal')) return isPureFunction(code.module, root.op.name, inHand);
    return is(root, 'closure') || is(root, 'self');
  };
  return code.code.every(({ op, inputs }) => {
    if (op.kind === 'closure') return hasNoEffect(op.code, inHand);
    if (op.kind === 'writeCell') return op.cell.owner === code;
    if (op.kind !== 'call') return !EFFECTS.has(op.kind);
    const callee = inputs[0].root;
    if (!is(callee, 'load')) return isPureValue(callee);
    const name = String(callee.op.name);
    return isPureMethod(code.module, name, inHand) && (!callsBack(name) || inputs.slice(2, 3).every(isPureValue));
  });
}
