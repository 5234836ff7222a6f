// One walk over a file that opens its scopes, declares its names and collects the references to them.
import type * as t from '@babel/types';
import type { ModuleFormat } from '../../project/model.js';
import { forEachChild } from './children.js';
import { resolveNames, type Reference } from './resolve-names.js';
import {
  CLASS,
  computedKeyName,
  DEFAULT_EXPORT,
  FIELDS,
  Frame,
  lookUp,
  NEW_TARGET,
  Scope,
  THIS,
  type Scopes,
  type Variable,
  type VariableKind,
} from './scope.js';
import { boundNames, hasUseStrict, isMember, isNamed, staticName, type MemberNode } from '../syntax.js';

const COMMONJS_NAMES = ['module', 'exports', 'require', '__filename', '__dirname'];

export function findScopes(program: t.Program, format: ModuleFormat, failures: ReadonlyMap<t.Node, string>): Scopes {
  return new ScopeFinder(program, format, failures).finish();
}

class ScopeFinder {
  private readonly scopes: Scopes = { of: new Map(), classParts: new Map(), blockFunctions: new Map() };
  private readonly references: Reference[] = [];
  private readonly hoisted: Variable[] = [];
  private readonly evaluations: Scope[] = [];
  private readonly blockFunctions: [t.FunctionDeclaration, Scope][] = [];
  private readonly sloppyFunctions: [t.Function, Frame][] = [];
  private readonly exported: string[] = [];
  private readonly top: Scope;
  private readonly callsDefine: boolean;
  private scope: Scope;
  private blockStart = 0;

  constructor(
    program: t.Program,
    private readonly format: ModuleFormat,
    private readonly failures: ReadonlyMap<t.Node, string>,
  ) {
    const frame = new Frame(undefined, -1, format === 'esm' || hasUseStrict(program), false, format === 'esm', false);
    this.scope = this.top = frame.scope = new Scope(undefined, frame);
    this.scopes.of.set(program, this.top);
    if (format === 'commonjs') for (const name of COMMONJS_NAMES) this.top.declare(name, 'implicit');
    this.callsDefine = format !== 'esm' && program.body.some(isDefineCall);
    program.body.forEach(this.visit);
  }

  finish(): Scopes {
    for (const [node, block] of this.blockFunctions) this.hoistFromBlock(node, block);
    for (const variable of this.exported.map((name) => this.top.variables.get(name)))
      if (variable) variable.exposedAt = -1;
    if (this.format === 'script') for (const variable of this.top.variables.values()) variable.kind = 'global';
    if (this.callsDefine && !this.top.variables.has('define')) this.top.declare('define', 'implicit');
    resolveNames(this.references, this.hoisted, this.evaluations);
    for (const [node, frame] of this.sloppyFunctions) this.mapArguments(node, frame);
    return this.scopes;
  }

  private hoistFromBlock(node: t.FunctionDeclaration, block: Scope): void {
    const { name } = node.id!;
    const outer = lookUp(block.parent!, name, node.start!);
    if (outer?.scope.frame === block.frame && outer.kind !== 'var' && outer.kind !== 'function') return;
    const variable = block.frame.scope.declare(name, 'var');
    variable.writes.push(node.start!);
    this.scopes.blockFunctions.set(node, variable);
  }

  private mapArguments(node: t.Function, frame: Frame): void {
    const list = frame.scope.variables.get('arguments');
    if (list?.kind !== 'implicit' || !node.params.every((param) => param.type === 'Identifier')) return;
    node.params.forEach((param, index) => {
      const variable = frame.scope.variables.get((param as t.Identifier).name)!;
      variable.mappedTo = index;
      if (frame.changesArguments || variable.writtenByClosure)
        list.exposedAt = Math.min(list.exposedAt, variable.exposedAt);
    });
  }

  private refer(name: string, node: t.Node, writes = false): void {
    this.references.push({ name, scope: this.scope, offset: node.start!, writes });
  }

