// Null and undefined that Node, the DOM or a dependency declares.
import { isPrimitive, membersOf } from '../../builtins/declared/terms.js';
import type { StandardLibrary } from '../../builtins/library.js';
import { DeclaredProvider, INFERRED } from '../../builtins/provider.js';
import type { ShapeView } from '../../builtins/declared/shapes.js';
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf, valueOf, type HeapObject, type Solver } from '../../solver/index.js';
import type { SsaFunction } from '../../ssa/form.js';
import { HOST_CLASSES, USUALLY_THERE } from '../form/conventions.js';
import type { Path, Spot } from '../form/paths.js';
import { signsOf } from '../score.js';
import { because, causeByLabel, textOf, type Reason } from './reason.js';

const MAX_OWNERS = 3;

/** Whether somebody has written a shape down. One that is inferred, or summarised from code, says less. */
export const isWritten = (shape: string): boolean => !shape.startsWith(INFERRED) && !shape.includes('summary:');

export const declarationOf = ({ provider }: HeapObject): DeclaredProvider | undefined =>
  provider instanceof DeclaredProvider && isWritten(provider.shape) ? provider : undefined;

function mayLack(view: ShapeView, name: string): boolean {
  const member = view.member(name);
  if (!member) return false;
  const isNullish = membersOf(member.type).some(
    (type) => type.kind === 'primitive' && /^(?:null|undefined)$/.test(type.name),
  );
  return isNullish || !!member.optional;
}

export function declaredMember(solver: Solver, spot: Spot, path: Path): Reason | undefined {
  const name = path.label!;
  if (USUALLY_THERE.test(name)) return undefined;
  const objects = goalsOf(solver, spot.code)[0]?.values[spot.atom.inputs[0].id].objects.slice(0, MAX_OWNERS) ?? [];
  const views = objects.flatMap((object) => declarationOf(object)?.view ?? []);
  const usual = solver.program.project.environment === 'node' && HOST_CLASSES.get(path.base!.label ?? '');
  if (usual) views.push((solver.library as StandardLibrary).view({ kind: 'shape', id: usual }));
  if (!views.some((view) => mayLack(view, name))) return undefined;
  const words = (): string => `the declaration of ${name} says that it may be missing`;
  return because(['declaredMember'], 'missing', spot, words, causeByLabel(spot, path));
}

/** A query or the like, which is awaited for the value of its first type argument. */
function promisesNull(object: HeapObject): boolean {
  const view = declarationOf(object)?.view;
  const [promised] = view?.type.args ?? [];
  return !!promised && !!view!.member('then') && membersOf(promised).some((type) => isPrimitive(type, 'null'));
}

/** `spot` is a call that runs none of the program's code, or the `await` of one. */
export function declaredResult(solver: Solver, spot: Spot, shapes: readonly string[]): Reason | undefined {
  if (shapes.length === 0 || !shapes.every(isWritten)) return undefined;
  const { code, atom } = spot;
  const awaited = atom.kind === 'await' ? valueOf(solver, code, atom.inputs[0]).objects : [];
  if (!(valueOf(solver, code, atom).bits & B.NULL) && !awaited.some(promisesNull)) return undefined;
  const { declarations } = solver.library as StandardLibrary;
  const isDependency = shapes.every((shape) => declarations.authorityOf(shape) === 'dependency');
  const signs = signsOf({ declaredResult: isDependency, declaredMember: !isDependency });
  return because(signs, 'null', spot, () => `${textOf(spot)} is declared to give null at times`);
}

/** Whether a value is read from an object whose type is only inferred from its uses. */
export const isGuessed = (solver: Solver, code: SsaFunction, { root }: Atom): boolean =>
  root.kind === 'load' && valueOf(solver, code, root.inputs[0]).objects.some(({ provider }) => provider?.closed);
