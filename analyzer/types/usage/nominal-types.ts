// The program's classes and constructor functions in one solve, and the objects that belong to each.
import { basename } from 'node:path';
import { DeclaredProvider } from '../../builtins/provider.js';
import { clauseOf } from '../../clauses/clause.js';
import { Goal, isConstructor, type HeapObject, type Provider, type Solver } from '../../solver/index.js';
import type { SsaFunction } from '../../ssa/form.js';
import { objectOf } from '../algebra/build.js';
import type { ClassIdentity, ObjectType } from '../algebra/model.js';
import { pascalCase } from '../naming/words.js';

export interface ProgramClass {
  readonly code: SsaFunction;
  readonly closures: HeapObject[];
  readonly prototypes: HeapObject[];
  /** Without those of its subclasses. */
  readonly instances: HeapObject[];
  readonly subclasses: ProgramClass[];
  base?: ProgramClass;
  /** The prototypes between its own and its base's. */
  readonly mixins: HeapObject[];
  /** The id of the declared class that it extends. */
  declaredBase?: string;
}

/** What a function has as its `prototype`. The default one counts only if it is kept. */
function prototypePropertyOf(closure: HeapObject): readonly HeapObject[] {
  const field = closure.fields.get('prototype');
  const all = [field?.value, ...(field?.provisionals ?? []).map(({ value }) => value)].flatMap(
    (it) => it?.objects ?? [],
  );
  const isDefault = ({ maker, position }: HeapObject): boolean =>
    maker === closure.maker && position === closure.position;
  const own = [...new Set(all)].filter(({ flavor }) => flavor === 'plain');
  return own.every(isDefault) ? own : own.filter((it) => !isDefault(it));
}

/** A function that shares a class's prototype and never uses `this` is that class's factory. */
function isFactory(code: SsaFunction): boolean {
  const { usesReceiver, atoms } = clauseOf(code);
  return code.kind === 'function' && !usesReceiver && atoms.some(({ op }) => op.kind === 'return' && !op.implicit);
}

/** Where objects are merged, `new` and writes to a prototype reach functions that nobody meant for either. */
function looksLikeClass(code: SsaFunction, isMethod: boolean): boolean {
  if (code.kind === 'constructor' || /(?:^|\.)[_$]*[A-Z][^.]*$/.test(code.name)) return true;
  return isSpelledAsClass(code) || (!isMethod && clauseOf(code).receiverWrites.size > 0);
}

/** The functions that are stored under a name on objects that others inherit from. */
function methodsIn(objects: readonly HeapObject[]): Set<HeapObject> {
  const fields = objects.flatMap(({ heirs, writtenFields }) => (heirs ? writtenFields : []));
  return new Set(fields.flatMap(({ key, value }) => (key === 'constructor' ? [] : value.objects)));
}

function isSpelledAsClass(code: SsaFunction): boolean {
  const name = code.name.slice(code.name.lastIndexOf('.') + 1);
  const { text } = code.module.file;
  return name !== '' && (text.includes(`${name}.prototype`) || text.includes(`new ${name}`));
}

/** The declared class of what inherits from an object. The global object and an outside caller's are of none. */
export const declaredClassOf = (provider: Provider): string | undefined =>
  provider instanceof DeclaredProvider && provider.shape !== 'Object' && !provider.closed ? provider.shape : undefined;

export function ancestorsOf(start: ProgramClass): ProgramClass[] {
  const chain = new Set([start]);
  for (const link of chain) chain.add(link.base ?? link);
  return [...chain];
}

export function descendantsOf(start: ProgramClass): ProgramClass[] {
  const found = new Set([start]);
  for (const next of found) for (const subclass of next.subclasses) found.add(subclass);
  return [...found];
}

export class ClassIndex {
  readonly all = new Map<SsaFunction, ProgramClass>();
  private readonly owners = new Map<HeapObject, ProgramClass>();

  constructor({ heap: { objects } }: Solver) {
    const constructed = new Set(objects.filter(({ maker }) => maker instanceof Goal).map(({ madeBy }) => madeBy));
    const methods = methodsIn(objects);
    for (const closure of objects) {
      const { code } = closure;
      if (!code || !(constructed.has(closure) || isConstructor(closure))) continue;
      if (looksLikeClass(code, methods.has(closure)) && !isFactory(code)) this.add(code, closure);
    }
    for (const found of this.all.values()) this.findBase(found);
    for (const object of objects) if (!this.owners.has(object)) this.classOf(object)?.instances.push(object);
  }

  /** The class of an instance. A prototype counts as an instance of its own class. */
  classOf(object: HeapObject): ProgramClass | undefined {
    if (object.code) return undefined;
    const made = object.madeBy?.code && this.all.get(object.madeBy.code);
    const found = this.owners.get(object) ?? made;
    if (found) return found;
    for (const prototype of object.prototypes.value.objects)
      if (this.owners.has(prototype)) return this.owners.get(prototype);
    return undefined;
  }

  private add(code: SsaFunction, closure: HeapObject): void {
    const found = this.all.get(code) ?? {
      code,
      closures: [],
      prototypes: [],
      instances: [],
      subclasses: [],
      mixins: [],
    };
    this.all.set(code, found);
    found.closures.push(closure);
    for (const prototype of prototypePropertyOf(closure)) {
      found.prototypes.push(prototype);
      if (!this.owners.has(prototype)) this.owners.set(prototype, found);
    }
  }

  private findBase(found: ProgramClass): void {
    const chain = new Set(found.prototypes);
    for (const link of chain) {
      const owner = this.owners.get(link);
      if (owner && owner !== found) {
        if (found.base || ancestorsOf(owner).includes(found)) continue;
        found.base = owner;
        owner.subclasses.push(found);
      } else if (link.provider) {
        found.declaredBase ??= declaredClassOf(link.provider);
      } else {
        if (!owner) found.mixins.push(link);
        for (const prototype of link.prototypes.value.objects) chain.add(prototype);
      }
    }
  }
}

/** `Cart.prototype.add` gives `add`. What a module exports without a name is called after the file. */
export function shortName({ name, module }: SsaFunction): string {
  const last = name.slice(name.lastIndexOf('.') + 1);
  const isNameless = last === '' || last === 'default' || last === 'exports';
  return isNameless ? pascalCase(basename(module.file.name).replace(/\..*/, '')) : last;
}

/** One instance type for each class, whatever the solve. It has no members until a reader gives it some. */
export class NominalTypes {
  private readonly types = new Map<SsaFunction, ObjectType & { instanceOf: ClassIdentity }>();
  private readonly codes = new Map<ClassIdentity | undefined, SsaFunction>();

  instanceOf(code: SsaFunction): ObjectType & { instanceOf: ClassIdentity } {
    let type = this.types.get(code);
    if (!type) {
      const instanceOf = { name: shortName(code), file: code.module.file.name };
      this.types.set(code, (type = { ...objectOf([]), instanceOf }));
      this.codes.set(instanceOf, code);
    }
    return type;
  }

  codeOf(identity: ClassIdentity | undefined): SsaFunction | undefined {
    return this.codes.get(identity);
  }
}