  private within(scope: Scope, work: () => void): void {
    const outer = this.scope;
    this.scope = scope;
    work();
    this.scope = outer;
  }

  private inBlock(node: t.Node, work: () => void): void {
    const outerStart = this.blockStart;
    const scope = new Scope(this.scope, this.scope.frame);
    this.scopes.of.set(node, scope);
    this.blockStart = node.start!;
    this.within(scope, work);
    this.blockStart = outerStart;
  }

  private readonly visit = (node: t.Node | null | undefined): void => {
    switch (node?.type) {
      case undefined:
        return;
      case 'Identifier':
        if (node.name === 'arguments') this.nearestFunction().changesArguments = true;
        return this.refer(node.name, node);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.visitMember(node, false);
      case 'ThisExpression':
        return this.refer(THIS, node);
      case 'CallExpression':
        return this.visitCall(node);
      case 'AssignmentExpression':
        if (node.operator !== '=') this.visit(node.left);
        this.visitTarget(node.left);
        return this.visit(node.right);
      case 'UpdateExpression':
        return this.visitTarget(node.argument);
      case 'VariableDeclaration':
        return this.visitDeclaration(node);
      case 'BlockStatement':
      case 'StaticBlock':
        return this.inBlock(node, () => node.body.forEach(this.visit));
      case 'ObjectProperty':
        if (node.computed) this.visit(node.key);
        return this.visit(node.value);
      case 'ObjectMethod':
        if (node.computed) this.visit(node.key);
        return void this.visitFunction(node, node.start!);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return void this.visitFunction(node, node.start!);
      case 'FunctionDeclaration':
        return this.visitFunctionDeclaration(node);
      case 'ClassDeclaration':
        this.scope.declare(node.id?.name ?? DEFAULT_EXPORT, 'let');
        return this.visitClass(node);
      case 'ClassExpression':
        return this.visitClass(node);
      case 'ForStatement':
        return this.inBlock(node, () => [node.init, node.test, node.update, node.body].forEach(this.visit));
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.inBlock(node, () => this.visitForEach(node));
      case 'SwitchStatement':
        this.visit(node.discriminant);
        return this.inBlock(node, () => node.cases.forEach(this.visit));
      case 'CatchClause':
        return this.inBlock(node, () => {
          if (node.param) this.declarePattern(node.param, 'let');
          this.visit(node.body);
        });
      case 'WithStatement':
        this.visit(node.object);
        return this.inBlock(node, () => {
          this.scope.insideWith = true;
          this.visit(node.body);
        });
      case 'Super':
        this.refer(CLASS, node);
        return this.refer(THIS, node);
      case 'MetaProperty':
        return node.meta.name === 'new' ? this.refer(NEW_TARGET, node) : undefined;
      case 'JSXIdentifier':
        return this.refer(node.name === 'this' ? THIS : node.name, node);
      case 'ImportDeclaration':
        return node.specifiers.forEach(({ local }) => this.scope.declare(local.name, 'import'));
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return this.visitExport(node);
      default:
        return forEachChild(node!, this.visit);
    }
  };

  private nearestFunction(): Frame {
    let { frame } = this.scope;
    while (frame.isArrow) frame = frame.parent!;
    return frame;
  }

  /** Visits an expression that is only looked at, so that `arguments` there stays as it is. */
  private visitInspected(node: t.Node): void {
    if (isNamed(node, 'arguments')) this.refer('arguments', node);
    else this.visit(node);
  }

  private visitMember(node: MemberNode, writes: boolean): void {
    if (writes) this.visit(node.object);
    else this.visitInspected(node.object);
    if (node.computed) this.visit(node.property);
    if (writes) return;
    const name =
      node.property.type === 'PrivateName' ? node.property.id.name : (staticName(node.property, node.computed) ?? '');
    this.scope.frame.reads.add(name);
  }

