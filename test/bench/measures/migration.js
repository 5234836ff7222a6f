// Annotated programs must behave as before, keep their comments, and satisfy TypeScript.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { parseProgram } from '../../oracle/probes.js';
import { sourcesIn } from '../../oracle/run.js';
import { CHECK_JS, compile, eachNode, errorsIn, members, ownSources } from '../compiler.js';
import { mean, share, sum } from '../figures.js';
import { softtypeOutput } from '../softtype.js';
import { behavesAlike, read, scratch } from '../store.js';
import { inferredFromUsage } from '../typescript.js';

/** How much of the program TypeScript can see, and how much of it is hidden from TypeScript. */
function typedness(program, folder) {
  const checker = program.getTypeChecker();
  const count = { names: 0, typed: 0, escapes: 0, lines: 0 };
  const saysNothing = (type) => {
    const parts = members(checker, type);
    return (
      parts.length === 0 ||
      parts.some((part) => part.type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) && !type.isTypeParameter())
    );
  };
  const isVague = (item) => {
    const type = checker.getTypeAtLocation(item);
    return saysNothing(type) || (checker.isArrayType(type) && type.getNumberIndexType().flags & ts.TypeFlags.Any);
  };
  const isCast = (item) =>
    ts.isAssertionExpression(item) || (ts.isParenthesizedExpression(item) && ts.getJSDocTypeTag(item));
  const isName = (item) =>
    ((ts.isParameter(item) && item.parent.body) || (ts.isVariableDeclaration(item) && item.initializer)) &&
    ts.isIdentifier(item.name);
  for (const source of ownSources(program, folder)) {
    count.lines += source.text.split('\n').length;
    count.escapes += source.text.match(/@ts-(expect-error|ignore)/g)?.length ?? 0;
    if (source.text.includes('@ts-nocheck')) count.escapes += source.text.split('\n').length;
    eachNode(source, (item) => {
      if (isCast(item) && isVague(item)) count.escapes++;
      if (!isName(item)) return;
      count.names++;
      if (!isVague(item.name)) count.typed++;
    });
  }
  return count;
}

/** Doc comments aside, since their tags move into the types. */
function keepsComments(original, copy, extension) {
  return sourcesIn(original).every((file) => {
    const target = path.join(copy, file.replace(/js$/, extension));
    if (!fs.existsSync(target)) return true;
    const text = read(target);
    return parseProgram(read(original, file)).comments.every(
      ({ value }) => value.startsWith('*') || text.includes(value),
    );
  });
}

function assess(original, copy, extension) {
  const isTypeScript = extension === 'ts';
  if (isTypeScript) for (const file of sourcesIn(original)) fs.rmSync(path.join(copy, file), { force: true });
  const roots = fs
    .readdirSync(copy, { recursive: true })
    .filter((file) => (isTypeScript ? /\.ts$/ : /\.(?:js|d\.ts)$/).test(file));
  const program = compile(
    roots.sort().map((file) => path.join(copy, file)),
    isTypeScript ? {} : CHECK_JS,
  );
  const errors = errorsIn(program, copy).length;
  const { names, typed, escapes, lines } = typedness(program, copy);
  program.emit();
  return {
    broken: keepsComments(original, copy, extension) && behavesAlike(original, copy) ? 0 : 1,
    compiles: errors === 0 ? 100 : 0,
    typed: share(typed, names),
    leftover: (1000 * (errors + escapes)) / lines,
  };
}

const annotating = (form, extension) => ({
  section: 'programs',
  totals: { broken: sum, compiles: mean, typed: mean, leftover: mean },
  measure: ({ folder }) => ({
    softtype: assess(folder, scratch(folder, softtypeOutput(folder, ['annotate', 'main.js', '--to', form])), extension),
    'TypeScript 6, infer': assess(folder, inferredFromUsage(folder, extension), extension),
  }),
});

export const migration = annotating('ts', 'ts');
export const jsdoc = annotating('jsdoc', 'js');
