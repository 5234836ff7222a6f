// Strings and regular expressions, where their declarations flatter or say too little.
import {
  allocate,
  append,
  argument,
  argumentsFrom,
  B,
  BOOLEAN,
  callUnknown,
  convertContents,
  COUNT,
  define,
  escape,
  getProperty,
  Goal,
  hasHiddenProperties,
  inherit,
  INTEGER,
  invocation,
  isOnly,
  keepObjects,
  mayHaveMethod,
  mayPass,
  NOTHING,
  NULL,
  ofBits,
  ofLiteral,
  only,
  QUIET,
  STRING,
  textsOf,
  toPrimitive,
  toText,
  tupleOf,
  UNDEFINED,
  union,
  unionOf,
  withBits,
  without,
  writeAny,
  type HeapObject,
  type Invocation,
  type Model,
  type Solver,
  type Value,
} from '../../solver/modelling.js';
import { groupsOf, type Group } from './groups.js';
import { ACCESSORS, hasStandard, skipping, SPECIES, type Hook } from './hooks.js';
import {
  apply,
  convertBothWays,
  elementsOf,
  iterating,
  methods,
  newIterator,
  newList,
  total,
  type ModelTable,
} from './kit.js';

const MAYBE_TEXT = withBits(STRING, B.QUIET);

interface Pattern {
  readonly groups: readonly Group[] | undefined;
  readonly global: boolean | undefined;
}

const UNKNOWN_PATTERN: Pattern = { groups: undefined, global: undefined };

function patternOf({ maker, position, escapedBy }: HeapObject): Pattern {
  const op = maker instanceof Goal && escapedBy < 0 ? maker.clause.atoms[position].op : undefined;
  return op?.kind === 'regexp'
    ? { groups: groupsOf(op.pattern, op.flags), global: op.flags.includes('g') }
    : UNKNOWN_PATTERN;
}

/** `text` is the pattern that a string or another primitive stands for. */
function patternsIn(value: Value, text: Pattern): Pattern[] {
  return [
    ...value.objects.map(patternOf),
    ...(value.bits & B.OBJECTS ? [UNKNOWN_PATTERN] : []),
    ...(value.all & B.PRIMITIVES ? [text] : []),
  ];
}

const captured = ({ optional }: Group): Value => (optional ? MAYBE_TEXT : STRING);

function namedGroups(solver: Solver, groups: readonly Group[] | undefined, tag: string): Value {
  if (groups && !groups.some(({ name }) => name)) return QUIET;
  const record = allocate(solver, `groups ${tag}`, B.OBJECT, undefined);
  inherit(solver, record, NULL);
  for (const group of groups ?? []) if (group.name) define(solver, record, group.name, captured(group));
  if (!groups) writeAny(solver, record, 'anyText', MAYBE_TEXT);
  return withBits(record.value, groups ? 0 : B.QUIET);
}

function matchOf(solver: Solver, { groups }: Pattern): Value {
  const tag = groups?.map(({ name, optional }) => `${name ?? ''}${optional ? '?' : '!'}`).join() ?? 'any';
  const match = tupleOf(solver, `match ${tag}`, [STRING, ...(groups ?? []).map(captured)]);
  if (!groups) append(solver, match, MAYBE_TEXT);
  define(solver, match, 'index', COUNT);
  define(solver, match, 'input', STRING);
  define(solver, match, 'groups', namedGroups(solver, groups, tag));
  define(solver, match, 'indices', ofBits(B.ARRAY | B.ABSENT | B.VAGUE)).enumerable = false;
  return match.value;
}

/** A match converts the `lastIndex` of its pattern. */
function convertLastIndex(solver: Solver, pattern: Value): void {
  for (const object of pattern.objects)
    if (!hasStandard(solver, object.value, ['lastIndex']))
      toPrimitive(solver, getProperty(solver, object.value, 'lastIndex'), 'number');
}

/** A pattern that is no regular expression is asked for the hook itself, and is then made into one. */
function hasPatchedHook(solver: Solver, pattern: Value, hook: symbol): boolean {
  const own = getProperty(solver, only(pattern, B.PRESENT_PRIMITIVES), hook);
  return (own.all & B.FUNCTION) !== 0 || !hasStandard(solver, solver.library.prototypeOf('RegExp').value, [hook]);
}

/** A method that takes a pattern. An object of the program's may stand in for one, through a well-known symbol. */
function withPattern(hook: symbol, model: (solver: Solver, call: Invocation, pattern: Value) => Value): Model {
  // `Symbol.match` makes any object count as a pattern. Only the methods of a regular expression go on to its other hooks.
  const ofPatterns: Hook = (solver, value) => {
    const patterns = keepObjects(value, (object) => (getProperty(solver, object.value, hook).all & B.FUNCTION) !== 0);
    return hasStandard(solver, patterns, ['exec', 'flags', 'global', ACCESSORS, SPECIES]);
  };
  return skipping({ first: [hook, Symbol.match, ofPatterns] }, (solver, call) => {
    const pattern = argument(call, 0);
    toText(solver, union(call.receiver, pattern));
    convertLastIndex(solver, pattern);
    const result = model(solver, call, pattern);
    const isPatched = mayHaveMethod(solver, hook) && hasPatchedHook(solver, pattern, hook);
    return isPatched ? union(result, callUnknown(solver, call)) : result;
  });
}

const exec: Model = (solver, call) => {
  toText(solver, argument(call, 0));
  convertLastIndex(solver, call.receiver);
  return union(unionOf(patternsIn(call.receiver, UNKNOWN_PATTERN).map((one) => matchOf(solver, one))), NULL);
};

