// Reads `.d.ts` files from their syntax, and only the parts that are asked for. The compiler would first have to read and
// bind the standard declarations, which takes longer than the analysis of most projects.
import type * as t from '@babel/types';
import type { Environment } from '../../../project/model.js';
import { ShapeView, type ShapeType } from '../shapes.js';
import type { DigestReader } from '../digest-file.js';
import type { Declarations, Declared, Shape } from '../model.js';
import { packageOf } from '../naming.js';
import { primitive, reference, substitute, unionOf } from '../terms.js';
import { defineLazily, placeIn, type Context, type Place } from './context.js';
import { declarationsOf, enumMemberType, instanceShape, isEmptyInterface, valueType } from './declarations.js';
import { indexed } from './derived.js';
import { Entity, type Declaration, type Scope } from './entities.js';
import { DeclarationFiles } from './files.js';
import { ImportNames } from './import-names.js';
import { mayBeValue, Names, type Meaning, type Standard, type Target } from './names.js';
import { bindArguments, typeParametersOf } from './signatures.js';
import { convertType, membersWrittenIn } from './types.js';

/** Aliases can unfold for ever, or double at each step. Past these limits on one type, its parts are unknown. */
const MAX_DEPTH = 60;
const MAX_STEPS = 5000;

const UNKNOWN = primitive('unknown');

const digestKeyOf = ({ module, path }: Standard): string => [...(module ? [`node:${module}`] : []), ...path].join('.');

export class WrittenDeclarations implements Context {
  private readonly files: DeclarationFiles;
  private readonly names: Names;
  private readonly importNames: ImportNames;
  private readonly imported = new Map<string, Entity>();
  private readonly ids = new Map<unknown, string>();
  private readonly makers = new Map<string, () => Shape>();
  /** What is being expanded, and so is unknown if it is met again. */
  private readonly expanding = new Set<Entity>();
  /** For the shape that an alias of an intersection gives. */
  private readonly aliases = new Map<string, Entity>();
  private depth = 0;
  private steps = 0;

  constructor(
    private readonly declarations: Declarations,
    private readonly digest: DigestReader,
    environment: Environment,
  ) {
    this.files = new DeclarationFiles(environment);
    this.names = new Names(
      this.files,
      (target, meaning) =>
        !!(meaning === 'value' ? digest('global', target.path[0]) : digest('type', digestKeyOf(target))),
    );
    this.importNames = new ImportNames(this.names, [this.imported, this.files.packages]);
  }

  /** What `require` gives for the module that a file declares. */
  module(file: string, specifier?: string): Declared | undefined {
    const module = this.files.moduleAt(file, specifier);
    if (module && specifier) this.imported.set(specifier, module);
    return module && this.valueOf(this.names.resolve(module, 'value'));
  }

  global(file: string, name: string): Declared | undefined {
    this.files.moduleAt(file);
    const entity = this.files.globalNamed(name);
    return entity && this.valueOf(this.names.resolve(entity, 'value'));
  }

  /** Undefined for an id that is not of these files. A shape that is met again while it is made may have any member. */
  shape(id: string): Shape | undefined {
    const make = this.makers.get(id);
    if (!make) return undefined;
    this.makers.set(id, () => ({ stringIndex: UNKNOWN }));
    const shape = make();
    if (!('name' in shape))
      defineLazily(shape, 'alias', () =>
        this.aliases.has(id) ? this.importNames.nameOf(this.aliases.get(id)!) : undefined,
      );
    return shape;
  }

