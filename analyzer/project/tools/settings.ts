// What the settings of bundlers and linters, and ambient declarations, say. They are parsed and never run.
import path from 'node:path';
import type * as Babel from '@babel/parser';
import type * as t from '@babel/types';
import { load } from '../load.js';
import { Constants, forEachNode, lastName } from '../source/constants.js';

export interface Alias {
  /** As webpack writes it: a closing `$` asks for the whole specifier. Empty for a folder in which any name is sought. */
  name: string;
  target: string;
}

export interface BuildSettings {
  aliases: Alias[];
  globals: string[];
}

/** Settings that cannot be parsed say nothing. If they are a source too, they get their finding as one. */
function parseSettings(file: string, text: string): t.Node | undefined {
  const { parse, parseExpression } = load('@babel/parser') as typeof Babel;
  try {
    if (!/\.[cm]?[jt]s$/.test(file)) return parseExpression(text);
    const plugins: Babel.ParserPlugin[] = file.endsWith('ts') ? [['typescript', { dts: file.includes('.d.') }]] : [];
    return parse(text, { sourceType: 'unambiguous', errorRecovery: true, attachComment: false, plugins }).program;
  } catch {
    return undefined;
  }
}

function membersOf(node: t.Node | undefined): [name: string, value: t.Node][] {
  if (node?.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((member): [string, t.Node][] => {
    const name = member.type === 'ObjectProperty' && lastName(member.key);
    return name ? [[name, member.value]] : [];
  });
}

const itemsOf = (node: t.Node): t.Node[] =>
  node.type === 'ArrayExpression' ? node.elements.filter((item) => item !== null) : [];

/** The name and value of `name: value`, `x.name = value` and `name(value)`. */
function settingAt(node: t.Node): [name?: string, value?: t.Node] {
  if (node.type === 'ObjectProperty') return [lastName(node.key), node.value];
  if (node.type === 'AssignmentExpression') return [lastName(node.left), node.right];
  const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
  return isCall ? [lastName(node.callee), node.arguments[0]] : [];
}

/** Whether a node is `….alias`, or a chain of calls on that. */
function isAliasTable(node: t.Node): boolean {
  while (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') node = node.callee.object;
  return lastName(node) === 'alias';
}

/** `folder` is the package's, from which the tool is run. */
export function readBuildSettings(file: string, text: string, folder: string): BuildSettings {
  const settings: BuildSettings = { aliases: [], globals: [] };
  const root = /alias|define|provide|modules|root/i.test(text) ? parseSettings(file, text) : undefined;
  if (!root) return settings;
  const constants = new Constants(root, file, folder);
  const alias = (name: string | undefined, value: t.Node | undefined): void => {
    const target = value && constants.textOf(value);
    if (name === undefined || !target || target.includes('node_modules')) return;
    settings.aliases.push({ name, target: path.resolve(folder, target) });
    // To Vite, `/src` is in the package.
    if (target.startsWith('/') && !target.startsWith(folder)) settings.aliases.push({ name, target: folder + target });
  };
  forEachNode(root, (node) => {
    const [name = '', written] = settingAt(node);
    const value = written && constants.definitionOf(written);
    if (!value) return;
    if (/^(?:alias|addWebpackAlias|resolveAlias)$/.test(name)) {
      for (const member of membersOf(value)) alias(...member);
      for (const entry of itemsOf(value).map((item) => new Map(membersOf(item))))
        alias(entry.has('find') ? constants.textOf(entry.get('find')!) : undefined, entry.get('replacement'));
    }
    if (name === 'modules' || name === 'root') for (const item of itemsOf(value)) alias('', item);
    if (/^(?:define|DefinePlugin|ProvidePlugin)$/.test(name))
      settings.globals.push(...membersOf(value).map(([key]) => key.replace(/^window\.|\..*/g, '')));
    if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression' && isAliasTable(node.left.object))
      alias(name, value);
    if (node.type === 'CallExpression' && name === 'set' && isAliasTable(node))
      alias(constants.textOf(value), node.arguments[1]);
  });
  return settings;
}

/** The globals of one of ESLint's environments. */
export function globalsOfSet(name: string): string[] {
  const sets = load('globals') as Record<string, object | undefined>;
  return Object.keys((Object.hasOwn(sets, name) && sets[name]) || {});
}

/** The language and the hosts are known from their declarations. */
export const isLibrarySet = (name: string): boolean =>
  !/^(?:es\d*|builtin|node\w*|browser|commonjs|shared-node-browser|(?:service)?worker|amd)$/.test(name);

export function readLinterGlobals(file: string, text: string): string[] {
  const root =
    /"(?:globals|eslintConfig)"/.test(text) || !file.endsWith('package.json') ? parseSettings(file, text) : undefined;
  const globals: string[] = [];
  if (!root) return globals;
  forEachNode(root, (node) => {
    const [name, value] = settingAt(node);
    if (!value) return;
    const isOff = (setting: t.Node): boolean => 'value' in setting && setting.value === 'off';
    const keys = membersOf(value).flatMap(([key, setting]) => (isOff(setting) ? [] : key));
    if (name === 'globals' || name === 'predef')
      globals.push(...keys, ...itemsOf(value).flatMap((item) => lastName(item) ?? []));
    if (name === 'env') globals.push(...keys.filter(isLibrarySet).flatMap(globalsOfSet));
  });
  return globals;
}

function valuesDeclaredBy(node: t.Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => lastName(id) ?? []);
  const isValue = /^(?:TSDeclareFunction|ClassDeclaration|TSEnumDeclaration|TSModuleDeclaration)$/.test(node.type);
  const id = isValue && 'id' in node ? node.id : undefined;
  return id?.type === 'Identifier' ? [id.name] : [];
}

/** The values that a `.d.ts` file declares to be global. */
export function readAmbientGlobals(file: string, text: string): string[] {
  const isModule = /^(?:import|export)\b/m.test(text);
  const mayDeclare = isModule ? /\bdeclare global\b/ : /^(?:declare (?!module ['"])|interface Window\b)/m;
  const root = mayDeclare.test(text) ? parseSettings(file, text) : undefined;
  if (root?.type !== 'Program') return [];
  const inGlobalBlock = (node: t.Statement): t.Statement[] =>
    node.type === 'TSModuleDeclaration' && node.kind === 'global' ? (node.body as t.TSModuleBlock).body : [];
  return [...(isModule ? [] : root.body), ...root.body.flatMap(inGlobalBlock)].flatMap((node) =>
    node.type === 'TSInterfaceDeclaration' && node.id.name === 'Window'
      ? node.body.body.flatMap((member) => ('key' in member && lastName(member.key)) || [])
      : valuesDeclaredBy(node),
  );
}
