// The types that evidence can point to: the built-in ones, and the classes whose instances outside code can have.
import type { Declarations } from '../../builtins/declared/model.js';
import { isShape, ShapeView } from '../../builtins/declared/shapes.js';
import { B, heldInstances, type HeapObject, type Solver, type Value } from '../../solver/index.js';
import type { SsaFunction, SsaModule } from '../../ssa/form.js';
import {
  alternatives,
  anyCall,
  arrayOf,
  functionOf,
  NUMBER,
  objectOf,
  primitive,
  STRING,
  union,
  UNKNOWN,
} from '../algebra/build.js';
import { DeclaredTypes } from '../algebra/from-declared.js';
import { primitivesIn } from '../algebra/kinds.js';
import type { Alternative, PrimitiveName, Type } from '../algebra/model.js';
import { Flow } from './flow.js';
import { isJsxElement } from './jsx.js';
import { suggestsOptions } from './names.js';
import {
  ancestorsOf,
  ClassIndex,
  descendantsOf,
  shortName,
  type NominalTypes,
  type ProgramClass,
} from './nominal-types.js';

interface Wanted {
  readonly type: Type;
  readonly optional: boolean;
  /** The function tells whether its argument has the type. */
  readonly tests: boolean;
}

const MAX_SAMPLED = 8;
const MAX_OWNERS = 3;
const BINARY_DATA = /^(?:\w+Array|\w*ArrayBuffer\w*|DataView|Buffer)$/;

/** The classes of Node that comments name without saying where they are from, with their modules. */
const NODE_CLASSES = new Map([
  ...['Readable', 'Writable', 'Duplex', 'Transform'].map((name) => [name, 'stream'] as const),
  ...['IncomingMessage', 'ServerResponse', 'ClientRequest'].map((name) => [name, 'http'] as const),
]);

const DOM_NODES = ['Node', 'Element', 'HTMLElement', 'HTMLInputElement', 'Document'];
const DOM_EVENTS = ['Event', 'MouseEvent', 'KeyboardEvent'];

export class Knowledge {
  readonly flow: Flow;
  readonly declared: DeclaredTypes;
  readonly classes: ClassIndex;
  readonly anyObject = primitive('object');
  readonly anyFunction = functionOf(anyCall());
  readonly anyClass = objectOf([], { constructs: [{ params: [], returns: this.anyObject }] });
  /** An operand of `+`. */
  readonly addend = union([NUMBER, STRING]);
  /** An operand of `<`. */
  readonly comparable = union([NUMBER, STRING]);
  private readonly available = new Set<ProgramClass>();
  private readonly byName = new Map<string, ProgramClass[]>();
  private readonly parameters = new Map<string, Wanted | undefined>();
  private readonly views = new Map<string, ShapeView | undefined>();
  private readonly names = new Map<ProgramClass, Set<string>>();
  private hasJsx: boolean | undefined;
  private byMember: Map<string, ProgramClass[]> | undefined;

  constructor(
    solver: Solver,
    readonly declarations: Declarations,
    readonly nominals: NominalTypes,
  ) {
    this.flow = new Flow(solver);
    this.declared = new DeclaredTypes(declarations);
    this.classes = new ClassIndex(solver);
    for (const found of this.classes.all.values()) {
      if (heldInstances(solver, found.code).value.objects.length === 0) continue;
      this.available.add(found);
      const name = shortName(found.code);
      this.byName.set(name, [...(this.byName.get(name) ?? []), found]);
    }
  }

  /** The type for a result of `typeof`, or for the name of a global class. */
  typeNamed(name: string): Type | undefined {
    const lower = name.toLowerCase();
    if (/^(?:string|number|boolean|bigint|symbol|object)$/.test(lower)) return primitive(lower as PrimitiveName);
    if (lower === 'function') return this.anyFunction;
    if (name === 'Array') return arrayOf(UNKNOWN);
    return this.viewOf(name) && this.declared.instance(name);
  }

  /** The types of the DOM that members may point to, the widest first. A library for JSX has events of its own. */
  get domTypes(): Type[] {
    const { project, modules } = this.flow.solver.program;
    if (project.environment !== 'browser') return [];
    this.hasJsx ??= modules.some(({ functions }) => functions.some(({ code }) => code.some(isJsxElement)));
    return [...DOM_NODES, ...(this.hasJsx ? [] : DOM_EVENTS)].map((id) => this.declared.instance(id));
  }

  /** What a name in a doc comment means. The file's own class comes before another of the same name. */
  resolve = (name: string, args: Type[], module: SsaModule): Type | undefined => {
    const named = this.byName.get(name) ?? [];
    const found = named.length === 1 ? named[0] : named.find(({ code }) => code.module === module);
    if (found || named.length > 0) return found && this.nominals.instanceOf(found.code);
    if (name === 'Iterable' || name === 'ArrayLike') return arrayOf(args[0] ?? UNKNOWN);
    return args.length > 0 && this.viewOf(name)
      ? this.declared.instance(name, args)
      : (this.typeNamed(name) ?? this.nodeClassNamed(name));
  };