  convert(node: t.Node | null | undefined, place: Place): Declared {
    if (this.depth === 0) this.steps = 0;
    if (!node || this.depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return UNKNOWN;
    this.depth++;
    try {
      return convertType(this, node, place);
    } finally {
      this.depth--;
    }
  }

  find(scope: Scope, path: readonly string[], meaning: Meaning, specifier?: string): Target | undefined {
    return this.names.follow({ scope, path, specifier }, meaning);
  }

  typeOf(target: Target | undefined, args: readonly Declared[]): Declared {
    if (!(target instanceof Entity)) return target ? this.standardType(target, args) : UNKNOWN;
    const [alias] = declarationsOf(target, 'TSTypeAliasDeclaration');
    const declarations: Declaration[] = alias
      ? [alias]
      : declarationsOf(target, 'ClassDeclaration', 'TSInterfaceDeclaration');
    const constants = declarationsOf(target, 'TSEnumDeclaration').flatMap(({ node, scope }) =>
      node.members.map((member) => enumMemberType(this, member, placeIn(scope, target.id))),
    );
    if (constants.length > 0) return unionOf(constants);
    if (declarations.every(isEmptyInterface)) return UNKNOWN;
    const place = placeIn(declarations[0].scope, target.id);
    const variables = bindArguments(this, typeParametersOf(declarations[0].node), args, place);
    if (alias && !membersWrittenIn(alias.node.typeAnnotation)?.length)
      return this.expand(target, alias.node, { ...place, variables });
    const id = this.shapeFor(target, target.id, (chosen) =>
      this.labelled(instanceShape(this, declarations, chosen), target),
    );
    return reference(id, [...variables.values()]);
  }

  valueOf(target: Target | undefined): Declared {
    if (target instanceof Entity) return valueType(this, target, (shape) => this.labelled(shape, target, 'typeof '));
    if (!target) return UNKNOWN;
    const { module, path } = target;
    const start = module ? this.declarations.builtinModule(module) : this.declarations.global(path[0])?.type;
    return path
      .slice(module ? 0 : 1)
      .reduce((object, value) => indexed(this, object, { kind: 'literal', value }), start ?? UNKNOWN);
  }

  valuesIn(entity: Entity): [string, () => Declared][] {
    const exports = entity.contents ? [...this.names.exportsOf(entity)] : [];
    return exports
      .filter(([, it]) => mayBeValue(it))
      .map(([name, it]) => [name, () => this.valueOf(this.names.resolve(it, 'value'))]);
  }

  shapeFor(key: unknown, wanted: string, make: (id: string) => Shape): string {
    let id = this.ids.get(key);
    if (id !== undefined) return id;
    id = wanted;
    for (let count = 2; this.makers.has(id) || this.digest('shape', id); count++) id = `${wanted}~${count}`;
    this.ids.set(key, id);
    this.makers.set(id, make.bind(undefined, id));
    return id;
  }

  view(type: ShapeType): ShapeView {
    return new ShapeView(this.declarations, type);
  }

  private expand(alias: Entity, node: t.TSTypeAliasDeclaration, place: Place): Declared {
    if (this.expanding.has(alias)) return UNKNOWN;
    this.expanding.add(alias);
    try {
      const type = this.convert(node.typeAnnotation, place);
      const needsNoArguments = typeParametersOf(node).every((parameter) => parameter.default);
      if (type.kind === 'shape' && needsNoArguments && !this.aliases.has(type.id)) this.aliases.set(type.id, alias);
      return type;
    } finally {
      this.expanding.delete(alias);
    }
  }

  private standardType(target: Standard, args: readonly Declared[]): Declared {
    const { type = UNKNOWN, parameters = [] } = this.digest('type', digestKeyOf(target)) ?? {};
    if (parameters.length === 0) return type;
    return substitute(type, (variable) => {
      const index = parameters.findIndex(({ name }) => variable.kind === 'variable' && name === variable.name);
      return index < 0 ? undefined : (args[index] ?? substitute(parameters[index].default ?? UNKNOWN, () => UNKNOWN));
    });
  }

  /** Adds the ways in which source text can refer to a shape. */
  private labelled(shape: Shape, entity: Entity, prefix = ''): Shape {
    defineLazily(shape, 'name', () => {
      const name = this.importNames.nameOf(entity);
      return name && prefix + name;
    });
    if (/^[\w$]+$/.test(entity.name)) shape.hint = entity.name;
    const owner = entity.isGlobal ? packageOf(entity.file) : undefined;
    if (owner) shape.directive = `types="${owner}"`;
    return shape;
  }
}
