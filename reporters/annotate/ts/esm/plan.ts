// Decides which CommonJS files can become ES modules and still do the same.
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import type * as T from '@babel/types';
import { Manifests } from '../../../../analyzer/project/discover/manifest.js';
import type { SourceFile } from '../../../../analyzer/project/model.js';
import { relativeName } from '../../../../analyzer/project/paths.js';
import { parseSource } from '../../../../analyzer/project/source/parse.js';
import { isChanged, memberRead, type NodePath, programPath, topStatement } from '../../../rewrite/scopes.js';
import { startOf } from '../../../rewrite/syntax.js';
import {
  constantName,
  followsOnlyInert,
  isInert,
  type Load,
  type Obstacle,
  type Survey,
  surveyModule,
} from './survey.js';

export interface Link extends Load {
  /** The file that is loaded, unless Node has it built in. */
  file?: string;
  target?: Module;
  /** How to import a package. */
  bare?: string;
}

export interface Module extends Survey {
  source: SourceFile;
  links: Link[];
  /** Each export and its variable, where the file will have no default export. */
  named?: Map<string, string>;
}

export const becomesEsm = ({ source, obstacle }: Module): boolean => source.format === 'commonjs' && !obstacle;

/** The key and the variable of each part of `{ a, b: c }`, if all are that plain. */
export function plainPairs(node: T.Node): [key: string, value: T.Identifier][] | undefined {
  if (node.type !== 'ObjectPattern' && node.type !== 'ObjectExpression') return undefined;
  const pairs = node.properties.flatMap((it): [string, T.Identifier][] =>
    it.type === 'ObjectProperty' && !it.computed && it.key.type === 'Identifier' && it.value.type === 'Identifier'
      ? [[it.key.name, it.value]]
      : [],
  );
  return pairs.length === node.properties.length && pairs.length > 0 ? pairs : undefined;
}

function namedExports({ whole, members }: Survey): Map<string, string> | undefined {
  if (!whole) return new Map(members.map(({ name, local }) => [name, local ?? name]));
  const value = whole.get('right');
  const pairs = plainPairs(value.node);
  if (!pairs || !value.isObjectExpression() || pairs.some(([key]) => key === 'default')) return undefined;
  const areConstant = value.get('properties').every((it) => constantName(it.get('value') as NodePath));
  return areConstant ? new Map(pairs.map(([key, { name }]) => [key, name])) : undefined;
}

/** The members that are read of what a `require` gives, unless it is used as a whole. */
function membersUsed(call: NodePath): string[] | undefined {
  const { parent } = call;
  if (parent.type === 'ExpressionStatement') return [];
  if (parent.type === 'VariableDeclarator' && parent.id.type !== 'Identifier')
    return plainPairs(parent.id)?.map(([key]) => key);
  const binding =
    parent.type === 'VariableDeclarator' ? call.scope.getBinding((parent.id as T.Identifier).name) : undefined;
  if (binding && !binding.constant) return undefined;
  const names = (binding?.referencePaths ?? [call]).map((use) =>
    isChanged(use.parentPath as NodePath) ? undefined : memberRead(use),
  );
  return names.every((name) => name !== undefined) ? names : undefined;
}

function resolve(specifier: string, from: SourceFile): string | undefined {
  try {
    return createRequire(from.path).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Settles how a link is imported, or says why an import would differ. */
function differenceOf(link: Link, manifests: Manifests): string | undefined {
  const { specifier, file, target, path: call } = link;
  if (isBuiltin(specifier)) return undefined;
  if (!file) return `${specifier} is not found, so what an import of it gives is not known`;
  const statement = topStatement(call);
  const first = statement.isVariableDeclaration() ? statement.node.declarations[0].init : statement.node;
  const isFirst = isInert(statement) || (first && startOf(first) === startOf(call.node));
  if (!isFirst || !followsOnlyInert(call)) return `an import would load ${specifier} before the code above it`;
  if (target) return target.source.format === 'commonjs' ? undefined : `${specifier} is already an ES module`;
  if (!/\.(?:c?js|json)$/.test(file)) return `an import cannot load ${specifier}`;
  if (manifests.nearest(path.dirname(file))?.fields.type === 'module' && file.endsWith('.js'))
    return `${specifier} is already an ES module`;
  if (/^[./]/.test(specifier)) return undefined;
  const [name] = /^(?:@[^/]+\/)?[^/]+/.exec(specifier) ?? [specifier];
  const manifest = manifests.packageOf(file);
  const map = manifest?.fields.exports;
  if (!manifest || specifier.startsWith('#') || /"(?:import|require)":/.test(JSON.stringify(map ?? '')))
    return `an import of ${specifier} would load another file than require does`;
  link.bare = map || name === specifier ? specifier : `${name}/${relativeName(manifest.folder, file)}`;
  return undefined;
}

function isOnCycle(module: Module): boolean {
  const reached = new Set(module.links.map(({ target }) => target));
  for (const other of reached) for (const { target } of other?.links ?? []) reached.add(target);
  return reached.has(module);
}

function keep(module: Module, reason: string, node: Obstacle['node'] = module.program.node): void {
  module.obstacle ??= { node, reason };
}

/** A file that stays CommonJS cannot load an ES module, and an import that is there expects what it gets now. */
function keepWhatOthersNeed(modules: readonly Module[]): void {
  for (const { source, links } of modules) {
    for (const { target, path: call, isStatic } of links) {
      if (!target) continue;
      if (!isStatic) keep(target, `${source.name} loads it in a way that stays as it is`);
      if (!target.named || membersUsed(call)?.every((name) => target.named?.has(name))) continue;
      if (target.whole) target.named = undefined;
      else keep(target, `${source.name} uses its exports as an object`);
    }
  }
  const loader = modules.find(({ loadsAny }) => loadsAny)?.source.name;
  if (loader) for (const module of modules) keep(module, `${loader} may require it by a computed name`);
  const kept = new Set(modules.filter((module) => !becomesEsm(module)));
  for (const { source, links } of kept) {
    for (const { target } of links) {
      if (!target) continue;
      keep(target, `${source.name} requires it`);
      kept.add(target);
    }
  }
}

export function planModules(files: readonly SourceFile[], convertible: readonly SourceFile[], cwd: string): Module[] {
  const manifests = new Manifests(cwd, []);
  const modules = files.flatMap((source): Module[] => {
    const tree = parseSource(source);
    const program = tree && programPath(tree);
    const survey = program && surveyModule(program);
    return survey ? [{ ...survey, source, links: [], named: namedExports(survey) }] : [];
  });
  const byPath = new Map(modules.map((module) => [module.source.path, module]));
  for (const module of modules) {
    if (!convertible.includes(module.source)) keep(module, 'it is left as it is');
    for (const load of module.loads) {
      const file = isBuiltin(load.specifier) ? undefined : resolve(load.specifier, module.source);
      const link = { ...load, file, target: byPath.get(file ?? '') };
      module.links.push(link);
      const difference = load.isStatic ? differenceOf(link, manifests) : undefined;
      if (difference) keep(module, difference, load.path.node);
    }
  }
  for (const module of modules.filter(isOnCycle)) keep(module, 'it is on a cycle of files that load each other');
  keepWhatOthersNeed(modules);
  return modules;
}
