// Looking things up in declared shapes, through their bases and with their type arguments filled in.
import type { Declarations, Declared, DeclaredMember, DeclaredSignature, Shape } from './model.js';
import { primitive, rewriteShape, substitute } from './terms.js';

export type ShapeType = Extract<Declared, { kind: 'shape' }>;

const UNKNOWN = primitive('unknown');

export const isShape = (type: Declared): type is ShapeType => type.kind === 'shape';

/** A shape with its bases, nearest first. */
export class ShapeView {
  private readonly layers: { id: string; shape: Shape; fill: (type: Declared) => Declared }[] = [];

  constructor(
    declarations: Declarations,
    readonly type: ShapeType,
    withBases = true,
  ) {
    for (const pending = [type]; pending.length > 0;) {
      const { id, args = [] } = pending.shift()!;
      if (this.layers.some((layer) => layer.id === id)) continue;
      const shape = declarations.shape(id);
      const names = shape.typeParameters ?? [];
      const given = (variable: Declared): Declared | undefined =>
        variable.kind === 'variable' && names.includes(variable.name)
          ? (args[names.indexOf(variable.name)] ?? variable.bound ?? UNKNOWN)
          : undefined;
      const fill = (inner: Declared): Declared => (names.length > 0 ? substitute(inner, given) : inner);
      this.layers.push({ id, shape, fill });
      for (const base of withBases ? (shape.bases ?? []).map(fill) : []) {
        if (isShape(base)) pending.push(base);
        else if (base.kind === 'array') pending.push({ kind: 'shape', id: 'Array', args: [base.element] });
      }
    }
  }

  extends(id: string): boolean {
    return this.layers.some((layer) => layer.id === id);
  }

  member(name: string): (DeclaredMember & { owner: string }) | undefined {
    for (const { id, shape, fill } of this.layers) {
      if (shape.members && Object.hasOwn(shape.members, name))
        return { ...shape.members[name], type: fill(shape.members[name].type), owner: id };
    }
    return undefined;
  }

  names(): string[] {
    return [...new Set(this.layers.flatMap(({ shape }) => Object.keys(shape.members ?? {})))];
  }

  index(kind: 'stringIndex' | 'numberIndex'): Declared | undefined {
    const layer = this.layers.find(({ shape }) => shape[kind]);
    return layer?.fill(layer.shape[kind]!);
  }

  signatures(kind: 'calls' | 'constructs'): DeclaredSignature[] {
    return this.layers.flatMap(({ shape, fill }) =>
      shape[kind] ? rewriteShape({ [kind]: shape[kind] }, fill)[kind]! : [],
    );
  }

  get isBare(): boolean {
    return this.layers[0].shape.bare === true;
  }

  get isFunction(): boolean {
    return this.layers.some(({ id, shape }) => shape.calls?.length || shape.constructs?.length || id === 'Function');
  }
}
