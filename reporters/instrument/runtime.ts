// Puts together the runtime that ends an instrumented file.
import type { Environment, SourceFile } from '../../analyzer/project/model.js';
import type { Check, OperandKind } from './checks.js';
import type { Editor } from './editor.js';
import { RUNTIME_CODE, RUNTIME_VARIABLES } from './runtime-code.js';

/** The comment by which a second run knows an instrumented file. */
export const RUNTIME_MARK = 'softtype: the run-time checks of this file. Generated; do not edit.';

const EXPECTATIONS: Record<OperandKind, string> = {
  property: 'to be neither null nor undefined',
  destructure: 'to be neither null nor undefined',
  call: 'to be a function',
  construct: 'to be a constructor',
  iterate: 'to be iterable',
  in: 'to be an object',
  instanceof: 'to be a class or a function',
  brand: 'to be a member of the object',
  assign: 'to be a variable',
  name: 'to be declared',
  initialized: 'to be initialized',
  bigint: 'not to mix a BigInt with a number',
  'class-call': 'to be callable without new',
  argument: 'to be a valid argument',
  write: 'to be writable',
  arithmetic: 'to be defined for arithmetic',
  text: 'to be defined for use in text',
};

export interface RuntimeContext {
  file: SourceFile;
  environment: Environment;
  /** The code of an operand, short enough for a message. */
  excerptOf(check: Check): string;
  /** Where the analysis suspects that a bad value comes from, if anywhere. */
  originOf(check: Check): string | undefined;
}

export function renderRuntime(editor: Editor, context: RuntimeContext): string {
  const { onFail = 'throw', profile } = editor.options;
  const { common, saveProfile } = RUNTIME_CODE;
  const shared = common + RUNTIME_CODE.onFail[onFail];
  const source = profile
    ? shared + RUNTIME_CODE.profile + saveProfile[context.environment]
    : shared.replace(/\s*\$\$(?:ran|failed)\([^)]*\);/g, '');
  // The user's text is kept out of `expand`, which would take a `$$` in it for a prefix.
  const rows = editor.checks.placed.map((check) => `    ${literal(rowOf(check, context, profile))},`);
  return [
    `// ${RUNTIME_MARK}`,
    ...declarationsUsed(editor, source, [loaderOf(editor, context.file)]),
    `${editor.expand('function $$file()')} { return ${literal(context.file.name)}; }`,
    `${editor.expand('function $$checks()')} {\n  return [\n${rows.join('\n')}\n  ];\n}`,
  ].join('\n');
}

/** The variables, and the functions of `source` and `own` that the inserted code needs. A later one replaces its namesake. */
export function declarationsUsed(editor: Editor, source: string, own: readonly string[]): string[] {
  const global = editor.bindings.isDeclared('globalThis') ? "$$global.constructor('return this')()" : 'globalThis';
  const declarations = new Map(
    [...source.split(/^(?=function )/m), `function $$global() { return ${global}; }`, ...own].map((code) => [
      /\$\$(\w+)/.exec(code)?.[1],
      code.trim(),
    ]),
  );
  // Expanding a declaration adds the names that it mentions to the set, and so to this loop.
  const lines: string[] = [];
  for (const name of editor.used) if (declarations.has(name)) lines.push(editor.expand(declarations.get(name)!));
  return [editor.expand(`var ${RUNTIME_VARIABLES.map((name) => `$$${name}`).join(', ')};`), ...lines];
}

/** The file may have taken the name for itself. */
export const requireIn = ({ bindings }: Editor): string =>
  bindings.isDeclared('require') ? 'module.require' : 'require';

function loaderOf(editor: Editor, { format }: SourceFile): string {
  return format === 'esm'
    ? "function $$node(name) { return name === 'fs' ? $$fs : $$path; }\nimport * as $$fs from 'node:fs';\nimport * as $$path from 'node:path';"
    : `function $$node(name) { return ${requireIn(editor)}('node:' + name); }`;
}

function rowOf(check: Check, context: RuntimeContext, isProfiled = false): (string | number)[] {
  const origin = context.originOf(check);
  return [
    check.line,
    check.column,
    'description' in check ? check.description : `${context.excerptOf(check)} ${EXPECTATIONS[check.kind]}`,
    origin ? ` Suspected origin: ${origin}` : '',
    ...(isProfiled ? [check.kind, ...check.range] : []),
  ];
}

/** In ASCII, to suit any encoding, and without `<`, which could end a script element. */
export function literal(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[<\x7f-\uffff]/g, escape);
}