  private visitCall(node: t.CallExpression): void {
    const { callee } = node;
    this.visit(callee);
    if (callee.type === 'Super') {
      this.refer(THIS, node, true);
      this.refer(NEW_TARGET, node);
      this.refer(FIELDS, node);
    } else if (isNamed(callee, 'eval')) {
      this.refer(THIS, node);
      this.refer('arguments', node);
      this.evaluations.push(this.scope);
      this.scope.frame.evaluates ||= !this.scope.frame.strict;
    }
    const applies = isMember(callee) && isNamed(callee.property, 'apply');
    const slices = isMember(callee) && isNamed(callee.property, 'call') && /slice$/i.test(lastName(callee.object));
    node.arguments.forEach((argument, index) => {
      if (argument.type === 'SpreadElement') this.visitInspected(argument.argument);
      else if ((applies && index === 1) || (slices && index === 0)) this.visitInspected(argument);
      else this.visit(argument);
    });
  }

  private visitTarget(node: t.Node | null): void {
    switch (node?.type) {
      case 'Identifier':
        return this.refer(node.name, node, true);
      case 'MemberExpression':
        return this.visitMember(node, true);
      case 'AssignmentPattern':
        this.visitTarget(node.left);
        return this.visit(node.right);
      case 'RestElement':
        return this.visitTarget(node.argument);
      case 'ArrayPattern':
        return node.elements.forEach((element) => this.visitTarget(element));
      case 'ObjectPattern':
        return node.properties.forEach((property) => this.visitTarget(property));
      case 'ObjectProperty':
        if (node.computed) this.visit(node.key);
        return this.visitTarget(node.value);
      default:
        return this.visit(node);
    }
  }

  private declarePattern(pattern: t.Node, kind: VariableKind): void {
    const scope = kind === 'var' ? this.scope.frame.scope : this.scope;
    for (const { name } of boundNames(pattern)) {
      const variable = scope.declare(name, kind);
      if (variable.kind === 'self') variable.kind = kind;
    }
    this.visitTarget(pattern);
  }

  private visitDeclaration(node: t.VariableDeclaration): void {
    for (const { id, init } of node.declarations) {
      this.declarePattern(id, node.kind === 'var' || node.kind === 'let' ? node.kind : 'const');
      this.visit(init);
    }
  }

  private visitForEach(node: t.ForInStatement | t.ForOfStatement): void {
    if (node.left.type === 'VariableDeclaration') this.visit(node.left);
    else this.visitTarget(node.left);
    this.visit(node.right);
    this.visit(node.body);
  }

  private visitExport(node: t.ExportNamedDeclaration | t.ExportDefaultDeclaration): void {
    const { declaration } = node;
    this.visit(declaration);
    if (declaration?.type === 'VariableDeclaration') {
      this.exported.push(...declaration.declarations.flatMap(({ id }) => boundNames(id)).map(({ name }) => name));
    } else if (declaration?.type === 'FunctionDeclaration' || declaration?.type === 'ClassDeclaration') {
      this.exported.push(declaration.id?.name ?? DEFAULT_EXPORT);
    } else if (node.type === 'ExportDefaultDeclaration') {
      this.exported.push(this.top.declare(DEFAULT_EXPORT, 'const').name);
    } else if (!node.source) {
      for (const specifier of node.specifiers)
        if (specifier.type === 'ExportSpecifier') this.exported.push(specifier.local.name);
    }
  }

  private visitFunctionDeclaration(node: t.FunctionDeclaration): void {
    const { scope } = this;
    const variable = scope.declare(node.id?.name ?? DEFAULT_EXPORT, 'function');
    if (variable.kind === 'var' || variable.kind === 'self') variable.kind = 'function';
    if (scope !== scope.frame.scope) {
      this.visitFunction(node, this.blockStart);
      if (!scope.frame.strict && !node.async && !node.generator) this.blockFunctions.push([node, scope]);
      return;
    }
    if (!variable.hoisted) this.hoisted.push(variable);
    variable.hoisted = this.visitFunction(node, node.start!);
    variable.hoisted.captures = new Set();
  }

