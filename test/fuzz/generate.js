// Writes a random program that ends. Most of its checks pass and can be proved; its share of mischief comes with the seed.
import { closure, condition, expression, literal, wrongValue } from './expressions.js';
import { Random } from './random.js';
import { functionOf, holderOf, NUMBER, Scope, STRING } from './scope.js';
import {
  assignment,
  attempt,
  braces,
  declaration,
  FUEL_CHECK,
  REPORT,
  show,
  statement,
  statements,
} from './statements.js';

/** The analysis cannot tell these values, and the run always has the same. */
const PRELUDE = `const yes = Date.now() > 0, no = Date.now() < 0, three = Number('3'), word = ' a'.trim();
const identity = (value) => value;
const isText = (value) => typeof value === 'string';
let fuel = 150;`;

export function generateProgram(seed) {
  const random = new Random(seed);
  const scope = new Scope({ random, objects: [], names: 0, calls: 0, mischief: random.pick([0, 1, 2, 3, 6]) });
  scope.declare(NUMBER, { name: 'three' });
  scope.declare(STRING, { name: 'word' });
  const lines = [...(random.chance(50) ? ["'use strict';"] : []), PRELUDE];
  const definition = () =>
    random.weighted([
      [2, () => recordKind(scope)],
      [3, () => maker(scope)],
      [4, () => namedFunction(scope)],
      [4, () => variable(scope)],
    ]);
  const action = () =>
    random.weighted([
      [8, () => attempt(statement(scope.inner({ depth: 0 })))],
      [4, () => exercise(scope)],
      [1, () => generator(scope)],
      [1, () => promise(scope)],
      [scope.program.mischief > 0 ? 1 : 0, () => prototypeChange(scope)],
      [2, definition],
    ]);
  lines.push(...random.times(3, 6, definition), ...random.times(5, 10, action));
  return `${lines.join('\n')}\n`;
}

/** Nothing catches at the top level, so the value is one that seldom throws. */
function variable(scope, kind = scope.anyKind()) {
  if (scope.program.mischief === 0) return declaration(scope, kind);
  const value = literal(scope, kind, 1);
  const name = scope.declare(kind, { writable: true });
  return value.includes('(') ? `let ${name};\n${attempt(`${name} = ${value};`)}` : `let ${name} = ${value};`;
}

function fieldsFor(scope) {
  return Object.fromEntries(scope.random.times(1, 3, () => [scope.fresh('p'), scope.dataKind()]));
}

/** A kind of plain object, which may be a linked list, and a variable that holds one. */
function recordKind(scope) {
  const kind = { is: 'object', key: scope.fresh('record'), fields: fieldsFor(scope) };
  if (scope.random.chance(30)) kind.fields[scope.fresh('m')] = scope.functionKind();
  if (scope.random.chance(30)) kind.fields.next = holderOf('maybe', kind);
  scope.program.objects.push(kind);
  return variable(scope, kind);
}

function namedFunction(scope) {
  const kind = functionOf(
    scope.random.times(0, 2, () => scope.anyKind()),
    scope.anyKind(),
  );
  const code = closure(scope, kind, 'method');
  return `function ${scope.declare(kind, { name: scope.fresh('f') })}${code}`;
}

/** A class, or a constructor function with a prototype. It may extend another, leak `this`, or throw half-way. */
function maker(scope) {
  const { random, program } = scope;
  const isClass = random.chance(55);
  const bases = program.objects.filter((kind) => kind.maker && (isClass || !kind.maker.isClass));
  const base = bases.length > 0 && random.chance(50) ? random.pick(bases) : undefined;
  const name = scope.fresh('C');
  const own = fieldsFor(scope);
  const params = base?.maker.params ?? random.times(0, 2, () => scope.dataKind());
  const kind = { is: 'object', key: name, fields: { ...base?.fields, ...own }, maker: { name, params, isClass } };

  const overridden = Object.entries(base?.fields ?? {}).filter(
    ([, field]) => field.is === 'function' && random.chance(50),
  );
  const methods = [...overridden, ...random.times(1, 2, () => [scope.fresh('m'), scope.functionKind()])].map(
    ([method, type]) => {
      const code = closure(scope, type, 'method', kind);
      kind.fields[method] = type;
      return [method, code];
    },
  );
  const leak = scope.declare(holderOf('maybe', kind), { writable: true });
  // Until the kind is complete, no expression may need a value of it.
  const leaked = scope.variables.pop();
  const constructor = constructorOf(scope, { kind, own, base, leak });
  scope.variables.push(leaked);
  program.objects.push(kind);

  const definition = isClass
    ? `class ${name}${base ? ` extends ${base.maker.name}` : ''} ${braces([`constructor${constructor}`, ...methods.map((parts) => parts.join(''))])}`
    : [
        `function ${name}${constructor}`,
        ...(base ? [`${name}.prototype = Object.create(${base.maker.name}.prototype);`] : []),
        ...methods.map(([method, code]) => `${name}.prototype.${method} = function ${code};`),
      ].join('\n');
  return [`let ${leak} = null;`, definition, variable(scope, kind)].join('\n');
}

