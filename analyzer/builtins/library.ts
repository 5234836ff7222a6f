// The built-in objects of one solve. Each is made from its declaration when it is first needed, with a model if it has one.
import type { Realm, Resolution, SourceFile } from '../project/model.js';
import {
  ABSENT,
  B,
  inherit,
  newObject,
  NOTHING,
  NULL,
  NUMBER,
  QUIET,
  union,
  unionOf,
  UNKNOWN,
  UNKNOWN_OBJECT,
  withBits,
  type Flavor,
  type HeapObject,
  type Intrinsic,
  type Invocation,
  type Library,
  type Provider,
  type Solver,
  type Value,
} from '../solver/modelling.js';
import { declaredNative } from './declared-calls.js';
import type { Authority, Declarations, Declared } from './declared/model.js';
import { instantiate } from './instantiate.js';
import { combined } from './models/combine.js';
import { MODELS } from './models/index.js';
import { DeclaredProvider, declaredNameOf } from './provider.js';
import { isShape, ShapeView, type ShapeType } from './declared/shapes.js';
import { inWorker } from './workers.js';

/** What a solve that keeps to the contract takes outside callers to pass. */
export interface Contract {
  calls(library: StandardLibrary, closure: HeapObject): readonly Invocation[] | undefined;
  /** The value of a shape that stands for objects of the program's own, such as the instances of one of its classes. */
  ownValue(library: StandardLibrary, type: ShapeType): Value | undefined;
}

/** In these the language has prototypes, though no global constructor leads to them. */
const HIDDEN_CLASSES = new Set(['Generator', 'AsyncGenerator', 'IteratorObject', 'AsyncIteratorObject']);
/** Declared as globals, but only a CommonJS module has them. */
const MODULE_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename']);
const MODULE_SHAPES = { module: 'NodeJS.Module', require: 'NodeJS.Require', meta: 'ImportMeta', error: 'Error' };

export class StandardLibrary implements Library {
  readonly global: HeapObject;
  readonly globals: readonly HeapObject[];
  /** A dependency's declarations have been asked for, which only a solve that keeps to the contract believes. */
  wantsContract = false;
  private readonly objects = new Map<string, HeapObject>();
  private readonly byRealm = new Map<Realm, HeapObject>();
  private readonly views = new Map<string, ShapeView>();

  constructor(
    readonly solver: Solver,
    readonly declarations: Declarations,
    readonly contract?: Contract,
  ) {
    solver.library = this;
    const { environment, realms } = solver.program.project;
    for (const realm of realms) this.byRealm.set(realm, this.makeGlobal(realm));
    this.globals = [...this.byRealm.values()];
    this.global = this.byRealm.get(environment) ?? this.globals[0];
  }

  globalsOf({ realms }: SourceFile): readonly HeapObject[] {
    return this.globals.length === 1 ? this.globals : realms.map((realm) => this.byRealm.get(realm)!);
  }

  globalThisOf(file: SourceFile): Value {
    return unionOf(this.globalsOf(file).map(({ value }) => value));
  }

  private makeGlobal(realm: Realm): HeapObject {
    const global = newObject(this.solver, B.OBJECT, 'built-in', this.prototypeOf('Object').value);
    global.single = true;
    global.provider = {
      shape: 'globalThis',
      closed: false,
      member: (key) => this.globalValue(declaredNameOf(key), realm),
      // A page's frames are elements of its window, and anywhere `NaN` and `Infinity` are.
      element: () => (realm === 'browser' ? UNKNOWN : withBits(NUMBER, B.VAGUE)),
      anything: () => UNKNOWN,
      keys: () => undefined,
    };
    return global;
  }

  view(type: ShapeType): ShapeView {
    const key = keyOf(type);
    let view = this.views.get(key);
    if (!view) this.views.set(key, (view = new ShapeView(this.declarations, type)));
    return view;
  }