  private openFrame(madeAt: number, strict: boolean, node?: t.Function): Scope {
    const isArrow = node?.type === 'ArrowFunctionExpression';
    const frame = new Frame(
      this.scope.frame,
      madeAt,
      strict || this.scope.frame.strict,
      isArrow,
      !!node?.async,
      !!node?.generator,
    );
    const reason = node && this.failures.get(node);
    frame.failure = this.scope.frame.failure ?? (reason ? { reason, outerNames: new Map() } : undefined);
    return (frame.scope = new Scope(this.scope, frame));
  }

  private visitFunction(node: t.Function, madeAt: number): Frame {
    const inClass = node.type === 'ClassMethod' || node.type === 'ClassPrivateMethod';
    const scope = this.openFrame(madeAt, inClass || hasUseStrict(node.body), node);
    this.scopes.of.set(node, scope);
    scope.bodyStart = node.body.start!;
    this.within(scope, () => {
      if (node.type === 'FunctionExpression' && node.id) scope.declare(node.id.name, 'self');
      if (node.type === 'ClassMethod' && node.kind === 'constructor') this.referFromConstructor(node);
      for (const param of node.params) this.declarePattern(param, 'parameter');
      if (node.body.type === 'BlockStatement') node.body.body.forEach(this.visit);
      else this.visit(node.body);
    });
    if (!scope.frame.strict && !scope.frame.isArrow) this.sloppyFunctions.push([node, scope.frame]);
    return scope.frame;
  }

  private referFromConstructor(node: t.Node): void {
    for (const name of [THIS, NEW_TARGET, CLASS, FIELDS]) this.refer(name, node);
  }

  private visitClass(node: t.Class): void {
    node.decorators?.forEach(this.visit);
    this.inBlock(node, () => {
      const { scope } = this;
      for (const name of node.id ? [CLASS, FIELDS, node.id.name] : [CLASS, FIELDS]) scope.declare(name, 'const');
      this.visit(node.superClass);
      const [fields, statics, defaultConstructor] = [0, 1, 2].map(() => this.openFrame(node.start!, true));
      this.scopes.classParts.set(node, { fields, statics, defaultConstructor });
      this.within(defaultConstructor, () => this.referFromConstructor(node));
      for (const member of node.body.body)
        this.visitClassMember(member, member.type === 'StaticBlock' || member.static ? statics : fields);
    });
  }

  private visitClassMember(member: t.ClassBody['body'][number], initializer: Scope): void {
    if (member.type === 'StaticBlock') return this.within(initializer, () => this.visit(member));
    if (member.type === 'TSDeclareMethod' || member.type === 'TSIndexSignature') return;
    member.decorators?.forEach(this.visit);
    const computed = 'computed' in member && member.computed;
    if (computed) this.visit(member.key);
    if (member.key.type === 'PrivateName') {
      const { name } = member.key.id;
      (this.scope.privateNames ??= new Map()).set(name, Symbol(`#${name}`));
    }
    if (member.type === 'ClassMethod' || member.type === 'ClassPrivateMethod')
      return void this.visitFunction(member, member.start!);
    this.scope.hasFields ||= !member.static;
    if (computed) this.scope.declare(computedKeyName(member), 'const');
    this.within(initializer, () => {
      this.refer(THIS, member);
      if (computed) this.refer(computedKeyName(member), member);
      this.visit(member.value);
    });
  }
}

/** The statement that makes a file an AMD module. */
function isDefineCall(node: t.Statement): boolean {
  const call = node.type === 'ExpressionStatement' ? node.expression : undefined;
  return call?.type === 'CallExpression' && isNamed(call.callee, 'define');
}

function lastName(node: t.Node): string {
  const last = isMember(node) ? node.property : node;
  return last.type === 'Identifier' ? last.name : '';
}
