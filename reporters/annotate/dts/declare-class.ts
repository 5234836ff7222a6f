// One class in a declaration file.
import {
  canOverride,
  extendsClause,
  flattened,
  scopeWithin,
  withLegalBase,
} from '../../../analyzer/types/naming/definitions.js';
import { asObject, lineage } from '../../../analyzer/types/algebra/graph.js';
import type { Member, ObjectType } from '../../../analyzer/types/algebra/model.js';
import type { TypeName } from '../../../analyzer/types/naming/naming.js';
import { TOP_LEVEL, type Printer } from '../../../analyzer/types/naming/print.js';
import { block, docComment } from '../../../analyzer/types/naming/words.js';
import { classOf, type DeclaredClass, type Layout } from './layout.js';

/** Statics must agree with those of the bases too. */
function hasLegalStatics(layout: Layout, statics: Map<string, Member>, instance: ObjectType): boolean {
  const bases = lineage(instance).slice(1);
  return bases.every((base) => {
    const inherited = classOf(layout, base)?.statics.members;
    return [...statics].every(([key, member]) => canOverride(member, inherited?.get(key), layout.declared));
  });
}

/** `inNamespace` names the statics that the namespace of the same name declares. */
export function declareClass(
  layout: Layout,
  printer: Printer,
  { statics, instance, value }: DeclaredClass,
  modifier: string,
  inNamespace: string[],
): string[] {
  const named = layout.names.get(instance) as TypeName;
  const scope = { ...scopeWithin(named), isOffered: true };
  const ownStatics = new Map(
    [...statics.members].filter(([key]) => !['prototype', 'constructor', ...inNamespace].includes(key)),
  );
  const object = withLegalBase(
    hasLegalStatics(layout, ownStatics, instance) ? instance : flattened(instance),
    layout.declared,
  );
  const members = new Map([...object.members].filter(([key]) => key !== 'constructor'));

  const outside = { ...scope, self: scope.owner };
  const constructors = statics.constructs.flatMap((signature) => [
    ...docComment(signature.doc),
    `${signature.isPrivate ? 'private ' : ''}constructor(${printer.parameters({ ...signature, receiver: undefined }, outside)});`,
  ]);
  const staticScope = { ...TOP_LEVEL, self: `typeof ${named.name}`, owner: `typeof ${named.name}` };
  const implied = object.base ? 'constructor(...args: any[]);' : 'constructor();';
  const isImplied = constructors.join() === implied && !asObject(object.base);
  const lines = [
    ...(isImplied ? [] : constructors),
    ...[...ownStatics].flatMap(([key, member]) => printer.member(key, member, staticScope, 'static ')),
    ...[...members].flatMap(([key, member]) =>
      member.isProtected ? printer.member(key, member, scope, 'protected ') : [],
    ),
    ...printer.memberLines(
      { ...object, members: new Map([...members].filter(([, it]) => !it.isProtected)), calls: [], constructs: [] },
      scope,
    ),
  ];

  // A class can extend only a value, and cannot be callable. An interface of the same name can say both.
  const ownBase = asObject(object.base);
  const extendsValue = !ownBase || classOf(layout, ownBase) !== undefined;
  const head = named.name + printer.typeParameters(named.parameters, TOP_LEVEL);
  const clause = extendsClause(printer, object.base, scope);
  const signatures = printer.memberLines(
    { ...object, members: new Map(), stringIndex: undefined, numberIndex: undefined },
    scope,
  );
  const needsInterface = !extendsValue || signatures.length > 0;
  return [
    ...docComment(statics.doc ?? value.doc),
    ...block(`${modifier}class ${head}${extendsValue ? clause : ''}`, lines),
    ...(needsInterface ? block(`${modifier}interface ${head}${extendsValue ? '' : clause}`, signatures) : []),
  ];
}
