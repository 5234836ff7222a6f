// What one file does with `require`, `module` and `exports`, and whether an ES module can do the same.
import type * as T from '@babel/types';
import { isChanged, memberRead, type NodePath, topStatement } from '../../../rewrite/scopes.js';
import { contains, startOf, types } from '../../../rewrite/syntax.js';

/** Why a file stays CommonJS. */
export interface Obstacle {
  node: T.Node;
  reason: string;
}

export interface Load {
  path: NodePath;
  specifier: string;
  /** A `require` that an import could stand for. */
  isStatic: boolean;
}

export interface NamedExport {
  name: string;
  assignment: NodePath<T.AssignmentExpression>;
  /** The variable that already holds the value. */
  local?: string;
  reads: NodePath[];
}

export interface Survey {
  program: NodePath<T.Program>;
  loads: Load[];
  /** `__dirname` and `__filename`. */
  places: T.Identifier[];
  whole?: NodePath<T.AssignmentExpression>;
  members: NamedExport[];
  obstacle?: Obstacle;
  /** It may load a file that it does not name. */
  loadsAny?: boolean;
}

/** The ways from a statement to a part of it that always runs. */
const STRAIGHT = new Set([
  'MemberExpression.object',
  'CallExpression.callee',
  'ObjectProperty.value',
  'ObjectExpression.properties',
  'AssignmentExpression.right',
  'VariableDeclarator.init',
  'VariableDeclaration.declarations',
  'ExpressionStatement.expression',
]);

const alwaysRuns = (path: NodePath): boolean =>
  path.find(({ parent, listKey, key }) => !STRAIGHT.has(`${parent.type}.${listKey ?? key}`)) === topStatement(path);

const isRequire = (path: NodePath): boolean =>
  path.isCallExpression() && path.get('callee').isIdentifier({ name: 'require' }) && !path.scope.getBinding('require');

/** Whether a statement does nothing that a module could notice, apart from loading modules. */
export function isInert(statement: NodePath): boolean {
  const pending = [statement];
  for (let path = pending.pop(); path; path = pending.pop()) {
    if (path.isVariableDeclaration()) pending.push(...path.get('declarations'));
    else if (path.isVariableDeclarator()) pending.push(...(path.node.init ? [path.get('init') as NodePath] : []));
    else if (path.isExpressionStatement()) pending.push(path.get('expression'));
    else if (path.isObjectExpression()) pending.push(...path.get('properties'));
    else if (path.isObjectProperty() && !path.node.computed) pending.push(path.get('value'));
    else if (path.isAssignmentExpression() && isExportTarget(path.node.left)) pending.push(path.get('right'));
    else if (path.isMemberExpression() && !path.node.computed && isRequire(path.get('object'))) continue;
    else if (!isRequire(path) && !path.isEmptyStatement() && !path.isPure()) return false;
  }
  return true;
}

function isExportTarget(node: T.Node): boolean {
  const object = node.type === 'MemberExpression' ? node.object : undefined;
  const isWhole = (it?: T.Node): boolean => types.matchesPattern(it, 'module.exports');
  return isWhole(node) || isWhole(object) || types.isIdentifier(object, { name: 'exports' });
}

export const followsOnlyInert = (path: NodePath): boolean => topStatement(path).getAllPrevSiblings().every(isInert);

/** The assignment to this target, if it is a whole statement of the program. */
function topAssignment({ parentPath, key }: NodePath): NodePath<T.AssignmentExpression> | undefined {
  if (key !== 'left' || !parentPath?.isAssignmentExpression({ operator: '=' })) return undefined;
  return parentPath.parentPath.isExpressionStatement() && parentPath.parentPath.parent.type === 'Program'
    ? (parentPath as NodePath<T.AssignmentExpression>)
    : undefined;
}

/** A function that is called as a member of the exports, and that uses `this`, needs that object. */
function needsReceiver(value: T.Node | null | undefined, name: string): boolean {
  const isPlain = types.isFunctionDeclaration(value) || types.isFunctionExpression(value);
  return isPlain && !/^[A-Z]/.test(name) && contains(value, types.isThisExpression);
}

/** The name of the variable that a value is, if it can be exported in the value's place. */
export function constantName(value: NodePath): string | undefined {
  if (!value.isIdentifier()) return undefined;
  const binding = value.scope.getBinding(value.node.name);
  if (!binding?.constant || (binding.kind !== 'hoisted' && startOf(binding.identifier) > startOf(value.node)))
    return undefined;
  const { node } = binding.path;
  return needsReceiver(node.type === 'VariableDeclarator' ? node.init : node, value.node.name)
    ? undefined
    : value.node.name;
}

