// What a free program is made of. In a pattern, $v is any value, $o an object, $a an array, $f a function, $s a string,
// $n a small number, $k a key as a value, $p a key as a name, $m a variable that closures share, and $b a function's body.

export const PRIMITIVES = [
  ...['undefined', 'null', 'true', 'false', '0', '1', '2', '-1', '1.5', 'NaN', '-0', 'three', 'yes', '2n'],
  ...["''", "'a'", "'b'", "'0'", "'a,b'", "'length'", 'word'],
];
export const NAMES = ['a', 'a', 'a', 'b', 'b', 'c', 'length', 'value', 'next', 'done', 'then', 'valueOf', 'toString'];
export const KEYS = [
  ...['0', '1', '3', "'a'", "'b'", "'c'", "'0'", "'length'", 'word', 'three', 'tag', "yes ? 'a' : 'b'"],
  ...["'a' + word.slice(1)", "'len' + word.slice(1) + 'gth'", '`v${word}lue`', '`v${word}lueOf`'],
];

const lines = (text) => text.trim().split(/\n\s*/);

export const FUNCTIONS = lines(`
  (x, y) => $b
  (x, y) => $b
  function (x, y) $b
  function (x, y) $b
  function (x = $v, ...y) $b
  ({ a: x, b: y = $v }) => $b
  ([x, y]) => $b
  async (x, y) => { await x; $b }
  function* (x, y) { $m = yield x; $b }
  function* (x, y) { try { yield $v; yield* $v; } finally { $m = $v; } }
  function (x, y) { this.$p = x; $b }
  function (x, y) { arguments[0] = $v; $b }
  function (x, y) { x = $v; return arguments[0]; }
  function (x, y) { return arguments; }
  function (x, y) { return $f.apply(this, arguments); }
  function (x, y) { return [].slice.call(arguments, 1); }
  function (x, y) { return new.target; }
  class { constructor(x, y) $b }
  class { $p = $v; static $p = $v; $p(x, y) $b }
  class extends $f { constructor(x, y) { super(x); this.$p = y; } $p(x, y) { return super.$p; } }
  class extends $f { $p = $v; }
  class extends Array {}
  class extends Map { get $p() { return this.size; } }
  class { #own = $v; get $p() { return this.#own; } set $p(x) { this.#own = x; } }
  class { static [Symbol.hasInstance](x, y) $b }
  $f.bind($v)
  $f.bind($v, $v)
`);

export const OBJECTS = lines(`
  {}
  { $p: $v }
  { $p: $v, $p: $v }
  { a: $v, b: $v, c: $v }
  { $p: $f }
  { [$k]: $v }
  { ...$v, $p: $v }
  { $p: $v, ...$v }
  { __proto__: $o, $p: $v }
  { get $p() { const x = this, y = $v; $b } }
  { set $p(x) { const y = this; $b } }
  { 0: $v, 1: $v, length: 2 }
  { [Symbol.iterator]: $f }
  { *[Symbol.iterator]() { yield $v; } }
  { [Symbol.iterator]: () => ({ next: () => ({ done: --fuel % 3 === 0 || fuel < 0, value: $v }), return: $f }) }
  { [Symbol.toPrimitive]: $f }
  { [Symbol.toStringTag]: $s }
  { toJSON: $f }
  { value: $v, writable: $v, enumerable: $v, configurable: true }
  { get: $f, set: $f, enumerable: $v }
  Object.create($o)
  Object.create(null)
  new $f($v, $v)
  new Map([[$v, $v]])
  new Set([$v, $v])
  new WeakMap([[$o, $v]])
  new Error($s, { cause: $v })
  new Uint8Array(2)
  new Date(0)
  new Proxy($o, { get: $f })
  new Promise((resolve, reject) => resolve($v))
  Promise.resolve($v)
  Object($v)
  /(a)|(?<b>b)/
  /a*/g
`);

export const ARRAYS = lines(`
  []
  [$v]
  [$v, $v]
  [$o, $o]
  [$v, , $v]
  [[$k, $v], [$k, $v]]
  [...$v]
  [$v, ...$a, $v]
  new Array($n)
  Array.from($v, $f)
  Object.keys($o)
  $s.split('')
`);

