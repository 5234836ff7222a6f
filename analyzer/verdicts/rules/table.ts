// Every rule that a finding can have. docs/findings.md gives an example of each.

export const RULES = {
  'nullish-access': 'A property is used on null or undefined, or such a value is destructured.',
  'not-callable': 'What is called is not a function, or is a class.',
  'not-constructible': 'What new is applied to is not a constructor.',
  'not-iterable': 'What is looped over or spread is not iterable.',
  'invalid-operand':
    'An operator rejects its operand: in, instanceof, a private name, or a BigInt mixed with a number.',
  'invalid-argument': 'A built-in function rejects an argument.',
  'readonly-assignment': 'A getter, a frozen object or a primitive is assigned to.',
  'undeclared-name': 'A name is used that nothing declares.',
  'use-before-declaration': 'A let, const or class is used before its declaration has run.',
  'const-assignment': 'A constant or an import is assigned to.',
  'missing-export': 'A name is imported from a module that does not export it.',
  'import-cycle': 'A module is required while it is still loading, before it has set its exports.',
  'missing-property': 'A property is used that the value does not have.',
  'misspelt-assignment':
    'A property is written that nothing reads, where one with nearly that name is read and not written.',
  'missing-argument': 'A call leaves out an argument that is then used.',
  'missing-result': 'The result of a call is used, but the function does not return one.',
  'wrong-this': 'A function uses this, and is called with another object or with none.',
  'missing-await': 'A promise is used as if it were its value.',
  'implicit-global': 'Sloppy code assigns to a name that nothing declares, and so makes a global.',
  'undefined-operand': 'undefined is used in arithmetic or turned into text.',
  'impossible-comparison': 'A comparison can never be true.',
  'missing-case': 'A switch without a default leaves out a member of a tagged union.',
  'jsdoc-mismatch': 'The code contradicts a type in a JSDoc comment.',
  'broken-condition': 'A call or a return breaks a @pre, @post or @invariant condition.',
  'invalid-condition': 'A @pre, @post or @invariant condition does not parse, is not pure, or is out of place.',
  'unreadable-file': 'A file cannot be read or parsed, and so is not analysed.',
} as const;

export type Rule = keyof typeof RULES;

export const isRule = (name: string): name is Rule => Object.hasOwn(RULES, name);

const COSTS: Partial<Record<Rule, number>> = {
  'misspelt-assignment': 1,
  'implicit-global': 1,
  'undefined-operand': 1,
  'impossible-comparison': 1,
  'missing-case': 1,
  'invalid-condition': 0,
  'jsdoc-mismatch': 0,
};

/** A crash costs more than a wrong value, and that more than a wrong comment. */
export const costOf = (rule: string): number => COSTS[rule as Rule] ?? 2;
