// How much of the output the compiler can see, and the places that need a person.
import { ts } from 'ts-morph';
import { placeAt } from '../../../analyzer/project/source/lines.js';
import { count, formatNumber } from '../../../analyzer/project/wording.js';
import { printable, where } from '../../text/style.js';
import { isVague } from './compiler-types.js';
import { describeErrorCount, lacksReactTypes } from './compiler.js';
import { annotationOf, descendants, hasBody, isCast } from './nodes.js';
import type { Notation } from './notation.js';
import { reasonOf } from './suppress.js';
import { type Remark, remarkAt, type Unit, type Compilation } from './compilation.js';

const SHOWN_SUPPRESSIONS = 20;

function describe({ unit, offset, message }: Remark): string {
  return `  ${unit.source ? where(placeAt(unit.source, offset, offset)) : printable(unit.name)}  ${printable(message)}`;
}

function suppressionsIn(unit: Unit): Remark[] {
  const added = [...unit.draft.text.matchAll(/\/[/*] @ts-expect-error (.*?)(?: \*\/\})?$/gm)].filter(({ index }) =>
    unit.draft.isGenerated(index),
  );
  return added.map((match) => remarkAt(unit, match.index, match[1]));
}

function isName(node: ts.Node): node is ts.ParameterDeclaration | ts.VariableDeclaration | ts.BindingElement {
  const counts =
    ts.isBindingElement(node) ||
    (ts.isParameter(node) && hasBody(node.parent)) ||
    (ts.isVariableDeclaration(node) && !!node.initializer);
  return counts && ts.isIdentifier(node.name);
}

export function summarize(compilation: Compilation, form: Notation['form']): string[] {
  const { checker, units } = compilation;
  const nodes = compilation.files.flatMap((file) => descendants(file));
  const names = nodes.filter(isName);
  const typed = names.filter(({ name }) => !isVague(checker, checker.getTypeAtLocation(name))).length;
  const casts = nodes.filter((node) => isCast(node) && compilation.isGenerated(annotationOf(node) ?? node)).length;
  const assertions = nodes.filter(ts.isNonNullExpression).length;
  const suppressions = units.flatMap(suppressionsIn);
  const errors = units.flatMap((unit) =>
    compilation
      .errorsIn(unit)
      .map((error) => remarkAt(unit, error.start, `Still an error: ${reasonOf(error, compilation.cwd)}`)),
  );

  const share = Math.floor((100 * typed) / names.length);
  const others = typed < names.length ? ' The rest are any.' : '';
  const added = [count(casts, 'cast'), ...(form === 'ts' ? [count(assertions, 'non-null assertion')] : [])];
  const lines = [
    names.length === 0
      ? 'There are no parameters or variables to type.'
      : `Typed ${formatNumber(typed)} of ${formatNumber(names.length)} parameters and variables (${share}%).${others}`,
    `Added ${added.join(', ')} and ${count(suppressions.length, '@ts-expect-error comment')}.`,
    ...(form === 'jsdoc' && casts > 0 ? ['Each cast puts parentheses round an expression. All else is comments.'] : []),
    describeErrorCount(errors.length),
    ...(lacksReactTypes(compilation.cwd) ? ['That needs the types of React: npm install --save-dev @types/react'] : []),
  ];
  const remarks = [...compilation.remarks, ...errors, ...suppressions.slice(0, SHOWN_SUPPRESSIONS)];
  if (remarks.length === 0) return lines;
  const hidden = suppressions.length - SHOWN_SUPPRESSIONS;
  const rest = hidden > 0 ? [`  and ${formatNumber(hidden)} more: search the output for @ts-expect-error`] : [];
  return [...lines, 'These places need a person:', ...remarks.map(describe), ...rest];
}