  /** Whether a shape is that of the instances of one of the language's classes. */
  isClass(id: string): boolean {
    return (
      HIDDEN_CLASSES.has(id) ||
      (this.declarations.authorityOf(id) === 'language' && this.constructorType(id) !== undefined)
    );
  }

  prototypeOf(id: Intrinsic | (string & {})): HeapObject {
    return this.objects.get(id) ?? this.makePrototype(id);
  }

  private makePrototype(id: string): HeapObject {
    const prototype = this.remember(
      id,
      id === 'Function' ? B.FUNCTION : id === 'Array' ? B.ARRAY : B.OBJECT,
      'built-in',
    );
    const base = this.declarations
      .shape(id)
      .bases?.filter(isShape)
      .find((type) => this.isClass(type.id));
    inherit(this.solver, prototype, id === 'Object' ? NULL : this.prototypeOf(base?.id ?? 'Object').value);
    prototype.provider = new DeclaredProvider(
      this,
      new ShapeView(this.declarations, { kind: 'shape', id }, !base),
      'language',
      true,
    );
    if (id === 'Function') prototype.native = { name: 'Function.prototype', total: true, run: () => QUIET };
    return prototype;
  }

  hiddenPrototypesOf(object: HeapObject): Value | undefined {
    const id = object.provider?.shape;
    if (!id || this.globals.includes(object)) return undefined;
    // One object stands for the prototypes of all kinds of iterator, and for the one that they share.
    if (id === 'IteratorObject') return union(object.value, UNKNOWN_OBJECT);
    if (HIDDEN_CLASSES.has(id)) return UNKNOWN_OBJECT;
    const heirs = this.declarations.shape(id).engine?.sharesHiddenParent;
    const heirOf = (name: string): Value =>
      object.kind === B.FUNCTION ? this.globalValue(name) : this.prototypeOf(name).value;
    return heirs && union(unionOf(heirs.map(heirOf)), UNKNOWN_OBJECT);
  }

  constructorOf(id: string): Value | undefined {
    return this.constructorType(id) && this.globalValue(id);
  }

  /** The one object that stands for a shape. With `isBuiltIn` it is one run-time object of the language's. */
  objectOf(type: ShapeType, authority: Authority, isBuiltIn: boolean): HeapObject {
    const entry = MODELS.get(type.id);
    const applies = isBuiltIn || entry?.isInherited || this.declarations.authorityOf(type.id) !== 'language';
    const model = applies ? entry : undefined;
    const key = `${authority} ${model ? type.id : keyOf(type)}`;
    const made = this.objects.get(key);
    if (made) return made;
    const view = this.view(type);
    const kind = view.isFunction
      ? B.FUNCTION
      : view.extends('Array') || view.extends('ReadonlyArray')
        ? B.ARRAY
        : B.OBJECT;
    const object = this.remember(key, kind, isBuiltIn ? 'built-in' : 'declared');
    const parent = isBuiltIn ? this.declarations.shape(type.id).engine?.parent : undefined;
    inherit(
      this.solver,
      object,
      parent ? this.globalValue(parent) : this.prototypeOf(kind === B.FUNCTION ? 'Function' : 'Object').value,
    );
    object.provider = new DeclaredProvider(this, view, authority, false, isBuiltIn);
    if (kind === B.FUNCTION)
      object.native = combined(declaredNative(this, view, authority), model, this.roleOf(type.id, isBuiltIn));
    return object;
  }

  /** A method that the language has and its declarations leave to `Object`. */
  undeclaredMethod(id: string): Value | undefined {
    const model = MODELS.get(id);
    if (!model?.run) return undefined;
    const method = this.remember(`language ${id}`, B.FUNCTION, 'built-in');
    inherit(this.solver, method, this.prototypeOf('Function').value);
    method.native = combined({ name: id, run: model.run }, model);
    return method.value;
  }

