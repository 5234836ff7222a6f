// The solved constraint graph as text, for `dump`: each goal with the types of its variables and its calls, then the heap.
import { printAtom, variableOf } from '../clauses/print.js';
import { lineAt } from '../project/source/lines.js';
import type { SsaModule } from '../ssa/form.js';
import { givesValue, labelOf, printByFile, spellConstant, spellKey } from '../ssa/print.js';
import { REACHED } from './engine/states.js';
import { goalsOf } from './engine/tabling.js';
import type { Solver } from './semantics/solver.js';
import * as B from './values/bits.js';
import { ESCAPED, type HeapObject } from './values/heap.js';
import { Goal } from './values/runners.js';
import type { Value } from './values/value.js';

const MAX_LISTED = 12;

const NAMES: readonly (readonly [bits: number, name: string])[] = [
  [B.UNDEFINEDS, 'undefined'],
  [B.NULLS, 'null'],
  [B.TRUE, 'true'],
  [B.FALSE, 'false'],
  [B.NUMBER, 'number'],
  [B.STRING, 'string'],
  [B.BIGINT, 'bigint'],
  [B.SYMBOL, 'symbol'],
  [B.OBJECT, 'some object'],
  [B.ARRAY, 'some array'],
  [B.FUNCTION, 'some function'],
  [B.ABSENT | B.GAP, 'absent'],
];

const isTheProgram = ({ flavor }: HeapObject): boolean => flavor !== 'built-in' && flavor !== 'declared';

const nameOf = (object: HeapObject): string =>
  (!isTheProgram(object) && (object.native?.name ?? object.provider?.shape)) || `o${object.id}`;

function printValue({ bits, literals, objects }: Value): string {
  const isUnknown = (bits & B.UNKNOWN_BITS) === B.UNKNOWN_BITS;
  const members = [
    ...(isUnknown ? ['unknown'] : NAMES.filter(([mask]) => bits & mask).map(([, name]) => name)),
    ...literals.map((literal) => (typeof literal === 'symbol' ? String(literal) : spellConstant(literal))),
    ...objects.map(nameOf),
  ];
  const rest = members.length > MAX_LISTED ? [`${members.length - MAX_LISTED} more`] : [];
  return [...members.slice(0, MAX_LISTED), ...rest].join(' | ') || 'never';
}

function printGoal(solver: Solver, goal: Goal): string[] {
  const { code, atoms } = goal.clause;
  const [receiver, result, ...args] = [goal.receiver, goal.result, ...goal.args].map(({ value }) => printValue(value));
  const nodes = atoms
    .filter((atom) => givesValue(atom) && solver.flags[goal.base + atom.id] & REACHED)
    .filter(({ op }) => !/^(?:parameter|receiver|uninitialized)$/.test(op.kind))
    .map((atom) => {
      const links = goal.activities?.get(atom.id)?.links ?? [];
      const edges = links.map((link) => `g${link.goal.id}${link.subsumed ? ' (subsumed)' : ''}`).join(', ');
      return `  ${printAtom(atom)}  ${variableOf(atom)} = ${printValue(goal.values[atom.id])}${edges && `  -> ${edges}`}`;
    });
  return [`g${goal.id}: ${labelOf(code)}(${receiver}, [${args.join(', ')}], ${result})`, ...nodes];
}

function printObject(object: HeapObject, maker: Goal): string[] {
  const { file } = maker.clause.code.module;
  const kind = object.code ? `function ${labelOf(object.code)}` : object.kind === B.ARRAY ? 'array' : 'object';
  const line = lineAt(file, maker.clause.atoms[object.position].start);
  const fields = [...object.fields.values(), object.anyText, object.elements].flatMap((field) =>
    field?.log
      ? [
          `  ${field === object.fields.get(field.key) ? spellKey(field.key) : `[${spellKey(field.key)}]`} = ${printValue(field.value)}`,
        ]
      : [],
  );
  return [
    `o${object.id}: ${kind}, made by g${maker.id} at ${file.name}:${line}${object.flags & ESCAPED ? ', escaped' : ''}`,
    `  [prototype] = ${printValue(object.prototypes.value)}`,
    ...fields,
  ];
}

export function printGraph(solver: Solver, modules: readonly SsaModule[]): string {
  const own = new Set(modules);
  const heap = solver.heap.objects.flatMap((object) => {
    const { maker } = object;
    return isTheProgram(object) && maker instanceof Goal && own.has(maker.clause.code.module)
      ? printObject(object, maker)
      : [];
  });
  const goals = printByFile(modules, (code) => goalsOf(solver, code).flatMap((goal) => printGoal(solver, goal)));
  return `${goals}\n\n# The heap\n\n${heap.join('\n')}`;
}
