// Grades generated declarations against a reference.
import ts from 'typescript';
import { members } from './compiler.js';

const NAMED = new Set(['Date', 'Map', 'Promise', 'RegExp', 'Set']);
const MAX_DEPTH = 4;

/** Pairs each parameter, result and field of the reference with the generated one, and grades it. */
export function gradeSlots(checker, referenceFolder, reference, generated) {
  const slots = [];
  const visited = new Set();
  const isOwn = (symbol) =>
    symbol.declarations?.some((item) => item.getSourceFile().fileName.startsWith(referenceFolder));
  const split = (types) =>
    types.flatMap((type) => members(checker, type)).filter(({ kind }) => kind !== 'null' && kind !== 'undefined');

  function labels(types, nested) {
    return [
      ...new Set(
        split(types).map(({ type, kind }) => {
          if (kind === 'array' && !nested)
            return `(${labels([type.getNumberIndexType() ?? checker.getAnyType()], true).join('|')})[]`;
          return NAMED.has(type.symbol?.name) ? type.symbol.name : kind;
        }),
      ),
    ].sort();
  }

  function grade(wanted, got) {
    const expected = labels(wanted);
    if (expected.includes('unknown')) return;
    const actual = labels(got).map((label) =>
      label.endsWith('[]') && expected.includes('(unknown)[]') ? '(unknown)[]' : label,
    );
    const stem = (label) => label.replace(/^\(.*/, 'array');
    let verdict = 'wrong';
    if (got.length === 0) verdict = 'missing';
    else if (actual.includes('unknown')) verdict = 'any';
    else if (expected.join() === [...new Set(actual)].sort().join()) verdict = 'right';
    else if (actual.some((label) => expected.map(stem).includes(stem(label)))) verdict = 'partly';
    slots.push(verdict);
  }

  function walkSignatures(name, wanted, got, depth) {
    const parameter = (signatures, index) =>
      signatures.flatMap((signature) =>
        index < signature.parameters.length || ts.signatureHasRestParameter(signature)
          ? [signature.getTypeParameterAtPosition(index)]
          : [],
      );
    const results = (signatures) => signatures.map((signature) => signature.getReturnType());
    const arity = Math.max(...wanted.map((signature) => signature.parameters.length));
    for (let index = 0; index < arity; index++)
      walk(`${name}(${index})`, parameter(wanted, index), parameter(got, index), depth + 1);
    walk(`${name}()`, results(wanted), results(got), depth + 1);
  }

  const queue = [];
  function walk(name, wanted, got, depth) {
    const isFunction = split(wanted).length > 0 && split(wanted).every(({ kind }) => kind === 'function');
    if (depth > 0 && !(isFunction && !name.endsWith(')'))) grade(wanted, got);
    if (depth < MAX_DEPTH) queue.push({ name, wanted, got, depth });
  }

  walk('', [reference], generated ? [generated] : [], 0);
  while (queue.length) {
    // A type is graded where it is first met, so parameters wait: there it is most likely to differ.
    const [{ name, wanted, got, depth }] = queue.splice(
      Math.max(
        0,
        queue.findIndex((item) => !/\(\d/.test(item.name)),
      ),
      1,
    );
    const others = split(got)
      .filter(({ kind }) => kind === 'object' || kind === 'function')
      .map(({ type }) => type);
    for (const { type, kind } of split(wanted)) {
      const identity =
        type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && kind === 'object'
          ? type.symbol
          : type;
      if ((kind !== 'object' && kind !== 'function') || visited.has(identity)) continue;
      visited.add(identity);
      const signatures = (one) => [...one.getCallSignatures(), ...one.getConstructSignatures()];
      if (signatures(type).length) walkSignatures(name, signatures(type), others.flatMap(signatures), depth);
      for (const property of type.getProperties().filter((symbol) => isOwn(symbol) && !symbol.name.startsWith('_'))) {
        const matches = others.flatMap((other) => other.getProperty(property.name) ?? []);
        walk(
          `${name}.${property.name}`,
          [checker.getTypeOfSymbol(property)],
          matches.map((symbol) => checker.getTypeOfSymbol(symbol)),
          depth + 1,
        );
      }
    }
  }
  return slots;
}