function constructorOf(scope, { kind, own, base, leak }) {
  const { random } = scope;
  const inner = scope.inner({ result: undefined });
  const params = kind.maker.params.map((param) => inner.declare(param));
  const lines = Object.entries(own).map(([field, type]) => `this.${field} = ${expression(inner, type, 1)};`);
  const insert = (line) => lines.splice(random.between(0, lines.length), 0, line);
  if (random.chance(30)) insert(`${leak} = this;`);
  if (scope.program.mischief > 0) {
    if (random.chance(20)) insert(`if (${condition(inner, 0)}) ${random.pick(['throw 1', 'return'])};`);
    inner.variables = [{ code: 'this', kind }, ...inner.variables.slice(0, 2)];
    if (random.chance(20)) insert(statement(inner.inner({ depth: 3 })));
  }
  if (base)
    lines.unshift(kind.maker.isClass ? `super(${params});` : `${base.maker.name}.call(${['this', ...params]});`);
  return `(${params.join(', ')}) ${braces(random.chance(50) && !base ? lines : [FUEL_CHECK, ...lines])}`;
}

/** Calls a function a few times, and uses what it gives. */
function exercise(scope) {
  return scope.withPlace('function', (code, { params, result }) => {
    const once = () => {
      const inner = scope.inner();
      const value = `${code}(${params.map((param) => expression(inner, param, 1)).join(', ')})`;
      const name = inner.declare(result);
      return attempt(`const ${name} = ${value};\n${show(inner, { code: name, kind: result })}`);
    };
    return scope.random.times(1, 2, once).join('\n');
  });
}

/** Two steps with a pause between them, in which other code runs. */
function suspended(scope, pause) {
  const inner = scope.inner();
  const place = inner.place(({ kind }) => kind.is === 'maybe');
  const steps = [...statements(inner, 1), pause(inner), ...statements(inner, 1)];
  const tested = place
    ? [`if (${place.code}) ${braces([pause(inner), show(inner, { code: place.code, kind: place.kind.of })])}`]
    : [];
  return { body: braces([...tested, ...steps]), meanwhile: assignment(scope, place) ?? '' };
}

function generator(scope) {
  const kind = scope.dataKind();
  const [name, running, item] = ['g', 'v', 'v'].map((stem) => scope.fresh(stem));
  const { body, meanwhile } = suspended(scope, (inner) => `yield ${expression(inner, kind, 1)};`);
  const steps = [
    `const ${running} = ${name}();`,
    `${running}.next();`,
    meanwhile,
    `for (const ${item} of ${running}) ${show(scope, { code: item, kind })}`,
  ];
  return `function* ${name}() ${body}\n${attempt(steps.join('\n'))}`;
}

function promise(scope) {
  const kind = scope.dataKind();
  const { body, meanwhile } = suspended(scope, (inner) => {
    const value = expression(inner, kind, 1);
    const name = inner.fresh('v');
    return `const ${name} = await ${scope.random.pick([value, `Promise.resolve(${value})`])};\n${show(inner, { code: name, kind })}`;
  });
  const next = scope.dataKind();
  const chain = [functionOf([], next), functionOf([next], NUMBER)].map(
    (type) => `.then(${closure(scope, type, 'arrow')})`,
  );
  return `(async () => ${body})()${chain.join('')}.catch((error) => { ${REPORT} });\n${attempt(meanwhile)}`;
}

function prototypeChange(scope) {
  const kinds = scope.program.objects.filter((kind) => kind.maker);
  if (kinds.length === 0) return undefined;
  const kind = scope.random.pick(kinds);
  const [name, field] = scope.random.pick(Object.entries(kind.fields));
  const target = `${kind.maker.name}.prototype.${name}`;
  return attempt(
    scope.random.pick([
      `delete ${target};`,
      `${target} = ${wrongValue(scope)};`,
      `${target} = ${expression(scope, field, 0)};`,
    ]),
  );
}