  instanceMadeBy({ code, provider }: HeapObject): Type | undefined {
    if (code) return this.instanceType(this.classes.all.get(code));
    const name = provider?.shape.replace(/Constructor$/, '');
    const made = provider && this.viewOf(provider.shape);
    const returned = made?.member('prototype')?.type ?? made?.signatures('constructs')[0]?.returns;
    if (name && name !== provider?.shape) return this.typeNamed(name);
    const id = returned && isShape(returned) ? returned.id : name?.replace(/^typeof /, '');
    return id && this.viewOf(id) ? this.declared.instance(id) : undefined;
  }

  /** Roughly the type of a value that the program makes. Plain objects are left to the uses of their members. */
  roughTypeOf(value: Value, isNested = false): Type | undefined {
    const types = primitivesIn(value.all);
    for (const object of value.objects.slice(0, MAX_SAMPLED)) {
      const type = this.roughTypeOfObject(object, isNested);
      if (type && !types.some((it) => it.kind === 'array' && type.kind === 'array')) types.push(type);
    }
    return types.length > 0 ? union(types) : undefined;
  }

  /** What a declared function wants at a position, in the overloads that take `count` arguments. */
  parameterOf(id: string, index: number, count: number): Wanted | undefined {
    const key = `${id} ${index} ${count}`;
    if (!this.parameters.has(key)) this.parameters.set(key, this.findParameter(id, index, count));
    return this.parameters.get(key);
  }

  /** Whether a function of the host or of a dependency takes an object of options at a position. */
  takesOptions(id: string, index: number): boolean {
    const view = this.viewOf(id);
    const all = [...(view?.signatures('calls') ?? []), ...(view?.signatures('constructs') ?? [])];
    return all.some(({ params }) => suggestsOptions(params[index]?.name ?? ''));
  }

  private nodeClassNamed(name: string): Type | undefined {
    return NODE_CLASSES.has(name) ? this.nodeClass(NODE_CLASSES.get(name)!, name) : undefined;
  }

  /** The instance type of a class of one of Node's modules. */
  nodeClass(module: string, name: string): Type | undefined {
    const exported = this.declarations.builtinModule(module);
    const member = exported && isShape(exported) ? this.viewOf(exported.id)?.member(name)?.type : undefined;
    const made = member && isShape(member) ? this.viewOf(member.id)?.signatures('constructs')[0]?.returns : undefined;
    return made && isShape(made) ? this.declared.instance(made.id) : undefined;
  }

  /** The id of the method of strings, numbers or arrays that has this name. */
  methodNamed(name: string): string | undefined {
    if (/^(?:indexOf|lastIndexOf|includes|concat|toString|toLocaleString|link|sub|search)$/.test(name))
      return undefined;
    const owner = ['String', 'Number', 'Array', 'RegExp'].find((id) => this.viewOf(id)?.member(name));
    return owner && `${owner}.${name}`;
  }

  /** The methods of this name in the program's classes, if there are few enough to tell anything. */
  ownMethodsNamed(name: string): SsaFunction[] {
    const owners = this.classesWith([name]);
    const holders = owners.length <= MAX_OWNERS ? owners.flatMap(({ prototypes }) => prototypes.slice(0, 1)) : [];
    return holders.flatMap(({ fields }) => fields.get(name)?.value.objects[0]?.code ?? []);
  }

  hasMember(type: Alternative, name: string): boolean {
    if (type.kind === 'object') {
      const code = this.nominals.codeOf(type.instanceOf);
      const found = code && this.classes.all.get(code);
      if (found) return this.namesOf(found).has(name);
      return type.members.has(name) || (type.calls.length > 0 && !!this.viewOf('Function')?.member(name));
    }
    const wrapper = type.kind === 'primitive' && /^(?:string|number)$/.test(type.name) ? type.name : '';
    const id =
      type.kind === 'reference'
        ? type.id
        : type.kind === 'array'
          ? 'Array'
          : wrapper.replace(/^./, (it) => it.toUpperCase());
    return this.viewOf(id)?.member(name) !== undefined;
  }