export const READS = lines(`
  $v.$p
  $o.$p
  $o.$p
  $o[$k]
  $a[$n]
  $v?.$p
  $o.$p.$p
  $m
  $m
  $f($v, $v)
  $f($v)
  $f(...$a)
  $o.$p($v)
  $o[$k]($v)
  $f.call($v, $v)
  $f.apply($v, $v)
  $f\`a\${$v}\`
  new $f($v)
  $f.prototype
  $v + $v
  $v - $v
  $n + $n
  $n - $n
  $n * $n
  $n % $n
  $n & $n
  $n >> $n
  -$v
  ~$v
  $m++
  $v < $v
  $v >= $v
  $v == $v
  $v === $v
  $v && $v
  $v || $v
  $v ?? $v
  \`\${$v}\`
  typeof $v
  $k in $o
  $v instanceof $f
  Object.prototype.toString.call($v)
  Object.prototype.hasOwnProperty.call($o, $k)
`);

export const STATEMENTS = lines(`
  $o.$p = $v;
  $o.$p = $v;
  $o[$k] = $v;
  $a[$n] = $v;
  $a.length = $n;
  $m = $v;
  $m = $v;
  $o.$p ??= $v;
  $o.$p += $v;
  delete $o.$p;
  delete $o[$k];
  $f.prototype = $o;
  $f.prototype.$p = $v;
  $o.__proto__ = $o;
  [$m, $m = $v] = $v;
  [, ...$m] = $v;
  ({ $p: $m, ...$m } = $v);
  ({ [$k]: $m = $v } = $o);
  for (const key in $o) $m = key;
  { const to = $o, from = $o; for (const key in from) to[key] = from[key]; }
  { const to = $o, from = $o; Object.keys(from).forEach((key) => { to[key] = from[key]; }); }
  { const from = $o; for (const key in from) if (Object.hasOwn(from, key)) $m = from[key]; }
  for (const item of $v) { $m = item; if (--fuel < 0 || $v) break; }
  { const list = $a; for (let i = 0; i < list.length && i < 5; i++) { $f(list); $m = list[i]; } }
  { const list = $a; for (let i = list.length; i--; ) $m = list[i]; }
  { const it = $o; if (it.a) { $f(it); $m = it.a; } }
  { const it = $o; it.a = $v; $f(it); $m = it.a; }
  { const it = $o; if (typeof it.b === 'string') { $o[$k] = $v; $m = it.b; } }
  if (first) { $f($v); second = first; }
  { const it = $v ?? $o; if (it.hasOwnProperty('$p')) $m = it.a; else $m = it; }
  { const it = $v, assert = (holds) => { if (!holds) throw 0; }; assert(typeof it === 'string' || it?.a, $f(it)); $m = it.a; }
  { const it = $o, check = $f; check(it.a != null, $v); $m = it.a; }
  try { throw $v; } catch (error) { $m = error; }
  Object.defineProperty($o, $k, { value: $v });
  Object.defineProperty($o, $k, { get: $f, configurable: true });
  Object.setPrototypeOf($o, $o);
  Object.assign($o, $v);
  Object.freeze($o);
`);

/** Tests of $x, whose two arms show whether the analysis has left out a value. */
export const TESTS = lines(`
  $x
  $x === $v
  $x == null
  $x === 0
  $x === ''
  $x === true
  typeof $x === 'number' && $x >= 0
  typeof $x === 'number' && $x < 1
  typeof $x === 'object'
  Array.isArray($x)
  $x instanceof Object
  $x instanceof Array
  $x?.a
  $x?.[0] === undefined
  $x?.length === 0
`);

/** Built-ins whose functions are called with any arguments, and built-in functions that are passed as callbacks. */
export const LIBRARIES = [
  'Object',
  'Object',
  'Object',
  'Reflect',
  'Reflect',
  'Array',
  'JSON',
  'Promise',
  'Number',
  'Math',
];
export const CALLBACKS = ['String', 'Number', 'Boolean', 'Array.isArray', 'Object', 'Array'];

/** What code outside the analysis does with `a` and `b`, and with `kept`, which is the `a` of its last call. */
export const MEDDLING = lines(`
  a.a = b;
  kept.a = kept.b = b;
  kept[0] = b;
  a.a.a = b;
  for (const key in kept) kept[key] = b;
  delete kept.a;
  kept.length = 0;
  return a(b, null);
  return kept.call(a, b);
  return new a(b);
  a().a = b;
  return a.a(b);
  a.prototype.a = b;
  a.b.call(b, a);
  Object.defineProperty(kept, 'a', { get: b, set: b, configurable: true });
  Object.freeze(kept);
  a.push(b);
  kept.set(b, b);
  kept.add(b);
  kept.next(b).value.a = b;
  a.then((value) => { value.a = b; });
  for (const item of a) return (item.a = b);
  try { a(); } catch (error) { error.a = b; }
  throw kept;
  return kept;
`);
