// Reads and writes of names. A variable is an SSA value until a closure can see it, and a heap cell from then on.
import type * as t from '@babel/types';
import { is, type Cell, type Instruction, type Span } from '../form.js';
import type { Lowering } from './lowering.js';
import type { Access, ReadUse } from '../operations.js';
import { lookUp, type Frame, type Scope, type Variable } from '../scopes/scope.js';
import { at } from '../syntax.js';

const DYNAMIC = 'eval or with can change this name';

export function cellOf(l: Lowering, variable: Variable): Cell {
  const lexical = variable.kind !== 'var' && variable.kind !== 'function';
  return (variable.cell ??= { name: variable.name, owner: l.file.owners.get(variable.scope.frame)!, lexical });
}

function outerSlot(l: Lowering, variable: Variable): number {
  let slot = l.outerSlots.get(variable);
  if (slot === undefined) l.outerSlots.set(variable, (slot = l.newSlot()));
  return slot;
}

const cellAccess = (l: Lowering, variable: Variable): Access => ({ slot: outerSlot(l, variable), prefix: [] });

/** While a closure runs its owner stands still, so only closures, or a suspension, can change a variable. */
function isSteady(l: Lowering, variable: Variable): boolean {
  if (variable.writtenByClosure) return false;
  const assignedOnce = variable.writes.length <= (variable.kind === 'function' || variable.kind === 'implicit' ? 0 : 1);
  if (assignedOnce && variable.kind !== 'var') return true;
  return !l.frame.isAsync && !l.frame.isGenerator && !variable.scope.frame.isGenerator;
}

/** A parameter that `arguments` can change is read from there. */
const livesInArguments = (variable: Variable): boolean =>
  variable.mappedTo >= 0 && variable.scope.frame.changesArguments;

function mayBeDeclaredByEval(l: Lowering): boolean {
  for (let frame: Frame | undefined = l.frame; frame; frame = frame.parent) if (frame.evaluates) return true;
  return l.scope.insideWith;
}

function readGlobal(l: Lowering, name: string, span: Span, use: ReadUse): Instruction {
  if (name === 'undefined') return l.constant(undefined, span);
  if (name === 'NaN' || name === 'Infinity') return l.constant(Number(name), span);
  if (mayBeDeclaredByEval(l)) return l.emit({ kind: 'unknown', reason: DYNAMIC, global: name }, [], span);
  return l.emit({ kind: 'readGlobal', name, use }, [], span);
}

function readVariable(l: Lowering, variable: Variable, span: Span): Instruction {
  if (variable.imported) return l.emit({ kind: 'readImport', imported: variable.imported }, [], span);
  if (variable.dynamic || variable.kind === 'import') return l.emit({ kind: 'unknown', reason: DYNAMIC }, [], span);
  if (livesInArguments(variable)) return readMapped(l, variable, span);
  const isOwn = variable.scope.frame === l.frame;
  if (isOwn && !(variable.shared && variable.writtenByClosure)) {
    const value = l.versions[variable.slot];
    if (value && !is(value, 'uninitialized')) return value;
    return l.emit({ kind: 'fail', cause: 'initialized' }, [], span);
  }
  const cell = cellOf(l, variable);
  const access = cellAccess(l, variable);
  const known = l.versions[access.slot];
  if (isOwn || !isSteady(l, variable)) return l.emit({ kind: 'readCell', cell, access, known }, [], span);
  return (
    known ??
    (l.versions[access.slot] = l.emit({ kind: 'readCell', cell, access: undefined, known: undefined }, [], span))
  );
}

const argumentsOf = (l: Lowering, parameter: Variable, span: Span): Instruction =>
  readVariable(l, parameter.scope.variables.get('arguments')!, span);

function readMapped(l: Lowering, variable: Variable, span: Span): Instruction {
  const list = argumentsOf(l, variable, span);
  const name = String(variable.mappedTo);
  return l.emit(
    {
      kind: 'load',
      name,
      use: 'probe',
      ownedBy: undefined,
      at: { start: span.start, end: span.end },
      access: undefined,
      known: undefined,
    },
    [list],
    span,
  );
}

export function readName(l: Lowering, name: string, span: Span, use: ReadUse = 'plain'): Instruction {
  const variable = lookUp(l.scope, name, span.start);
  return variable && variable.kind !== 'global' ? readVariable(l, variable, span) : readGlobal(l, name, span, use);
}

export function mention(l: Lowering, node: t.Node, name: string, value: Instruction, declares: boolean): void {
  const start = node.start!;
  const end = declares ? start + name.length : node.end!;
  l.code.mentions.push({ start, end, value, declares, variable: lookUp(l.scope, name, start)?.id });
}

export function readIdentifier(l: Lowering, node: t.Node, name: string, use?: ReadUse): Instruction {
  const value = readName(l, name, at(node), use);
  mention(l, node, name, value, false);
  return value;
}

