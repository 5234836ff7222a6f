// The uses of a value in a JSX element: what the component does with that prop, or what the attribute's name says.
import { clauseOf, type Atom } from '../../clauses/clause.js';
import { is, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import { parametersAt } from './calls.js';
import { Strength, type Point } from './evidence.js';
import type { Walk } from './walk.js';

function readsOfProp(component: SsaFunction, name: string): Atom[] {
  const holders = new Set(parametersAt(component, 0));
  const isRead = (atom: Atom): boolean => is(atom, 'load') && atom.op.name === name && holders.has(atom.inputs[0].root);
  return clauseOf(component).atoms.filter(isRead);
}

export function useAsProp(walk: Walk, point: Point, { op, inputs }: InstructionOf<'unknown'>): void {
  const part = op.element?.parts[inputs.indexOf(point.atom)];
  if (part?.kind !== 'prop') return;
  const { name } = part;
  const components = op.element!.parts[0].kind === 'component' ? walk.flow.objectsAt(point.code, inputs[0]) : [];
  for (const code of components.flatMap((component) => component.code ?? []))
    walk.throughHeap(
      point,
      readsOfProp(code, name).map((atom) => ({ code, atom })),
    );
  if (/^on[A-Z]/.test(name)) walk.evidence.want(walk.knowledge.anyFunction, Strength.Weak, point);
}