  /** The classes that have all these members, without those that have them from a base. */
  classesWith(names: readonly string[]): ProgramClass[] {
    if (!this.byMember) {
      this.byMember = new Map();
      for (const found of this.available) {
        for (const name of this.namesOf(found)) {
          const owners = this.byMember.get(name);
          if (owners) owners.push(found);
          else this.byMember.set(name, [found]);
        }
      }
    }
    const lists = names.map((name) => this.byMember?.get(name) ?? []);
    const rarest = lists.reduce((a, b) => (b.length < a.length ? b : a));
    const fitting = new Set(rarest.filter((found) => names.every((name) => this.namesOf(found).has(name))));
    return [...fitting].filter(({ base }) => !base || !fitting.has(base));
  }

  instanceType(found: ProgramClass | undefined): Type | undefined {
    return found && this.available.has(found) ? this.nominals.instanceOf(found.code) : undefined;
  }

  private namesOf(found: ProgramClass): Set<string> {
    let names = this.names.get(found);
    if (names) return names;
    const holders = ancestorsOf(found).flatMap(({ prototypes, mixins }) => [...prototypes.slice(0, 2), ...mixins]);
    const instances = (descendantsOf(found).find((it) => it.instances.length > 0)?.instances ?? []).slice(0, 4);
    this.names.set(found, (names = new Set()));
    for (const { fields } of [...holders, ...instances])
      for (const { key, written } of fields.values()) if (written && typeof key === 'string') names.add(key);
    return names;
  }

  private roughTypeOfObject(object: HeapObject, isNested: boolean): Type | undefined {
    if (object.kind === B.FUNCTION) return object.flavor === 'stand-in' ? undefined : this.anyFunction;
    // Parsed data may be a list of such lists, which says nothing of what it is.
    const elements = object.elements?.value;
    if (elements && elements.bits & B.VAGUE && elements.objects.includes(object)) return undefined;
    if (object.kind === B.ARRAY)
      return arrayOf((!isNested && this.roughTypeOf(this.flow.peersIn(object.elements), true)) || UNKNOWN);
    const found = this.classes.classOf(object);
    if (found) return this.instanceType(found);
    const id = (object.provider ?? object.prototypes.value.objects[0]?.provider)?.shape;
    return id && id !== 'Object' && this.viewOf(id) && this.declarations.shape(id).name
      ? this.declared.instance(id)
      : undefined;
  }

  private viewOf(id: string): ShapeView | undefined {
    if (!this.views.has(id)) {
      try {
        this.views.set(id, new ShapeView(this.declarations, { kind: 'shape', id }));
      } catch {
        // Models and comments use names that no declaration has.
        this.views.set(id, undefined);
      }
    }
    return this.views.get(id);
  }

  private findParameter(id: string, index: number, count: number): Wanted | undefined {
    const view = this.viewOf(id);
    const all = [...(view?.signatures('calls') ?? []), ...(view?.signatures('constructs') ?? [])];
    const predicate = all.find((it) => it.predicate?.parameter === index)?.predicate;
    if (predicate) {
      const type = this.plainly(this.declared.convert(predicate.type));
      return type && { type, optional: true, tests: true };
    }
    const fitting = all.filter(({ params }) => count <= params.length || params.at(-1)?.rest);
    const params = fitting.flatMap(({ params: list }) => list[index] ?? (list.at(-1)?.rest ? list.slice(-1) : []));
    const type = this.plainly(union(params.map((param) => this.declared.convert(param.type))));
    return type && { type, optional: params.some((param) => param.optional), tests: false };
  }

  /** Of all that a declaration takes, what a person would ask a caller for. */
  private plainly(type: Type): Type | undefined {
    const all = alternatives(type).filter(
      (it) => it.kind !== 'primitive' || !/^(?:undefined|null|void)$/.test(it.name),
    );
    if (all.some((it) => it === UNKNOWN || it.kind === 'variable')) return undefined;
    const isBinary = (it: Type): boolean => it.kind === 'reference' && BINARY_DATA.test(it.id);
    const scalars = all.filter(({ kind }) => kind === 'primitive' || kind === 'literal');
    const bytes = all.some(isBinary) ? [this.typeNamed('Buffer') ?? this.declared.instance('Uint8Array')] : [];
    if (scalars.length > 0) {
      const patterns = all.filter((it) => it.kind === 'reference' && it.id === 'RegExp');
      return union([
        ...scalars.map((it) => (scalars.length > 4 && it.kind === 'literal' ? STRING : it)),
        ...patterns,
        ...bytes,
      ]);
    }
    if (all.length > 1 && bytes.length > 0) return bytes[0];
    const [first] = all as (Alternative | undefined)[];
    if (first?.kind === 'array' || (first?.kind === 'reference' && /Iterable|ArrayLike/.test(first.id)))
      return arrayOf(first.kind === 'array' && first.element.kind === 'primitive' ? first.element : UNKNOWN);
    if (first?.kind === 'object') return first.calls.length > 0 ? this.anyFunction : undefined;
    return first?.kind === 'reference' ? this.typeNamed(first.id) : undefined;
  }
}
