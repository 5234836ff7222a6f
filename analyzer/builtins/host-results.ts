// What some of Node's functions give, for certain options, besides what they declare.
import {
  argumentsFrom,
  B,
  getProperty,
  NOTHING,
  NULL,
  ofBits,
  only,
  textsOf,
  UNKNOWN_OBJECT,
  without,
  type Invocation,
  type Solver,
  type Value,
} from '../solver/modelling.js';

interface Variant {
  /** The ids of the functions. */
  readonly of: RegExp;
  readonly option: string;
  readonly result: (setting: Value) => Value;
}

function outputWith(stdio: Value): Value {
  const modes = textsOf(stdio);
  if (modes?.every((mode) => mode === 'pipe')) return NOTHING;
  return modes?.every((mode) => mode === 'inherit' || mode === 'ignore') ? NULL : ofBits(B.QUIET_NULL);
}

const VARIANTS: readonly Variant[] = [
  { of: /^typeof node:child_process\.exec\w*Sync$/, option: 'stdio', result: outputWith },
  { of: /^typeof node:zlib\./, option: 'info', result: () => UNKNOWN_OBJECT },
];

export function undeclaredResult(solver: Solver, id: string, call: Invocation): Value {
  const variant = VARIANTS.find(({ of }) => of.test(id));
  if (!variant) return NOTHING;
  const setting = without(getProperty(solver, only(argumentsFrom(call, 1), B.OBJECT), variant.option), B.FALSY);
  return setting.all & B.MEMBERS ? variant.result(setting) : NOTHING;
}