/** Gives a variable a value, with no regard to `const`. Returns the version that a test of the assignment narrows. */
export function setVariable(l: Lowering, variable: Variable, value: Instruction, span: Span): Instruction {
  if (variable.kind === 'global') l.emit({ kind: 'writeGlobal', name: variable.name, declares: true }, [value], span);
  if (variable.dynamic) l.emit({ kind: 'unknown', reason: DYNAMIC }, [value], span);
  const isOwn = variable.scope.frame === l.frame;
  if (isOwn) {
    l.versions[variable.slot] = value;
    if (!variable.shared) l.protect(span);
  }
  if (isOwn && !variable.shared) return value;
  const access = variable.writtenByClosure ? cellAccess(l, variable) : undefined;
  const written = l.emit({ kind: 'writeCell', cell: cellOf(l, variable), access }, [value], span);
  if (access) l.versions[access.slot] = written;
  l.protect(span);
  return access ? written : value;
}

export function assignName(l: Lowering, name: string, value: Instruction, span: Span): Instruction {
  const variable = lookUp(l.scope, name, span.start);
  if (l.scope.insideWith || (!variable && mayBeDeclaredByEval(l)))
    l.emit({ kind: 'unknown', reason: DYNAMIC }, [value], span);
  if (!variable || variable.kind === 'global') {
    l.emit({ kind: 'writeGlobal', name, declares: false }, [value], span);
    return value;
  }
  if (variable.kind === 'self' && !l.code.strict) return value;
  if ((variable.kind === 'const' || variable.kind === 'import' || variable.kind === 'self') && !l.scope.insideWith) {
    l.check('assign', value, span);
    return l.emit({ kind: 'fail', cause: 'assign' }, [], span);
  }
  if (variable.kind === 'let' && variable.scope.frame === l.frame && !variable.shared) readVariable(l, variable, span);
  if (variable.mappedTo >= 0 && !variable.dynamic) {
    const op = {
      kind: 'store',
      name: String(variable.mappedTo),
      defines: true,
      access: undefined,
      at: { start: span.start, end: span.end },
    } as const;
    l.emit(op, [argumentsOf(l, variable, span), value], span);
  }
  return setVariable(l, variable, value, span);
}

export function initializeName(l: Lowering, name: string, value: Instruction, span: Span): void {
  setVariable(l, lookUp(l.scope, name, span.start)!, value, span);
}

/** Gives the variables of a scope their slots and their first versions. */
export function declareVariables(l: Lowering, scope: Scope, span: Span): void {
  let uninitialized: Instruction | undefined;
  for (const variable of scope.variables.values()) {
    variable.slot = l.borrowSlot();
    l.locals.push(variable);
    variable.shared = false;
    if (variable.kind === 'global') l.emit({ kind: 'writeGlobal', name: variable.name, declares: true }, [], span);
    l.versions[variable.slot] =
      variable.kind === 'var'
        ? l.emit({ kind: 'unset' }, [], span)
        : (uninitialized ??= l.emit({ kind: 'uninitialized' }, [], span));
  }
}

/** Returns a function that moves into cells the variables that are exposed before an offset. */
export function sharer(l: Lowering, scope: Scope): (offset: number, span: Span) => void {
  const waiting: Variable[] = [];
  for (const variable of scope.variables.values()) {
    if (variable.exposedAt < Infinity && variable.kind !== 'import' && variable.kind !== 'global')
      waiting.push(variable);
  }
  waiting.sort((a, b) => b.exposedAt - a.exposedAt);
  return (offset, span) => {
    while (waiting.length > 0 && waiting[waiting.length - 1].exposedAt < offset) {
      const variable = waiting.pop()!;
      const value = l.versions[variable.slot] ?? l.emit({ kind: 'uninitialized' }, [], span);
      const shared = l.emit({ kind: 'share', cell: cellOf(l, variable) }, [value], span);
      variable.shared = true;
      if (variable.writtenByClosure)
        l.versions[outerSlot(l, variable)] = is(value, 'uninitialized') ? undefined : shared;
    }
  };
}

/** Lowers `work` in the scope that a node opens. */
export function inScope(l: Lowering, node: t.Node, work: (scope: Scope) => void): void {
  const outer = l.scope;
  const scope = (l.scope = l.file.scopes.of.get(node)!);
  declareVariables(l, scope, at(node));
  work(scope);
  for (const variable of scope.variables.values()) l.releaseSlot(variable.slot);
  l.locals.length -= scope.variables.size;
  l.scope = outer;
}

/** The same, for a scope whose variables are shared from its start because it has no list of statements. */
export function inSharedScope(l: Lowering, node: t.Node, work: () => void): void {
  inScope(l, node, (scope) => {
    sharer(l, scope)(Infinity, at(node));
    work();
  });
}
