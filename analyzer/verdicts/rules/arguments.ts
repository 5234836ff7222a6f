// The kinds of argument for which a built-in or a function of Node's throws.
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf, type Solver } from '../../solver/index.js';
import { is, type Span, type SsaFunction } from '../../ssa/form.js';
import { methodOf } from '../form/paths.js';

interface Refusal {
  /** The ids of the functions. */
  readonly of: RegExp;
  /** The position of the argument, or `every`. */
  readonly at: number | 'every';
  readonly accepted: number;
  readonly expected: string;
}

const TEXT = { accepted: B.STRING, expected: 'a string' };
const CALLABLE = { accepted: B.FUNCTION, expected: 'a function' };
const PRESENT = { accepted: B.MEMBERS & ~B.NULLISH, expected: 'an object' };
const OBJECT = { accepted: B.OBJECTS, expected: 'an object' };
const DATA = { accepted: B.STRING | B.OBJECT, expected: 'a string or a Buffer' };
const PATH = { accepted: B.STRING | B.OBJECT, expected: 'a path' };

const FS = String.raw`node:fs(?:/promises)?\.`;
const inFs = (names: string): RegExp => new RegExp(`${FS}(?:${names})(?:Sync)?$`);

export const REFUSALS: readonly Refusal[] = [
  { of: /node:path\b.*\.(?:join|relative)$/, at: 'every', ...TEXT },
  { of: /node:path\b.*\.(?:resolve|dirname|basename|extname|normalize|isAbsolute|parse)$/, at: 0, ...TEXT },
  { of: inFs('l?stat|readdir|mkdir|rmdir|rm|unlink|access|open|rename|copyFile|chmod|readlink'), at: 0, ...PATH },
  { of: inFs('readFile|writeFile|appendFile'), at: 0, accepted: PATH.accepted | B.NUMBER, expected: 'a path' },
  { of: /node:fs\.(?:write|append)File(?:Sync)?$/, at: 1, ...DATA },
  { of: /node:child_process\.(?:spawn|exec|execFile)(?:Sync)?$/, at: 0, ...TEXT },
  { of: /node:url\.parse$|node:crypto\.createHmac$/, at: 0, ...TEXT },
  { of: /node:crypto\.(?:Hash|Hmac)\.update$|BufferConstructor\.byteLength$/, at: 0, ...DATA },
  {
    of: /BufferConstructor\.from$/,
    at: 0,
    accepted: DATA.accepted | B.ARRAY,
    expected: 'a string, a list or a Buffer',
  },
  { of: /BufferConstructor\.alloc(?:Unsafe)?$/, at: 0, accepted: B.NUMBER, expected: 'a number' },
  {
    of: /Process\.nextTick$|^typeof (?:globalThis\.|node:timers\.)?setImmediate$|\bqueueMicrotask$/,
    at: 0,
    ...CALLABLE,
  },
  {
    of: /^typeof (?:globalThis\.|node:timers\.)?set(?:Timeout|Interval)$/,
    at: 0,
    accepted: B.FUNCTION | B.STRING,
    expected: 'a function',
  },
  { of: /node:events\b.*\.(?:on|once|addListener|removeListener|off)$/, at: 1, ...CALLABLE },
  { of: /node:util\.(?:promisify|callbackify)$/, at: 0, ...CALLABLE },
  { of: /node:util\.inherits$/, at: 1, ...OBJECT },
  {
    of: /^ObjectConstructor\.(?:keys|values|entries|assign|getOwnPropertyNames|getPrototypeOf|hasOwn)$/,
    at: 0,
    ...PRESENT,
  },
  { of: /^ArrayConstructor\.from$/, at: 0, ...PRESENT },
  { of: /^Weak(?:Map\.set|Set\.add)$/, at: 0, accepted: B.OBJECTS | B.SYMBOL, expected: 'an object' },
];

export interface Demand {
  readonly call: Atom;
  readonly operand: Atom;
  readonly span: Span;
  readonly rejected: number;
  readonly expected: string;
}

const refusalsByName = new Map<string, readonly Refusal[]>();

function refusalsOf(name: string): readonly Refusal[] {
  if (!refusalsByName.has(name))
    refusalsByName.set(
      name,
      REFUSALS.filter(({ of }) => of.test(name)),
    );
  return refusalsByName.get(name)!;
}

/** What the calls of a function demand of their arguments, where they are of one built-in. */
export function demandsIn(solver: Solver, code: SsaFunction): Demand[] {
  const names = new Map<number, string | undefined>();
  for (const { activities } of goalsOf(solver, code)) {
    for (const [position, { natives }] of activities ?? []) {
      if (!natives?.some(({ name }) => refusalsOf(name).length > 0)) continue;
      const isSame = natives.length === 1 && (names.get(position) ?? natives[0].name) === natives[0].name;
      names.set(position, isSame ? natives[0].name : '');
    }
  }
  return [...names].flatMap(([position, name]) => {
    const call = code.code[position];
    if (!name || !is(call, 'call') || call.op.spreads || /^(?:call|apply)$/.test(methodOf(call) ?? '')) return [];
    return refusalsOf(name).flatMap(({ at, accepted, expected }) =>
      call.op.operands.flatMap((span, index) =>
        at === 'every' || at === index
          ? { call, operand: call.inputs[index + 2], span, rejected: B.MEMBERS & ~accepted, expected }
          : [],
      ),
    );
  });
}
