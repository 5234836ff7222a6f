// Expressions of a wanted kind. A few are of another kind on purpose.
import { BOOLEAN, functionOf, holderOf, NUMBER, STRING } from './scope.js';
import { functionBody } from './statements.js';

const WRONG_VALUES = ['null', 'null', 'undefined', 'undefined', '0', "''", '7', "'odd'", '({})', '[]', 'NaN'];

export const wrongValue = ({ random }) => random.pick(WRONG_VALUES);

export function expression(scope, kind, room = 2) {
  const { random } = scope;
  if (scope.isMischievous() && random.chance(30)) return wrongValue(scope);
  const sub = (wanted = kind) => expression(scope, wanted, room - 1);
  const big = room > 0 ? 1 : 0;
  const holder = (is, use) => {
    const place = scope.place((candidate) => candidate.kind.key === holderOf(is, kind).key);
    return place && use(place.code);
  };
  return random.weighted([
    [12, () => scope.place((place) => place.kind.key === kind.key)?.code],
    [5, () => literal(scope, kind, room)],
    [6 * big, () => call(scope, kind, room)],
    [6 * big, () => operation(scope, kind, sub)],
    [2 * big, () => `(${condition(scope, room - 1)} ? ${sub()} : ${sub()})`],
    [3 * big, () => holder('maybe', (code) => `(${code} ${random.pick(['??', '||'])} ${sub()})`)],
    [
      big,
      () =>
        holder(
          'array',
          (code) => `(${code}${random.pick(['[0]', '.at(-1)', '.pop()', '.find(() => yes)'])} ?? ${sub()})`,
        ),
    ],
    [big, () => holder('map', (code) => `(${code}.get(${sub(STRING)}) ?? ${sub()})`)],
    [big, () => scope.isMischievous() && holder('array', (code) => `${code}[${random.between(0, 3)}]`)],
    [
      big,
      () =>
        kind.is !== 'function' &&
        `${random.pick(['identity', 'Object.freeze', 'identity'].slice(0, scope.program.mischief ? 3 : 1))}(${sub()})`,
    ],
  ]);
}

export function literal(scope, kind, room) {
  const { random } = scope;
  const sub = (wanted) => expression(scope, wanted, room - 1);
  const elements = () => random.times(room < 0 ? 0 : 1, room < 0 ? 0 : 3, () => sub(kind.of));
  switch (kind.is) {
    case 'number':
      return random.pick(['0', '1', '2', 'three']);
    case 'string':
      return random.pick(["''", "'a'", "'b'", 'word']);
    case 'boolean':
      return random.pick(['true', 'false', 'yes', 'no']);
    case 'mixed':
      return sub(random.pick([NUMBER, STRING]));
    case 'maybe':
      return room < 0 || random.chance(35) ? random.pick(['null', 'undefined']) : sub(kind.of);
    case 'array':
      return `[${elements().join(scope.isMischievous() ? ', , ' : ', ')}]`;
    case 'set':
      return `new Set([${elements().join(', ')}])`;
    case 'map':
      return `new Map([${elements().map((value) => `[${sub(STRING)}, ${value}]`)}])`;
    case 'function':
      return `(${closure(scope, kind, random.pick(['arrow', 'arrow', 'function']))})`;
    default:
      return kind.maker
        ? `new ${kind.maker.name}(${kind.maker.params.map(sub).join(', ')})`
        : objectLiteral(scope, kind, sub);
  }
}

function objectLiteral(scope, kind, sub) {
  const { random } = scope;
  const entries = Object.entries(kind.fields).map(([name, field]) =>
    random.weighted([
      [20, () => `${name}: ${sub(field)}`],
      [1, () => `['${name}']: ${sub(field)}`],
      [
        1,
        () => scope.depth < 3 && `get ${name}${closure(scope, functionOf([], field), 'getter')}, set ${name}(value) {}`,
      ],
    ]),
  );
  return `({ ${entries.filter(() => !(scope.isMischievous() && random.chance(30))).join(', ')} })`;
}

/** `form` is `arrow`, `function`, `method` or `getter`; the last two give only the parameters and the body. */
export function closure(scope, { params, result }, form, receiver) {
  const inner = scope.inner({ result, inLoop: false });
  if (form !== 'arrow') inner.variables = inner.variables.filter(({ code }) => code !== 'this');
  const outer = inner.inner({ depth: 4 });
  if (receiver) inner.declare(receiver, { name: 'this' });
  const written = params.map((kind) => {
    const [field, fieldKind] = Object.entries(kind.fields ?? {})[0] ?? [];
    if (field && scope.random.chance(15)) return `{ ${field}: ${inner.declare(fieldKind)} }`;
    const name = inner.declare(kind, { writable: true });
    return scope.depth < 2 && scope.random.chance(10) ? `${name} = ${expression(outer, kind, -1)}` : name;
  });
  const body = functionBody(inner, form === 'getter');
  return `${form === 'function' ? 'function ' : ''}(${written.join(', ')}) ${form === 'arrow' ? '=> ' : ''}${body}`;
}