const test: Model = (solver, call) => (
  toText(solver, argument(call, 0)),
  convertLastIndex(solver, call.receiver),
  BOOLEAN
);

function patternText(solver: Solver, pattern: Value): Value {
  // The getter of `flags` reads a property for each flag.
  if (!hasStandard(solver, pattern, [ACCESSORS])) callUnknown(solver, invocation(pattern, []));
  return convertContents(solver, union(getProperty(solver, pattern, 'source'), getProperty(solver, pattern, 'flags')));
}

const match = withPattern(Symbol.match, (solver, _, pattern) => {
  const results = patternsIn(pattern, { groups: undefined, global: false }).map((one) => {
    const all = one.global === false ? undefined : tupleOf(solver, 'matches', [STRING]);
    if (all) append(solver, all, STRING);
    return union(all?.value ?? NOTHING, one.global ? NOTHING : matchOf(solver, one));
  });
  return union(unionOf(results), NULL);
});

const replace = withPattern(Symbol.replace, (solver, call, pattern) => {
  const replacer = argument(call, 1);
  toText(solver, only(replacer, ~B.FUNCTION));
  for (const { groups } of replacer.all & B.FUNCTION ? patternsIn(pattern, { groups: [], global: false }) : []) {
    const names = namedGroups(solver, groups, 'replace');
    const args = groups
      ? [STRING, ...groups.map(captured), COUNT, STRING, ...(names === QUIET ? [] : [names])]
      : [STRING];
    toText(
      solver,
      apply(
        solver,
        replacer,
        args,
        UNDEFINED,
        groups ? NOTHING : withBits(union(COUNT, union(MAYBE_TEXT, names)), B.VAGUE),
      ),
    );
  }
  return STRING;
});

const split = withPattern(Symbol.split, (solver, call, pattern) => {
  const mayHaveGaps = patternsIn(pattern, { groups: [], global: false }).some(
    ({ groups }) => !groups || groups.some(({ optional }) => optional),
  );
  const [texts, separators] = [textsOf(call.receiver), textsOf(pattern)];
  const isWhole = !mayPass(call, 1);
  toPrimitive(solver, argument(call, 1), 'number');
  // A list of words is often written as one string, and its words go on to be keys.
  const parts =
    texts?.length === 1 && separators?.length === 1 && separators[0] !== '' && isWhole
      ? unionOf(texts[0].split(separators[0]).map(ofLiteral))
      : mayHaveGaps
        ? MAYBE_TEXT
        : STRING;
  // Splitting at a separator that is not empty gives at least one part.
  if (!isWhole || !isOnly(pattern, B.FULL_TEXT)) return newList(solver, 'split', parts);
  const list = tupleOf(solver, 'parts', [parts]);
  append(solver, list, parts);
  return list.value;
});

/** A method that maps each literal string to another. */
function folding(change: (text: string) => string): Model {
  return (solver, { receiver }) => {
    const texts = textsOf(toText(solver, receiver));
    return texts ? unionOf(texts.map((text) => ofLiteral(change(text)))) : STRING;
  };
}

function onText(result: Value): Model {
  return (solver, call) => (toText(solver, call.receiver), convertBothWays(solver, argumentsFrom(call, 0)), result);
}

export const TEXTS: ModelTable = {
  ...methods('String', {
    match: total(match),
    matchAll: withPattern(Symbol.matchAll, (solver, _, pattern) =>
      newIterator(solver, 'matchAll', unionOf(patternsIn(pattern, UNKNOWN_PATTERN).map((one) => matchOf(solver, one)))),
    ),
    'replace replaceAll': total(replace),
    split: total(split),
    search: withPattern(Symbol.search, () => INTEGER),
    'indexOf lastIndexOf': total(onText(INTEGER)),
    charCodeAt: total(onText(ofBits(B.COUNT | B.NAN))),
    'slice substring substr charAt trim trimStart trimEnd concat': total(onText(STRING)),
    toLowerCase: total(folding((text) => text.toLowerCase())),
    toUpperCase: total(folding((text) => text.toUpperCase())),
    '@@iterator': iterating('characters', (solver, text) => (toText(solver, text), ofBits(B.FULL_TEXT))),
  }),
  'StringConstructor.raw': (solver, call) => {
    const texts = elementsOf(solver, getProperty(solver, argument(call, 0), 'raw'));
    return convertContents(solver, union(without(texts, B.ABSENT), argumentsFrom(call, 1)));
  },
  // Without `new` it may give back the pattern that it is given.
  RegExpConstructor: {
    amends: (_, call, declared) =>
      call.newTarget
        ? declared
        : union(
            declared,
            keepObjects(
              only(argument(call, 0), B.OBJECT),
              (object) => hasHiddenProperties(object) || object.fields.has(Symbol.match),
            ),
          ),
  },
  ...methods('RegExp', {
    exec: total(exec),
    test: total(test, { receiver: ['exec'] }),
    toString: {
      run: (solver: Solver, { receiver }: Invocation) => patternText(solver, receiver),
      converts: (solver: Solver, pattern: HeapObject) => patternText(solver, pattern.value),
    },
    // `compile` gives its receiver another pattern, and the groups of an escaped one are not known.
    compile: { amends: (solver, call, declared) => (escape(solver, call.receiver), declared) },
    '@@match @@matchAll @@replace @@split @@search': callUnknown,
  }),
};