  module(resolution: Resolution): Value | undefined {
    if (resolution.kind === 'builtin') return this.valueOf(this.declarations.builtinModule(resolution.name), 'host');
    if (resolution.kind !== 'declared') return undefined;
    this.wantsContract = true;
    return this.solver.settings.outside === 'polite'
      ? this.valueOf(
          this.declarations.fileModule(resolution.path, resolution.specifier, resolution.source),
          'dependency',
        )
      : undefined;
  }

  moduleProvider(name: keyof typeof MODULE_SHAPES): Provider {
    const id = name === 'meta' || name === 'error' || this.declarations.global(name) ? MODULE_SHAPES[name] : 'Object';
    return new DeclaredProvider(this, this.view({ kind: 'shape', id }), 'host', false);
  }

  contractCalls(closure: HeapObject): readonly Invocation[] | undefined {
    return this.contract?.calls(this, closure);
  }

  private roleOf(id: string, isBuiltIn: boolean): 'method' | 'function' | undefined {
    if (!isBuiltIn) return undefined;
    const [owner, member] = id.split('.');
    return member && this.isClass(owner) ? 'method' : 'function';
  }

  private remember(key: string, kind: number, flavor: Flavor): HeapObject {
    const object = newObject(this.solver, kind, flavor, NOTHING);
    object.single = flavor === 'built-in';
    this.objects.set(key, object);
    return object;
  }

  private constructorType(id: string): ShapeType | undefined {
    const type = this.declarations.global(id)?.type;
    return type && isShape(type) && Object.hasOwn(this.declarations.shape(type.id).members ?? {}, 'prototype')
      ? type
      : undefined;
  }

  private valueOf(type: Declared | undefined, authority: Authority): Value | undefined {
    return type && instantiate(this, type, { authority });
  }

  /** The project's word on a global counts as a dependency's does. */
  private ambientValue(file: string, name: string): Value {
    this.wantsContract = true;
    const type = this.solver.settings.outside === 'polite' ? this.declarations.fileGlobal(file, name) : undefined;
    return this.valueOf(type, 'dependency') ?? UNKNOWN;
  }

  /** The language's own globals are the same in every realm. */
  private globalValue(name: string, realm: Realm = this.solver.program.project.environment): Value {
    const { project } = this.solver.program;
    const found = MODULE_NAMES.has(name)
      ? undefined
      : this.declarations.global(name, realm === 'node' ? realm : 'browser');
    const standing = realm.endsWith('worker') && found?.authority !== 'language' ? inWorker(realm, name) : undefined;
    if (standing === 'different' || (standing === 'same' && !found)) return UNKNOWN;
    const declared = standing === 'absent' ? undefined : found;
    if (!declared) {
      // A well-behaved page leaves the names of the project's scripts to them.
      if (this.solver.settings.outside === 'polite' && this.solver.program.declaresGlobal(name)) return ABSENT;
      const ambient = project.ambientGlobals.get(name);
      if (ambient) return this.ambientValue(ambient, name);
      // In a page any other script may have defined the name.
      return project.extraGlobals.has(name) || name === 'WebAssembly'
        ? UNKNOWN
        : realm !== 'node' && !(name in Object.prototype)
          ? withBits(UNKNOWN, B.ABSENT)
          : ABSENT;
    }
    const { type, authority, optional } = declared;
    const isGlobal = isShape(type) && (type.id === 'typeof globalThis' || name === 'window' || name === 'self');
    const value = isGlobal
      ? (this.byRealm.get(realm) ?? this.global).value
      : isShape(type) && authority === 'language'
        ? this.objectOf(type, authority, true).value
        : instantiate(this, type, { authority });
    return optional ? union(value, ABSENT) : value;
  }
}

/** Type arguments that say nothing make no shape of their own. */
function keyOf({ id, args }: ShapeType): string {
  return args?.some((arg) => arg.kind !== 'primitive' || arg.name !== 'unknown') ? `${id} ${JSON.stringify(args)}` : id;
}