/** A call that gives `kind`, or anything if that is undefined. */
export function call(scope, kind, room) {
  const callee = scope.place((place) => place.kind.is === 'function' && (!kind || place.kind.result.key === kind.key));
  if (!callee) return undefined;
  scope.program.calls++;
  const args = callee.kind.params.map((param) => expression(scope, param, room - 1));
  if (scope.isMischievous()) args.pop();
  const receiver = scope.isMischievous() ? wrongValue(scope) : (callee.owner ?? 'null');
  return scope.random.weighted([
    [12, () => `${callee.code}(${args.join(', ')})`],
    [1, () => `${callee.code}?.(${args.join(', ')})`],
    [1, () => `${callee.code}(...[${args.join(', ')}])`],
    [1, () => `${callee.code}.call(${[receiver, ...args].join(', ')})`],
    [1, () => `${callee.code}.apply(${receiver}, [${args.join(', ')}])`],
    [1, () => `${callee.code}.bind(${[receiver, ...args.slice(0, 1)].join(', ')})(${args.slice(1)})`],
  ]);
}

function operation(scope, kind, sub) {
  const { random } = scope;
  const callback = (params, result) => closure(scope, functionOf(params, result), 'arrow');
  const overArray = (use) => scope.depth < 3 && scope.withPlace('array', use);
  switch (kind.is) {
    case 'number':
      return random.weighted([
        [2, () => `(${sub()} ${random.pick(['-', '*', '%'])} ${sub()})`],
        [1, () => `(${sub()} + 1)`],
        [3, () => `(${sub(STRING)}).length`],
        [1, () => overArray((code, { of }) => `${code}.reduce(${callback([NUMBER, of], NUMBER)}, 0)`)],
      ]);
    case 'string':
      return random.pick([
        () => `(${sub()}).trim()`,
        () => `(${sub(NUMBER)}).toFixed()`,
        () => `\`\${${sub()}}-\`.slice(0, 4)`,
      ])();
    case 'boolean':
      return `!(${condition(scope, 0)})`;
    case 'maybe': {
      const hasField = ({ fields = {} }) => Object.keys(fields).find((name) => fields[name].key === kind.of.key);
      const place = scope.place((candidate) => candidate.kind.is === 'maybe' && hasField(candidate.kind.of));
      return place && `${place.code}?.${hasField(place.kind.of)}`;
    }
    case 'array':
      return random.weighted([
        [2, () => overArray((code, { of }) => `${code}.map(${callback([of], kind.of)})`)],
        [1, () => scope.depth < 3 && `(${sub()}).filter(${callback([kind.of], BOOLEAN)})`],
        [1, () => `[...${sub()}, ${sub(kind.of)}].slice(0, 4)`],
        [1, () => `Array.from(${sub(holderOf('set', kind.of))})`],
      ]);
    case 'object':
      return (
        !kind.maker &&
        random.pick([() => `({ ...${sub()} })`, () => `Object.assign({}, ${sub()})`, () => `Object.create(${sub()})`])()
      );
    default:
      return undefined;
  }
}

/** A test of a place, with the kind that the place has where the test passes. Many are needless. */
export function guard(scope) {
  const { random } = scope;
  const { code, kind } =
    (random.chance(70) && scope.place((place) => /maybe|mixed/.test(place.kind.is))) || scope.place(() => true);
  const narrowed = kind.is === 'mixed' ? random.pick([NUMBER, STRING]) : kind.is === 'maybe' ? kind.of : kind;
  const type = /number|string|boolean|function/.test(narrowed.is) ? narrowed.is : 'object';
  const typeTest = `typeof ${code} === '${type}'`;
  const test = random.weighted([
    [3, () => (type === 'object' ? `${typeTest} && ${code} !== null` : typeTest)],
    [
      3,
      () => kind.is !== 'mixed' && random.pick([code, `${code} != null`, `${code} !== null && ${code} !== undefined`]),
    ],
    [3, () => narrowed.maker && `${code} instanceof ${narrowed.maker.name}`],
    [2, () => narrowed.is === 'array' && `Array.isArray(${code})`],
    [1, () => narrowed.is === 'string' && `isText(${code})`],
    [1, () => narrowed.fields && `${code} && '${random.pick(Object.keys(narrowed.fields))}' in ${code}`],
  ]);
  return { test, code, narrowed };
}

export function condition(scope, room) {
  const sub = (kind) => expression(scope, kind, room - 1);
  return scope.random.weighted([
    [4, () => guard(scope).test],
    [2, () => scope.random.pick(['yes', 'no'])],
    [1, () => `${sub(NUMBER)} ${scope.random.pick(['<', '===', '!=='])} ${sub(NUMBER)}`],
    [1, () => `${sub(STRING)} === ${sub(STRING)}`],
    [1, () => room > 0 && `(${condition(scope, 0)}) ${scope.random.pick(['&&', '||'])} !(${condition(scope, 0)})`],
  ]);
}

/** Code that depends on a place having its kind, and prints something of it. */
export function use(scope, code, kind) {
  switch (kind.is) {
    case 'number':
      return `${code}.toFixed()`;
    case 'string':
      return `${code}.trim()`;
    case 'array':
      return `${code}.length`;
    case 'map':
    case 'set':
      return `${code}.has(1)`;
    case 'maybe':
      return scope.isMischievous() ? use(scope, code, kind.of) : `(${code} == null ? 0 : ${use(scope, code, kind.of)})`;
    case 'object': {
      const [name, field] = scope.random.pick(Object.entries(kind.fields));
      return code.length > 30 ? `typeof ${code}.${name}` : use(scope, `${code}.${name}`, field);
    }
    default:
      return `typeof ${code}`;
  }
}
