// Classes: a constructor closure, its members, and initializers that run the field definitions.
import type * as t from '@babel/types';
import { emitSuperCall, initializeFields, invoke, NO_ARGUMENTS } from './calls.js';
import { ENTRY_KINDS, lowerExpression } from './expressions.js';
import type { Instruction, Key } from '../form.js';
import { closureOf, enterFunction, lowerClosure, lowerFunctionBody } from './functions.js';
import type { Lowering } from './lowering.js';
import { privateName } from './members.js';
import type { Entry } from '../operations.js';
import { CLASS, computedKeyName, FIELDS, THIS } from '../scopes/scope.js';
import { lowerBlock } from './statements.js';
import { at, spanOf, staticName } from '../syntax.js';
import { initializeName, inSharedScope, readName, sharer } from './variables.js';

type ClassMember = t.ClassBody['body'][number];
type FieldNode = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;
type MethodNode = t.ClassMethod | t.ClassPrivateMethod;

const isMethod = (member: ClassMember): member is MethodNode =>
  member.type === 'ClassMethod' || member.type === 'ClassPrivateMethod';
const isField = (member: ClassMember): member is FieldNode =>
  member.type === 'ClassProperty' || member.type === 'ClassPrivateProperty' || member.type === 'ClassAccessorProperty';

function nameOf(l: Lowering, member: FieldNode | MethodNode): Key | undefined {
  return member.key.type === 'PrivateName'
    ? privateName(l, member.key)
    : staticName(member.key, 'computed' in member && member.computed);
}

const spell = (name: Key | undefined): string => (typeof name === 'symbol' ? name.description! : (name ?? ''));

function enterSupplied(l: Lowering, node: t.Class): void {
  l.code.written = false;
  enterFunction(l);
  sharer(l, l.scope)(Infinity, at(node));
}

function lowerConstructor(outer: Lowering, node: t.Class, name: string): Instruction {
  const written = node.body.body.find(
    (member): member is t.ClassMethod => member.type === 'ClassMethod' && member.kind === 'constructor',
  );
  const { of, classParts } = outer.file.scopes;
  if (written) outer.introducer = written;
  return closureOf(
    outer,
    written ? of.get(written)! : classParts.get(node)!.defaultConstructor,
    'constructor',
    at(written ?? node),
    (l) => {
      l.code.name = name;
      l.code.derived = !!node.superClass;
      l.superKind = 'instance';
      if (written) return lowerFunctionBody(l, written);
      enterSupplied(l, node);
      if (!node.superClass) return initializeFields(l, readName(l, THIS, at(node)), node);
      emitSuperCall(l, node, () => ({
        values: [l.emit({ kind: 'rest', from: 0 }, [], at(node))],
        spreads: [true],
        operands: [spanOf(node)],
      }));
    },
  );
}

function lowerField(l: Lowering, field: FieldNode): void {
  // A Flow annotation without a value may be stripped or kept, so it is taken to say nothing.
  if (!field.value && field.typeAnnotation) return;
  l.introducer = field;
  const name = nameOf(l, field);
  const value = field.value ? lowerExpression(l, field.value, spell(name)) : l.emit({ kind: 'unset' }, [], at(field));
  const inputs = [readName(l, THIS, at(field)), value];
  if (name === undefined) inputs.push(readName(l, computedKeyName(field), at(field)));
  l.emit({ kind: 'store', name, defines: true, access: undefined, at: spanOf(field.key) }, inputs, at(field));
}

function lowerInitializer(outer: Lowering, node: t.Class, isStatic: boolean): Instruction | undefined {
  const members = node.body.body.filter((member) =>
    member.type === 'StaticBlock' ? isStatic : isField(member) && !!member.static === isStatic,
  );
  if (members.length === 0) return undefined;
  const parts = outer.file.scopes.classParts.get(node)!;
  return closureOf(outer, isStatic ? parts.statics : parts.fields, 'initializer', at(node.body), (l) => {
    l.superKind = isStatic ? 'static' : 'instance';
    enterSupplied(l, node);
    for (const member of members) {
      if (member.type === 'StaticBlock') lowerBlock(l, member);
      else lowerField(l, member as FieldNode);
    }
  });
}

function lowerMembers(l: Lowering, node: t.Class, inputs: Instruction[]): Entry[] {
  const entries: Entry[] = [];
  for (const member of node.body.body) {
    if (!isField(member) && !(isMethod(member) && member.kind !== 'constructor')) continue;
    l.introducer = member;
    const name = nameOf(l, member);
    const key = name === undefined ? lowerExpression(l, member.key) : undefined;
    if (isField(member)) {
      if (!key) continue;
      // The key is converted now, even if no instance is ever made. Asking for it does just that.
      l.emit({ kind: 'has', name: undefined }, [inputs[0], key], at(member.key));
      initializeName(l, computedKeyName(member), key, at(member));
      continue;
    }
    if (key) inputs.push(key);
    inputs.push(lowerClosure(l, member, spell(name)));
    entries.push({ kind: ENTRY_KINDS[member.kind], name, isStatic: !!member.static, at: spanOf(member.key) });
  }
  return entries;
}

/** A decorator can replace or change whatever it is given. */
function decorate(l: Lowering, node: t.Class, value: Instruction): Instruction {
  const decorators = [node, ...node.body.body].flatMap((part) => ('decorators' in part && part.decorators) || []);
  if (decorators.length === 0) return value;
  const inputs = [value, ...decorators.map(({ expression }) => lowerExpression(l, expression))];
  const replaced = l.emit({ kind: 'unknown', reason: 'a decorator can change the class' }, inputs, at(node));
  return node.decorators?.length ? replaced : value;
}

export function lowerClass(l: Lowering, node: t.Class, hint: string): Instruction {
  const outer = l.introducer;
  let value!: Instruction;
  inSharedScope(l, node, () => {
    const base = node.superClass ? [lowerExpression(l, node.superClass)] : [];
    const inputs = [lowerConstructor(l, node, node.id?.name ?? hint), ...base];
    const entries = lowerMembers(l, node, inputs);
    value = l.emitPresent(
      { kind: 'class', entries, derived: base.length > 0, introducedAt: outer?.start ?? node.start! },
      inputs,
      at(node),
    );
    value.root = inputs[0];
    initializeName(l, CLASS, value, at(node));
    if (node.id) initializeName(l, node.id.name, value, at(node));
    const fields = lowerInitializer(l, node, false);
    if (fields) initializeName(l, FIELDS, fields, at(node));
    const statics = lowerInitializer(l, node, true);
    if (statics) invoke(l, 'call', statics, value, NO_ARGUMENTS, node);
  });
  l.introducer = outer;
  return decorate(l, node, value);
}