function surveyExports(survey: Survey, objects: readonly NodePath[]): Obstacle | undefined {
  const { scope } = survey.program;
  const reads: [string, NodePath][] = [];
  for (const object of objects) {
    const [whole, name] = [topAssignment(object), memberRead(object)];
    if (whole && objects.length === 1 && !object.isIdentifier()) {
      survey.whole = whole;
      return undefined;
    }
    const access = object.parentPath as NodePath;
    const assignment = name === undefined ? undefined : topAssignment(access);
    if (name === undefined || (!assignment && isChanged(access)) || /^(?:default|__esModule)$/.test(name))
      return { node: object.node, reason: 'its exports are used as an object' };
    if (!assignment) reads.push([name, access]);
    else {
      const local = constantName(assignment.get('right'));
      const isFree = types.isValidIdentifier(name) && !scope.hasReference(name) && !scope.hasGlobal(name);
      const isRepeated = survey.members.some((it) => it.name === name);
      if (
        isRepeated ||
        !(local ? types.isValidIdentifier(name, false) : isFree) ||
        needsReceiver(assignment.node.right, name)
      )
        return { node: object.node, reason: `the export ${name} cannot be a constant of that name` };
      survey.members.push({ name, assignment, local, reads: [] });
    }
  }
  for (const [name, read] of reads) {
    const member = survey.members.find((it) => it.name === name);
    const isLater = member && startOf(read.node) > startOf(topStatement(member.assignment).node);
    const isSet = member && (read.getFunctionParent() ? followsOnlyInert(member.assignment) : isLater);
    const isHidden = member?.local && read.scope.getBinding(member.local) !== scope.getBinding(member.local);
    if (!member || !isSet || isHidden) return { node: read.node, reason: `${name} may be read before it is exported` };
    member.reads.push(read);
  }
  return undefined;
}

export function surveyModule(program: NodePath<T.Program>): Survey {
  const survey: Survey = { program, loads: [], places: [], members: [] };
  const objects: NodePath[] = [];
  const refuse = ({ node }: NodePath, reason: string): void => void (survey.obstacle ??= { node, reason });
  const isTop = (path: NodePath): boolean =>
    !path.findParent((it) => (it.isFunction() && !it.isArrowFunctionExpression()) || it.isClassBody());

  function visitRequire(path: NodePath): void {
    const call = path.key === 'callee' && path.parentPath?.isCallExpression() ? path.parentPath : undefined;
    const [argument] = call?.node.arguments ?? [];
    if (!call || argument?.type !== 'StringLiteral') {
      survey.loadsAny ||= memberRead(path) !== 'main' && path.parent.type !== 'UnaryExpression';
      return refuse(path, 'it uses require as more than an import');
    }
    survey.loads.push({ path: call, specifier: argument.value, isStatic: alwaysRuns(call) });
    if (!alwaysRuns(call)) refuse(path, `it loads ${argument.value} only when this line runs`);
  }

  function visitName(path: NodePath<T.Identifier>): void {
    const { name } = path.node;
    if (!(path.isReferencedIdentifier() || isChanged(path)) || path.scope.getBinding(name)) return;
    const isPlace = name === '__dirname' || name === '__filename';
    const isShorthand = types.isObjectProperty(path.parent, { shorthand: true });
    if (name === 'require') visitRequire(path);
    else if (name === 'exports') objects.push(path);
    else if (name === 'module' && memberRead(path) === 'exports') objects.push(path.parentPath);
    else if (isPlace && !isChanged(path) && !isShorthand) survey.places.push(path.node);
    else if (isPlace || name === 'module' || name === 'eval' || (name === 'arguments' && isTop(path)))
      refuse(path, `it uses ${name}`);
  }

  program.traverse({
    Identifier: visitName,
    ThisExpression: (path) => void (isTop(path) && refuse(path, 'it uses this for its exports')),
    ReturnStatement: (path) => void (path.getFunctionParent() || refuse(path, 'it returns early')),
    StringLiteral(path) {
      const isImport = path.key === 'source' || types.isImport((path.parent as T.CallExpression).callee);
      if (isImport) survey.loads.push({ path, specifier: path.node.value, isStatic: false });
    },
  });
  survey.obstacle ??= surveyExports(survey, objects);
  return survey;
}
