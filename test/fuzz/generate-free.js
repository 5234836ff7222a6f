// Writes a program that keeps to no kinds. Each step is run as it is written, so the next can use what is really there:
// any method of any value, built-ins included. Each result goes to a function of its own, whose parameter the oracle checks.
import { types } from 'node:util';
import vm from 'node:vm';
import { newRealm } from '../oracle/run.js';
import * as idioms from './idioms.js';
import { Random } from './random.js';

const PRELUDE = `const yes = Date.now() > 0, three = Number('3'), word = ' a'.trim(), tag = Symbol();
let first, second = null, fuel = 200;`;

/** What varies between runs, or makes a function from text. */
const UNSTEADY = /^(?:random|constructor|caller|callee|arguments|stack|toLocale\w*|__\w+)$/;

const isObject = (value) => Object(value) === value;

const isNative = (value) =>
  typeof value === 'function' && /^function \S+\(\) { \[native/.test(Function.prototype.toString.call(value));

/** A built-in function, or an object whose own methods are. */
function isBuiltIn(value) {
  if (!isObject(value) || types.isProxy(value) || types.isArgumentsObject(value)) return false;
  const own = Reflect.ownKeys(value).map((key) => Reflect.getOwnPropertyDescriptor(value, key));
  return isNative(value) || own.some((member) => !member.enumerable && isNative(member.value));
}

/** The analysis cannot see into code that is made from text. */
function outsideCode(meddlers) {
  const functions = meddlers.map((body) => `(a, b) => { const kept = last; last = a; ${body} }`);
  return `const outside = Function(${JSON.stringify(`let last; return [${functions.join(', ')}];`)})();`;
}

class Writer {
  values = [];

  constructor(seed) {
    this.random = new Random(seed);
    this.mode = this.random.chance(50) ? "'use strict';" : '';
    this.realm = newRealm(() => {});
    this.meddlers = this.random.chance(40) ? this.random.times(2, 4, () => this.random.pick(idioms.MEDDLING)) : [];
    this.lines = [this.mode, PRELUDE, ...(this.meddlers.length > 0 ? [outsideCode(this.meddlers)] : [])];
    vm.runInContext(this.lines.join('\n'), this.realm);
  }

  known(test) {
    const found = this.values.filter(({ value }) => test(value));
    // The latest few are favoured, so that steps build on each other.
    return found.length > 0 ? this.random.pick(this.random.chance(50) ? found.slice(-3) : found) : undefined;
  }

  /** `locals` are the names that a function's body adds. */
  fill(pattern, locals = [], depth = 0) {
    const { random } = this;
    const made = (patterns) => `(${this.fill(random.pick(patterns), locals, depth + 1)})`;
    const local = () => locals.length > 0 && random.chance(55) && random.pick(locals);
    const some = (test, patterns, plain) =>
      local() || (random.chance(85) && this.known(test)?.name) || (depth < 2 ? made(patterns) : plain);
    const parts = {
      v: () => local() || (random.chance(55) && this.known(() => true)?.name) || `(${random.pick(idioms.PRIMITIVES)})`,
      o: () => some(isObject, idioms.OBJECTS, '({})'),
      a: () => some(Array.isArray, idioms.ARRAYS, '[1]'),
      f: () => some((value) => typeof value === 'function', idioms.FUNCTIONS, '(function (x) { return x; })'),
      s: () => random.pick(["''", "'a'", "'ab'", 'word']),
      n: () => random.pick(['0', '1', '2', '(-1)', 'three']),
      k: () => `(${random.pick(idioms.KEYS)})`,
      p: () => random.pick(idioms.NAMES),
      m: () => random.pick(['first', 'second']),
      b: () => this.body(depth + 1),
    };
    return pattern.replace(/\$([voafsnkpmb])/g, (_, part) => parts[part]());
  }

  body(depth) {
    const { random } = this;
    const fill = (pattern) => this.fill(pattern, ['x', 'x', 'y'], depth + 1);
    const steps = random.times(0, 2, () => fill(random.pick([...idioms.STATEMENTS, 'this.$p = $v;', '$m = this;'])));
    const result = random.pick(['$v', '$v', '$v', 'this', 'this.$p', '[$v]', '{ $p: $v }', random.pick(idioms.READS)]);
    return `{ if (--fuel < 0) throw 0; ${steps.join(' ')} return ${fill(result)}; }`;
  }

  argumentsFor(method, count = this.random.between(0, method.length + 1)) {
    const kinds = ['$v', '$v', '$o', '$a', '$f', '$f', '$n', '$s', '$k', this.random.pick(idioms.CALLBACKS)];
    return Array.from({ length: count }, () => this.fill(this.random.pick(kinds)));
  }

  /** A call of a method that a value has, or a read of one of its properties. */
  member({ name, value }) {
    const members = [];
    for (let link = Object(value); link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
      const isRoot = !Object.getPrototypeOf(link) && isBuiltIn(link);
      const keys = Object.getOwnPropertyNames(link).filter((key) => /^[a-z]\w*$/i.test(key) && !UNSTEADY.test(key));
      if (!isRoot || members.length < 3)
        members.push(...keys.map((key) => [key, Object.getOwnPropertyDescriptor(link, key)]));
    }
    if (members.length === 0) return undefined;
    const [key, { value: method }] = this.random.pick(members);
    if (typeof method !== 'function') return `${name}.${key}`;
    const args = this.argumentsFor(method);
    const isBorrowed = this.random.chance(15);
    return isBorrowed
      ? `${name}.${key}.call(${[this.fill('$v'), ...args].join(', ')})`
      : `${name}.${key}(${args.join(', ')})`;
  }

  libraryCall() {
    const name = this.random.pick(idioms.LIBRARIES);
    const library = vm.runInContext(name, this.realm);
    const key = this.random.pick(
      Object.getOwnPropertyNames(library).filter((key) => typeof library[key] === 'function' && !UNSTEADY.test(key)),
    );
    const rest = this.argumentsFor(library[key], Math.max(0, library[key].length - this.random.between(0, 1)));
    return `${name}.${key}(${[this.fill(this.random.pick(['$o', '$o', '$a', '$f', '$v'])), ...rest].join(', ')})`;
  }

  expression() {
    const { random } = this;
    const from = (patterns) => () => this.fill(random.pick(patterns));
    const on = (test) => () => {
      const known = this.known(test);
      return known && this.member(known);
    };
    return random.weighted([
      [3, from(idioms.OBJECTS)],
      [2, from(idioms.ARRAYS)],
      [2, from(idioms.FUNCTIONS)],
      [1, from(idioms.PRIMITIVES)],
      [this.values.length > 2 ? 8 : 0, from(idioms.READS)],
      [3, on(Array.isArray)],
      [3, on((value) => value !== null && value !== undefined)],
      [3, () => this.libraryCall()],
      [
        this.meddlers.length,
        () =>
          this.fill(`outside[${random.between(0, this.meddlers.length - 1)}](${random.pick(['$o', '$f', '$v'])}, $v)`),
      ],
    ]);
  }

  /** Says whether the code got to its end. Code that throws has had its effects all the same. */
  runs(code) {
    try {
      new vm.Script(this.mode + code).runInContext(this.realm, { timeout: 1000 });
      return true;
    } catch {
      return false;
    }
  }

  step() {
    if (this.values.length > 2 && this.random.chance(25)) {
      const code = this.fill(this.random.pick(idioms.STATEMENTS));
      return this.lines.push(this.runs(code) ? code : `try { ${code} } catch {}`);
    }
    const name = `v${this.lines.length}`;
    const code = `(${this.expression()})`;
    if (!this.runs(`const ${name} = ${code};`)) return this.lines.push(`try { ${code}; } catch {}`);
    this.lines.push(`const ${name} = ${code};`, `((seen) => {})(${name});`);
    const value = vm.runInContext(name, this.realm);
    // Proofs assume that the built-in objects are not changed in ways that the analysis cannot follow.
    if (!isBuiltIn(value)) this.values.push({ name, value });
    const test = this.fill(this.random.pick(idioms.TESTS)).replaceAll('$x', name);
    const shown = `if (${test}) console.log('yes'); else console.log('no');`;
    return this.lines.push(this.runs(shown) ? shown : `try { ${shown} } catch {}`);
  }
}

export function generateFreeProgram(seed) {
  const writer = new Writer(seed);
  writer.random.times(10, 24, () => writer.step());
  return `${writer.lines.join('\n')}\n((seen, other) => {})(first, second);\n`;
}
