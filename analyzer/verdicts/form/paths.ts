// Names for values that hold across statements and closures: two reads of `this.items[key]` have one path.
import { clauseOf, type Atom } from '../../clauses/clause.js';
import { is, type Cell, type Key, type Span, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { appended } from '../../ssa/lists.js';

const MAX_DEPTH = 12;

/** An atom, with the function that it stands in. */
export interface Spot {
  readonly code: SsaFunction;
  readonly atom: Atom;
}

export class Path implements Spot {
  readonly depth: number;
  /** The innermost function that has a variable of the path. Only there and in its closures can the path be spelt. */
  owner: SsaFunction;
  /** The property's or the variable's name. An entry of a table has the table's, with `[]`. */
  label: string | undefined = undefined;
  /** It is the same whenever it is read, as a constant or an imported symbol is. */
  isFixed = false;
  private children: Map<unknown, Path> | undefined = undefined;

  /** `atom` is the first that has the path. `base` is what it is read from or called on. */
  constructor(
    readonly code: SsaFunction,
    readonly atom: Atom,
    readonly base?: Path,
    readonly keys: readonly Path[] = [],
  ) {
    this.depth = base ? base.depth + 1 : 0;
    this.owner = base?.owner ?? code;
    for (const { owner, isFixed } of keys)
      if (!isFixed && (owner.start > this.owner.start || this.owner.kind === 'module')) this.owner = owner;
  }

  child(step: unknown, make: () => Path): Path {
    let child = (this.children ??= new Map<unknown, Path>()).get(step);
    if (!child) this.children.set(step, (child = make()));
    return child;
  }
}

export const spell = (name: Key): string => (typeof name === 'string' ? name : name.description!);

/** The name of the method that a call is of. */
export function methodOf({ op, inputs }: Atom): string | undefined {
  const callee = op.kind === 'call' ? inputs[0].root : undefined;
  return callee && is(callee, 'load') && typeof callee.op.name === 'string' ? callee.op.name : undefined;
}

export const isNullish = ({ root: { op } }: Atom): boolean =>
  op.kind === 'unset' || (op.kind === 'constant' && (op.value === null || op.value === undefined));

export class Paths {
  private readonly known = new Map<SsaFunction, (Path | undefined)[]>();
  private readonly writes = new Map<Cell, Spot[]>();
  private readonly roots = new Map<unknown, Path>();
  private readonly closures = new Map<SsaFunction, Atom>();
  private readonly indexed = new Set<SsaModule>();

  of(code: SsaFunction, atom: Atom): Path {
    const { root } = atom;
    return root.id < 0 ? this.rootFor(root, code, root) : (this.pathsIn(code)[root.id] ??= new Path(code, root));
  }

  /** The place that a store, a `delete` or a call of a Map's method changes. */
  changedBy(code: SsaFunction, atom: Atom): Path | undefined {
    const { op, inputs } = atom;
    if (op.kind === 'store') return this.member(code, atom, inputs[0], op.name, inputs[2]);
    if (op.kind === 'delete') return this.member(code, atom, inputs[0], op.name, inputs[1]);
    if (op.kind === 'writeCell') return this.roots.get(op.cell);
    if (op.kind === 'writeGlobal') return this.global(code, atom, op.name);
    const changes = inputs.length > 2 && /^(?:set|delete)$/.test(methodOf(atom) ?? '');
    return changes ? this.member(code, atom, inputs[1], undefined, inputs[2]) : undefined;
  }

  /** What is assigned to a shared variable, with what it starts with. */
  writesTo(cell: Cell): readonly Spot[] {
    this.index(cell.owner.module);
    return this.writes.get(cell) ?? [];
  }

  /** The atom of its parent that makes a function. */
  closureOf(code: SsaFunction): Atom | undefined {
    this.index(code.module);
    return this.closures.get(code);
  }

  private index(module: SsaModule): void {
    if (this.indexed.has(module)) return;
    this.indexed.add(module);
    for (const code of module.functions) {
      for (const atom of clauseOf(code).atoms) {
        if (is(atom, 'closure')) this.closures.set(atom.op.code, atom);
        else if ((is(atom, 'share') || is(atom, 'writeCell')) && atom.inputs[0].kind !== 'uninitialized')
          this.writes.set(atom.op.cell, appended(this.writes.get(atom.op.cell), { code, atom }));
      }
    }
  }

  /** In the order of the code, so that no chain of reads needs a recursion. */
  private pathsIn(code: SsaFunction): (Path | undefined)[] {
    let paths = this.known.get(code);
    if (paths) return paths;
    const { atoms } = clauseOf(code);
    this.known.set(code, (paths = new Array<Path | undefined>(atoms.length)));
    const names = new Map<Atom, Span>();
    for (const mention of code.mentions) if (mention.declares) names.set(mention.value.root, mention);
    for (const atom of atoms) {
      if (atom.root !== atom) continue;
      paths[atom.id] = this.derive(code, atom);
      const name = names.get(atom);
      const path = name && this.of(code, atom);
      // A module is known by the variable that holds it.
      if (path && (path.label === undefined || (path.isFixed && atom.kind === 'call')))
        path.label = code.module.file.text.slice(name.start, name.end);
    }
    return paths;
  }

  private rootFor(key: unknown, code: SsaFunction, atom: Atom): Path {
    let path = this.roots.get(key);
    if (!path) this.roots.set(key, (path = new Path(code, atom)));
    return path;
  }

  private fixed(key: unknown, { module }: SsaFunction, atom: Atom, label: string): Path {
    const path = this.rootFor(key, module.functions[0], atom);
    path.isFixed = true;
    path.label ??= label;
    return path;
  }

  private global(code: SsaFunction, atom: Atom, name: string): Path {
    return this.rootFor(code.module, code, atom).child(name, () => this.fixed(atom, code, atom, name));
  }

  private derive(code: SsaFunction, atom: Atom): Path | undefined {
    const { op, inputs } = atom;
    switch (op.kind) {
      case 'constant':
        return this.fixed(op.value, code, atom, String(op.value));
      case 'readGlobal':
        return this.global(code, atom, op.name);
      case 'moduleValue':
        return this.global(code, atom, op.name);
      case 'readImport':
        return this.fixed(op.imported, code, atom, code.module.file.text.slice(atom.start, atom.end));
      case 'load':
        return this.member(code, atom, inputs[0], op.name, inputs[1]);
      case 'store':
        return this.of(code, inputs[1]);
      case 'share':
      case 'writeCell':
      case 'readCell':
        return this.variable(code, atom, op.cell);
      case 'call':
        return op.mode === 'call' ? this.result(code, atom) : undefined;
      case 'binary':
        return op.operator === '+' || op.operator === '-' ? this.applied(code, atom, op.operator, inputs) : undefined;
      case 'phi':
        return this.chain(code, atom);
      default:
        return undefined;
    }
  }

  /** A variable that is assigned once stands for its value, so that `self.x` is `this.x`. */
  private variable(code: SsaFunction, atom: Atom, cell: Cell): Path {
    const writes = this.writesTo(cell).filter((write) => write.atom.inputs[0].kind !== 'unset');
    const isAlias = writes.length === 1 && writes[0].code === cell.owner && !isNullish(writes[0].atom.inputs[0]);
    const isMade = isAlias && (code !== cell.owner || writes[0].atom.id <= atom.id);
    const path = isMade ? this.of(cell.owner, writes[0].atom.inputs[0]) : this.rootFor(cell, code, atom);
    if (!isMade) path.owner = cell.owner;
    path.label ??= cell.name;
    return path;
  }

  private member(code: SsaFunction, atom: Atom, object: Atom, name: Key | undefined, key: Atom): Path {
    const base = this.of(code, object);
    if (base.depth >= MAX_DEPTH) return this.rootFor(atom, code, atom);
    const keyPath = name === undefined ? this.of(code, key) : undefined;
    const constant = keyPath && is(keyPath.atom, 'constant') ? keyPath.label : undefined;
    const step = name ?? constant;
    return base.child(step ?? keyPath, () => {
      const isNamed = step !== undefined || keyPath!.isFixed;
      const path = new Path(code, atom, base, isNamed ? [] : [keyPath!]);
      path.label = step !== undefined ? spell(step) : isNamed ? `[${keyPath!.label}]` : `${base.label ?? ''}[]`;
      path.isFixed = base.isFixed && isNamed && atom.kind === 'load';
      return path;
    });
  }

  private result(code: SsaFunction, call: Atom): Path | undefined {
    const { inputs } = call;
    if (inputs.length === 3 && methodOf(call) === 'get')
      return this.member(code, call, inputs[1], undefined, inputs[2]);
    const callee = this.of(code, inputs[0]);
    const path = this.applied(code, call, '()', [inputs[0], ...inputs.slice(2)]);
    if (!path) return undefined;
    path.label ??= `${callee.label ?? ''}()`;
    path.isFixed = code.kind === 'module' && /^(?:require|Symbol|for)$/.test(callee.label ?? '');
    return path;
  }

  private applied(code: SsaFunction, atom: Atom, operator: string, operands: readonly Atom[]): Path | undefined {
    const [first, ...others] = operands.map((operand) => this.of(code, operand));
    if (first.depth >= MAX_DEPTH) return undefined;
    const isCall = atom.kind === 'call';
    const step = others.reduce(
      (sofar, other) => sofar.child(other, () => new Path(code, atom)),
      first.child(operator, () => new Path(code, atom)),
    );
    return step.child(atom.kind, () =>
      isCall ? new Path(code, atom, first.base ?? first, others) : new Path(code, atom, first, others),
    );
  }

  /** `a?.b` has the path of `a.b`. */
  private chain(code: SsaFunction, phi: Atom): Path | undefined {
    const last = phi.inputs.at(-1)!;
    const isSkipped = (input: Atom): boolean => input === last || (isNullish(input) && input.start === phi.start);
    const isChain = last.id < phi.id && last.start === phi.start && last.end === phi.end && phi.inputs.every(isSkipped);
    return isChain ? this.of(code, last) : undefined;
  }
}
