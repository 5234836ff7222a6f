// Decides, once every declaration is known, which variables closures share and from where on.
import { lookUp, NEW_TARGET, THIS, type Frame, type Scope, type Variable } from './scope.js';

export interface Reference {
  readonly name: string;
  readonly scope: Scope;
  readonly offset: number;
  readonly writes: boolean;
}

/** `this`, `new.target` and `arguments` are declared on first use, so that other functions do not pay for them. */
function declareImplicit({ name, scope, offset }: Reference): void {
  let { frame } = scope;
  while (frame.isArrow) frame = frame.parent!;
  if (name === 'arguments') {
    const own = frame.scope.variables.get(name);
    if (own?.kind === 'var') own.kind = 'implicit';
    const found = lookUp(scope, name, offset);
    if (!frame.parent || (found && found.scope.frame.madeAt > frame.madeAt)) return;
  }
  frame.scope.declare(name, 'implicit');
}

function noteCapture(variable: Variable, user: Frame): void {
  let closure = user;
  while (closure.parent !== variable.scope.frame) closure = closure.parent!;
  if (closure.captures) closure.captures.add(variable);
  else variable.exposedAt = Math.min(variable.exposedAt, closure.madeAt);
}

/** A hoisted function exposes what it uses only from where it is first mentioned itself. */
function exposeThroughHoisted(mentioned: Map<Variable, number>): void {
  const firstUse = (variable: Variable): number => Math.min(mentioned.get(variable)!, variable.exposedAt);
  const order = [...mentioned.keys()].map((variable) => ({ variable, offset: firstUse(variable) }));
  const done = new Set<Variable>();
  for (const { variable, offset } of order
    .filter((item) => item.offset < Infinity)
    .sort((a, b) => a.offset - b.offset)) {
    for (const pending = [variable]; pending.length > 0;) {
      const next = pending.pop()!;
      if (done.has(next)) continue;
      done.add(next);
      for (const captured of next.hoisted!.captures!) {
        captured.exposedAt = Math.min(captured.exposedAt, offset);
        if (captured.hoisted) pending.push(captured);
      }
    }
  }
}

function markDynamic(from: Scope): void {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    for (const variable of scope.variables.values()) variable.dynamic = true;
  }
}

export function resolveNames(
  references: readonly Reference[],
  hoisted: readonly Variable[],
  evaluations: readonly Scope[],
): void {
  for (const reference of references) {
    if (reference.name === THIS || reference.name === NEW_TARGET || reference.name === 'arguments')
      declareImplicit(reference);
  }
  evaluations.forEach(markDynamic);
  const mentioned = new Map(hoisted.map((variable) => [variable, Infinity]));
  for (const { name, scope, offset, writes } of references) {
    const variable = lookUp(scope, name, offset);
    const { failure } = scope.frame;
    if (failure && variable?.scope.frame.failure !== failure) {
      failure.outerNames.set(name, writes || failure.outerNames.get(name) === true);
      if (variable) variable.dynamic = true;
    }
    if (!variable) continue;
    if (scope.insideWith && !variable.scope.insideWith && name[0] !== '%') variable.dynamic = true;
    if (variable.scope.frame !== scope.frame) {
      noteCapture(variable, scope.frame);
      variable.writtenByClosure ||= writes;
      // An arrow function calls `super()`.
      if (writes && name === THIS) variable.dynamic = true;
    } else if (writes) {
      variable.writes.push(offset);
    } else if (variable.hoisted && offset < mentioned.get(variable)!) {
      mentioned.set(variable, offset);
    }
  }
  for (const variable of hoisted) if (variable.dynamic || variable.kind === 'global') mentioned.set(variable, -1);
  exposeThroughHoisted(mentioned);
}
