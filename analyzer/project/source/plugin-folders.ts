// Finds the modules that `readdirSync(folder).forEach((name) => require(path.join(folder, name)))` can load.
import path from 'node:path';
import type * as t from '@babel/types';
import { Constants, forEachNode, isFunction, lastName } from './constants.js';
import { namesIn, relativeName, statOf } from '../paths.js';

/** What the lowering finds in the `extra` of such a call. */
export interface Plugins {
  specifiers: string[];
  /** The folder has other files too, which a test probably keeps out. */
  hasOthers: boolean;
}

const MAX_PLUGINS = 400;
const MAX_CHAIN = 20;
/** These give some of a list's own items. */
const SELECTS = /^(?:filter|sort|toSorted|reverse|slice)$/;
const ITEM_PARAMETER: Record<string, number> = { forEach: 0, map: 0, flatMap: 0, reduce: 1 };
const LOADABLE = /\.(?:[cm]?js|jsx|json|node|ts)$/;
const SELDOM_MEANT = /\.json$|[._-](?:test|spec)\.|\.d\.ts$/;

type Parents = ReadonlyMap<t.Node, t.Node | undefined>;

/** The variable and the list of the loop that a node is, or is the callback of. */
function loopAt(node: t.Node, parent: t.Node | undefined): { item: t.Node | undefined; list: t.Node } | undefined {
  if (node.type === 'ForOfStatement' && node.left.type === 'VariableDeclaration')
    return { item: node.left.declarations[0].id, list: node.right };
  if (!isFunction(node) || parent?.type !== 'CallExpression' || parent.callee.type !== 'MemberExpression')
    return undefined;
  const method = lastName(parent.callee) ?? '';
  if (!Object.hasOwn(ITEM_PARAMETER, method)) return undefined;
  return { item: node.params[ITEM_PARAMETER[method]], list: parent.callee.object };
}

function listingOf(list: t.Node, constants: Constants): { folder: string; isFiltered: boolean } | undefined {
  let isFiltered = false;
  for (let step = 0; step < MAX_CHAIN; step++) {
    const node = constants.definitionOf(list);
    if (node.type !== 'CallExpression') return undefined;
    const method = lastName(node.callee) ?? '';
    if (method === 'readdirSync') {
      const folder = node.arguments.length === 1 ? constants.textOf(node.arguments[0]) : undefined;
      return folder && path.isAbsolute(folder) ? { folder, isFiltered } : undefined;
    }
    if (node.callee.type !== 'MemberExpression' || !SELECTS.test(method)) return undefined;
    isFiltered ||= method === 'filter';
    list = node.callee.object;
  }
  return undefined;
}

function pluginsOf(argument: t.Node, file: string, parents: Parents, constants: Constants): Plugins | undefined {
  let node: t.Node | undefined = argument;
  let loop: ReturnType<typeof loopAt>;
  while (node && !(loop = loopAt(node, parents.get(node)))) node = parents.get(node);
  const listing = loop?.item?.type === 'Identifier' ? listingOf(loop.list, constants) : undefined;
  if (!listing) return undefined;
  const variable = lastName(loop!.item!)!;
  let { isFiltered } = listing;
  let isAssigned = false;
  forEachNode(node!, (inner) => {
    isFiltered ||= /^(?:IfStatement|ConditionalExpression|LogicalExpression)$/.test(inner.type);
    isAssigned ||=
      inner.type === 'AssignmentExpression' && inner.left.type === 'Identifier' && inner.left.name === variable;
  });
  const names = namesIn(listing.folder);
  if (isAssigned || names.length > MAX_PLUGINS) return undefined;
  const plugins: Plugins = { specifiers: [], hasOthers: false };
  for (const name of names) {
    const specifier = constants.textOf(argument, new Map([[variable, name]]));
    if (specifier === undefined || !(specifier.startsWith('.') || path.isAbsolute(specifier))) return undefined;
    const target = path.resolve(file, '..', specifier);
    const isLoadable = statOf(target)?.isFile() ? LOADABLE.test(target) : [target, `${target}.js`].some(statOf);
    if (!isLoadable) continue;
    if (isFiltered && (target === file || SELDOM_MEANT.test(name))) plugins.hasOthers ||= target !== file;
    else plugins.specifiers.push(`./${relativeName(path.dirname(file), target)}`);
  }
  return plugins.specifiers.length > 0 ? plugins : undefined;
}

/** Notes its `Plugins` on each call of `require` that loads the entries of a folder. */
export function markPluginFolders({ path: file, text }: { path: string; text: string }, { program }: t.File): void {
  if (!text.includes('readdirSync')) return;
  const parents = new Map<t.Node, t.Node | undefined>();
  forEachNode(program, (node, parent) => parents.set(node, parent));
  const constants = new Constants(program, file);
  for (const node of parents.keys()) {
    if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'require') continue;
    const [argument] = node.arguments;
    const plugins = argument && argument.type !== 'StringLiteral' && pluginsOf(argument, file, parents, constants);
    if (plugins) node.extra = { ...node.extra, plugins };
  }
}
