// TypeScript 6's compiler API, with the settings that every measure shares.
import path from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/scratch.js';

const PACKAGES = path.join(ROOT, 'node_modules');

export const OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  strict: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [path.join(PACKAGES, '@types')],
};

export const CHECK_JS = { allowJs: true, checkJs: true, noEmit: true };

const libraries = new Map();

/** A program whose standard library files are parsed once for the whole process. */
export function compile(files, options) {
  const all = { ...OPTIONS, ...options };
  const host = ts.createCompilerHost(all);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (!name.startsWith(PACKAGES)) return getSourceFile(name, ...rest);
    if (!libraries.has(name)) libraries.set(name, getSourceFile(name, ...rest));
    return libraries.get(name);
  };
  return ts.createProgram(files, all, host);
}

export const ownSources = (program, folder) =>
  program.getSourceFiles().filter((file) => file.fileName.startsWith(folder));

export const errorsIn = (program, folder) =>
  ownSources(program, folder).flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);

export function eachNode(node, visit) {
  visit(node);
  ts.forEachChild(node, (child) => eachNode(child, visit));
}

const PRIMITIVES = [
  [ts.TypeFlags.VoidLike, 'undefined'],
  [ts.TypeFlags.Null, 'null'],
  [ts.TypeFlags.BooleanLike, 'boolean'],
  [ts.TypeFlags.NumberLike, 'number'],
  [ts.TypeFlags.StringLike, 'string'],
  [ts.TypeFlags.BigIntLike, 'bigint'],
  [ts.TypeFlags.ESSymbolLike, 'symbol'],
];

/** The members of a union, each with its kind. A type that says nothing has the kind "unknown". */
export function members(checker, type) {
  if (type.flags & ts.TypeFlags.Instantiable) type = checker.getBaseConstraintOfType(type) ?? checker.getUnknownType();
  if (type.isUnion()) return type.types.flatMap((member) => members(checker, member));
  if (type.flags & ts.TypeFlags.Never) return [];
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return [{ type, kind: 'unknown' }];
  const parts = type.isIntersection() ? type.types : [type];
  const primitive = PRIMITIVES.find(([flag]) => parts.some((part) => part.flags & flag));
  if (primitive) return [{ type, kind: primitive[1] }];
  const callable =
    type.getCallSignatures().length || type.getConstructSignatures().length || type.symbol?.name === 'Function';
  return [{ type, kind: callable ? 'function' : checker.isArrayLikeType(type) ? 'array' : 'object' }];
}
