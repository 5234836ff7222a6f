// Statements. Every loop is bounded, and a function that calls others burns fuel, so every program ends.
import { call, closure, condition, expression, guard, use, wrongValue } from './expressions.js';
import { functionOf, NUMBER, STRING } from './scope.js';

export const FUEL_CHECK = 'if (--fuel < 0) throw 0;';
export const REPORT = "console.log('caught', error?.name);";

export const braces = (lines) => `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
export const attempt = (code) => `try ${braces([code])} catch (error) { ${REPORT} }`;

export function statements(scope, most = 3) {
  return scope.random.times(1, scope.depth > 2 ? 1 : most, () => statement(scope));
}

const block = (scope) => braces(statements(scope.inner()));

export function functionBody(scope, alwaysBurns) {
  const callsBefore = scope.program.calls;
  const lines = scope.depth < 3 && scope.random.chance(70) ? statements(scope) : [];
  if (!scope.isMischievous()) lines.push(`return ${expression(scope, scope.result, scope.depth > 3 ? -1 : 1)};`);
  return braces(alwaysBurns || scope.program.calls > callsBefore ? [FUEL_CHECK, ...lines] : lines);
}

export function statement(scope) {
  const { random } = scope;
  const nested = scope.depth < 3 ? 1 : 0;
  const callAnything = () => {
    const code = call(scope, undefined, 1);
    return code && `${code};`;
  };
  return random.weighted([
    [4, () => declaration(scope)],
    [6, () => assignment(scope)],
    [6, () => show(scope)],
    [6, callAnything],
    [6 * nested, () => guarded(scope)],
    [
      2 * nested,
      () => `if (${condition(scope, 1)}) ${block(scope)}${random.chance(50) ? ` else ${block(scope)}` : ''}`,
    ],
    [3 * nested, () => loop(scope)],
    [2 * nested, () => exception(scope)],
    [nested, () => choice(scope)],
    [2, () => collectionChange(scope)],
    [1, () => destructuring(scope)],
    [1, () => scope.result && `if (${condition(scope, 0)}) return ${expression(scope, scope.result, 1)};`],
    [1, () => scope.inLoop && `if (${condition(scope, 0)}) ${random.pick(['break', 'continue'])};`],
    [scope.program.mischief, () => mischief(scope)],
  ]);
}

export function declaration(scope, kind = scope.anyKind()) {
  const keyword = scope.random.pick(['const', 'let', 'let', 'var']);
  const value = expression(scope, kind, scope.depth > 2 ? 0 : 2);
  return `${keyword} ${scope.declare(kind, { writable: keyword !== 'const' })} = ${value};`;
}

export function show(scope, place = scope.place(() => true)) {
  return `console.log(${use(scope, place.code, place.kind)});`;
}

export function assignment(scope, place = scope.place(({ writable }) => writable)) {
  if (!place?.writable) return undefined;
  const operator = place.kind.is === 'maybe' ? scope.random.pick(['=', '=', '=', '??=', '||=']) : '=';
  const target =
    place.owner && scope.random.chance(15) ? `${place.owner}[${computedKey(scope, place.name)}]` : place.code;
  return `${target} ${operator} ${expression(scope, place.kind, scope.depth > 2 ? 0 : 1)};`;
}

function computedKey({ random }, name) {
  return random.pick([`'${name}'`, `yes ? '${name}' : 'other'`, `' ${name}'.trim()`]);
}

/** A test, perhaps something that undoes it, and a use that relies on it. */
function guarded(scope) {
  const { test, code, narrowed } = guard(scope);
  const inner = scope.inner();
  const body = [...(scope.random.chance(50) ? statements(inner, 2) : []), show(inner, { code, kind: narrowed })];
  return scope.random.weighted([
    [4, () => `if (${test}) ${braces(body)}`],
    [2, () => `if (!(${test})) ${block(scope)} else ${braces(body)}`],
    [1, () => `console.log(${test} && ${use(scope, code, narrowed)});`],
    [2, () => scope.result && [`if (!(${test})) return ${expression(scope, scope.result, 0)};`, ...body].join('\n')],
  ]);
}

function loop(scope) {
  const index = scope.fresh('i');
  const bodyWith = (kind, name) => {
    const inner = scope.inner({ inLoop: true });
    return braces([
      ...(kind ? [show(inner, { code: inner.declare(kind, { name }), kind })] : []),
      ...statements(inner, 2),
    ]);
  };
  const limit = scope.isMischievous() ? '<=' : '<';
  return scope.random.weighted([
    [2, () => `for (let ${index} = 0; ${index} < three; ${index}++) ${bodyWith()}`],
    [1, () => `var ${index} = 0;\ndo ${bodyWith()} while (++${index} < 2);`],
    [
      3,
      () =>
        scope.withPlace(
          'array',
          (code, { of }) =>
            `for (let ${index} = 0; ${index} ${limit} ${code}.length; ${index}++) ${bodyWith(of, `${code}[${index}]`)}`,
        ),
    ],
    [2, () => scope.withPlace('array', (code, { of }) => `for (const ${index} of ${code}) ${bodyWith(of, index)}`)],
    [
      2,
      () =>
        scope.withPlace(
          'array',
          (code, { of }) => `${code}.forEach(${closure(scope, functionOf([of], NUMBER), 'arrow')});`,
        ),
    ],
    [1, () => scope.withPlace('set', (code, { of }) => `for (const ${index} of [...${code}]) ${bodyWith(of, index)}`)],
    [
      1,
      () => scope.withPlace('map', (code, { of }) => `for (const [, ${index}] of [...${code}]) ${bodyWith(of, index)}`),
    ],
    [1, () => scope.withPlace('object', (code) => `for (const ${index} in ${code}) ${bodyWith(STRING, index)}`)],
  ]);
}

function exception(scope) {
  const inner = scope.inner();
  const thrown = scope.random.pick(["new Error('thrown')", 'null', "'text'", "{ name: 'object' }"]);
  const body = [...statements(inner, 2), `if (${condition(inner, 0)}) throw ${thrown};`, ...statements(inner, 2)];
  const handler = ` catch (error) ${braces([REPORT, ...statements(scope.inner(), 1)])}`;
  return `try ${braces(body)}${scope.random.pick([() => handler, () => `${handler} finally ${block(scope)}`, () => ` finally ${block(scope)}`])()}`;
}

function choice(scope) {
  const clause = (label) => `${label}: ${block(scope)}${scope.random.chance(70) ? ' break;' : ''}`;
  return `switch (${expression(scope, STRING, 0)}) ${braces(["case 'a'", "case 'b'", 'default'].map(clause))}`;
}

function collectionChange(scope) {
  const { random } = scope;
  const value = ({ of }) => expression(scope, of, 0);
  const bounded = (code, change) => `if (${code}.length < 5) ${code}.${change};`;
  return random.weighted([
    [
      3,
      () =>
        scope.withPlace('array', (code, kind) => bounded(code, `${random.pick(['push', 'unshift'])}(${value(kind)})`)),
    ],
    [1, () => scope.withPlace('array', (code, kind) => `${code}[0] = ${value(kind)};`)],
    [
      1,
      () =>
        scope.withPlace(
          'array',
          (code) => `${code}.${random.pick(['pop()', 'shift()', 'reverse()', 'splice(0, 1)'])};`,
        ),
    ],
    [1, () => scope.withPlace('map', (code, kind) => `${code}.set(${expression(scope, STRING, 0)}, ${value(kind)});`)],
    [1, () => scope.withPlace('set', (code, kind) => `if (${code}.size < 5) ${code}.add(${value(kind)});`)],
  ]);
}

function destructuring(scope) {
  const withDefault = (kind) => {
    const fallback = expression(scope, kind, 0);
    return `${scope.declare(kind)} = ${fallback}`;
  };
  return scope.random.weighted([
    [
      1,
      () =>
        scope.withPlace(
          'array',
          (code, kind) => `const [${withDefault(kind.of)}, ...${scope.declare(kind)}] = ${code};`,
        ),
    ],
    [
      1,
      () =>
        scope.withPlace('object', (code, { fields }) => {
          const [name, kind] = scope.random.pick(Object.entries(fields));
          return `const { ${name}: ${scope.random.chance(30) ? withDefault(kind) : scope.declare(kind)} } = ${code};`;
        }),
    ],
  ]);
}

/** Something that makes a kind untrue. */
function mischief(scope) {
  const { random } = scope;
  const wrong = wrongValue(scope);
  const field = scope.place(({ owner }) => owner);
  const variable = scope.place(({ writable }) => writable);
  const late = scope.fresh('late');
  const onField = (make) => () => field && make(field.owner, field.name);
  const onArray = (make) => () => scope.withPlace('array', make);
  return random.weighted([
    [3, () => variable && `${variable.code} = ${wrong};`],
    [2, onField((owner, name) => `delete ${owner}[${computedKey(scope, name)}];`)],
    [2, onField((owner, name) => `identity(${owner})[${computedKey(scope, name)}] = ${wrong};`)],
    [1, onField((owner, name) => `Object.assign(${owner}, { ${name}: ${wrong} });`)],
    [1, onField((owner, name) => `Reflect.set(${owner}, '${name}', ${wrong});`)],
    [
      1,
      onField(
        (owner, name) => `Object.defineProperty(${owner}, '${name}', { get: () => ${wrong}, configurable: true });`,
      ),
    ],
    [1, onField((owner) => `Object.${random.pick(['freeze', 'seal', 'preventExtensions'])}(${owner});`)],
    [1, onField((owner) => `Object.setPrototypeOf(${owner}, ${random.pick(['null', '{}'])});`)],
    [1, onArray((code) => `${code}.length = ${random.between(0, 4)};`)],
    [
      1,
      onArray((code) => random.pick([`delete ${code}[0];`, `${code}[4] = ${code}[0];`, `${code}.fill(${wrong}, 1);`])),
    ],
    [
      1,
      () =>
        variable &&
        `console.log({ valueOf() { ${variable.code.startsWith('this') ? '' : `${variable.code} = ${wrong}; `}return 1; } } * 2);`,
    ],
    [1, () => `${attempt(`console.log(${late}.trim());`)}\n${random.pick(['var', 'let'])} ${late} = 'late';`],
    [1, () => `if (no) { var ${late} = 'set'; }\nconsole.log(${late}.length);`],
  ]);
}
