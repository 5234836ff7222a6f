// The functions that instrumented code calls, as text. A file gets those that it needs.
//
// `$$` stands for the prefix of the runtime's names. All are function declarations, so they work before the file's first
// statement has run, as in a cycle of modules. They use no global and no method that the program could have replaced:
// `$$lib()` holds the built-ins as the first instrumented file found them. `$$ran(id);` is dropped unless a profile is wanted.

const CHECKS = String.raw`
function $$property(id, value) { $$ran(id); return value ?? $$trap(id, value); }
function $$destructure(id, value) { $$ran(id); return value ?? $$reject(id, value); }
function $$searchable(id, value) { $$ran(id); return $$isObject(value) ? value : $$reject(id, value); }
function $$defined(id, value) { $$ran(id); return value !== void 0 ? value : $$reject(id, value); }
function $$constructible(id, value) { $$ran(id); return value && $$lastMade && $$lastMade[id] === value ? value : $$tryNew(id, value); }
function $$tryNew(id, value) {
  var lib = $$lib();
  if (!lib.has(lib.constructors, value)) {
    try { new new lib.Proxy(value, { __proto__: null, construct: () => lib })(); } catch { return $$trap(id, value); }
    lib.add(lib.constructors, value);
  }
  return ($$lastMade || ($$lastMade = {}))[id] = value;
}
function $$notClass(id, value) {
  $$ran(id);
  var lib = $$lib();
  return typeof value === 'function' && lib.exec(/^class\b(?!\s*\()/, lib.sourceOf(value)) ? $$trap(id, value) : value;
}
function $$iterate(id, value) {
  $$ran(id);
  var lib = $$lib();
  return typeof value === 'string' || lib.isArray(value) ? value : $$standIn(id, value, lib.iterator, value?.[lib.iterator]);
}
function $$iterateAsync(id, value) {
  var lib = $$lib(), method = value?.[lib.asyncIterator];
  if (method === void 0 || method === null) return $$iterate(id, value);
  $$ran(id);
  return $$standIn(id, value, lib.asyncIterator, method);
}
function $$matcher(id, value) {
  $$ran(id);
  if (typeof value === 'function') return value;
  var key = $$lib().hasInstance;
  return $$standIn(id, value, key, $$isObject(value) ? value[key] : void 0);
}
function $$standIn(id, value, key, method) {
  if (typeof method === 'function') return { __proto__: null, original: value, [key]: $$bound(method, value) };
  $$reject(id, value);
  return $$isObject(value) ? { __proto__: null } : value;
}
function $$original(value) { return typeof value === 'string' || $$lib().isArray(value) ? value : value.original; }
function $$branded(present, branded, value, hasBrand) {
  $$ran(present);
  var isMissing = value === void 0 || value === null;
  $$ran(isMissing ? 0 : branded);
  var id = (isMissing && present) || branded;
  return hasBrand || !id ? value : $$reject(id, value);
}
function $$named(bound, variable, use) {
  $$ran(bound); $$ran(variable);
  try { return use(); } catch (error) {
    throw $$reword($$isError(error, 'ReferenceError') ? bound : $$isError(error, 'TypeError') ? variable : 0, error);
  }
}
function $$variable(bound, variable, read, write) {
  return { get value() { return $$named(bound, 0, read); }, set value(value) { $$named(bound, variable, () => write(value)); } };
}
function $$unmixed(id, operate) {
  $$ran(id);
  try { return operate(); } catch (error) {
    throw $$reword($$isError(error, 'TypeError') && $$lib().exec(/bigint/i, error.message) ? id : 0, error);
  }
}
function $$accepting(id, index, callee) {
  if (typeof callee !== 'function') return callee;
  return function () {
    'use strict';
    var args = arguments;
    $$ran(id);
    try { return new.target ? $$lib().construct(callee, args) : $$lib().apply(callee, this, args); } catch (error) {
      var isRefusal = typeof args[index] !== 'function' && ($$isError(error, 'TypeError') || $$isError(error, 'RangeError'));
      throw $$reword(isRefusal ? id : 0, error, 'it is ' + $$describe(args[index]));
    }
  };
}
function $$member(id, object, key, passes) {
  if (!$$isObject(object)) return;
  $$ran(id);
  var lib = $$lib(), found;
  for (var holder = object; holder && !(found = lib.ownProperty(holder, key)); ) holder = lib.prototypeOf(holder);
  var isAccessor = found && !lib.ownProperty(found, 'value');
  if (isAccessor) return;
  var value = found ? found.value : object[key];
  if (!passes(value)) $$reject(id, value);
}
function $$watched(id, object) {
  var write = function (_, key, value) { return $$isObject(object) && $$lib().set(object, key, value); };
  return new ($$lib().Proxy)({}, { __proto__: null, get: (_, key) => $$defined(id, object[key]), set: write });
}
`;

/** A condition may call a function that has conditions itself, and those are then not tested. */
const CONDITIONS = String.raw`
function $$failureOf(test, args) {
  var lib = $$lib();
  if (lib.isTesting) return '';
  lib.isTesting = true;
  try { return lib.apply(test, void 0, args) ? '' : 'it is false'; } catch { return 'it throws'; } finally { lib.isTesting = false; }
}
function $$holds(id, test, ...shown) {
  $$ran(id);
  var came = $$failureOf(test, []);
  if (!came) return;
  for (var i = 0; i < shown.length; i += 2) came += (i ? ', and ' : ' when ') + shown[i] + ' is ' + $$describe(shown[i + 1]);
  $$refuse(id, came, $$holds);
}
function $$required(id, test, ...args) {
  $$ran(id);
  var came = $$failureOf(test, args);
  if (!came) return args;
  for (var i = 0; i < args.length; i++) came += (i ? ', ' : ' for ') + $$describe(args[i]);
  $$refuse(id, came, $$required);
  return args;
}
function $$whenSettled(leave) { return (value) => value instanceof $$lib().Promise ? value.then(leave) : leave(value); }
`;

const PLUMBING = String.raw`
function $$start() { $$call = $$lib().call; $$ran(0); }
function $$call(callee, receiver, ...args) { return $$lib().apply(callee, receiver, args); }
function $$hold(receiver, callee) { $$t = receiver; return callee; }
function $$bound(callee, receiver) { return (...args) => $$lib().apply(callee, receiver, args); }
function $$writeLater(object, write) { return { set value(value) { write(object, value); } }; }
function $$isObject(value) { return typeof value === 'object' ? value !== null : typeof value === 'function'; }
function $$boxed(value) { return $$isObject(value) ? value : {}; }
function $$isError(error, name) { return $$isObject(error) && $$lib().prototypeOf(error) === $$lib()[name].prototype; }
function $$lib() { return $$library || ($$library = $$capture($$global())); }
function $$capture(global) {
  if (global.softtypeRuntime1) return global.softtypeRuntime1;
  var { Reflect, Symbol, WeakSet, console } = global, call = $$capture.call, detach = (method) => call.bind(method);
  var lib = {
    __proto__: null, call: detach(call), apply: Reflect.apply, construct: Reflect.construct, set: Reflect.set,
    prototypeOf: Reflect.getPrototypeOf, isArray: global.Array.isArray, quote: global.JSON.stringify, Proxy: global.Proxy,
    iterator: Symbol.iterator, asyncIterator: Symbol.asyncIterator, hasInstance: Symbol.hasInstance,
    ownProperty: Reflect.getOwnPropertyDescriptor, Promise: global.Promise,
    TypeError: global.TypeError, RangeError: global.RangeError, ReferenceError: global.ReferenceError,
    has: detach(WeakSet.prototype.has), add: detach(WeakSet.prototype.add), constructors: new WeakSet(), worded: new WeakSet(),
    exec: detach(/./.exec), slice: detach(''.slice), sourceOf: detach($$capture.toString),
    trimStack: global.Error.captureStackTrace, log: console && console.error.bind(console), profiles: [],
  };
  Reflect.defineProperty(global, 'softtypeRuntime1', { __proto__: null, value: lib });
  return lib;
}
function $$describe(value) {
  var lib = $$lib(), type = typeof value;
  if (value === void 0 || value === null || type === 'boolean') return '' + value;
  if (type === 'number' || type === 'bigint') return 'the ' + type + ' ' + value;
  if (type === 'string') return 'the string ' + lib.quote(value.length > 40 ? lib.slice(value, 0, 40) + '...' : value);
  return type === 'object' ? (lib.isArray(value) ? 'an array' : 'an object') : 'a ' + type;
}
function $$message(id, came) {
  var check = $$checks()[id - 1];
  return $$file() + ':' + check[0] + ':' + check[1] + ': check ' + id + ' expected ' + check[2] + ', but ' + came + '.' + check[3];
}
`;

/** `$$refuse` and `$$reject` fail now, `$$trap` gives what fails on its first use, and `$$reword` labels an error of the language. */
const ON_FAIL = {
  throw: String.raw`
function $$refuse(id, came, frame) {
  $$failed(id);
  var lib = $$lib(), error = new lib.TypeError($$message(id, came));
  if (lib.trimStack) lib.trimStack(error, frame);
  lib.add(lib.worded, error);
  throw error;
}
function $$reject(id, value) { $$refuse(id, 'it is ' + $$describe(value), $$reject); }
function $$trap(id, value) {
  var fail = () => $$refuse(id, 'it is ' + $$describe(value), fail);
  return new ($$lib().Proxy)(function () {}, { __proto__: null, get: fail, set: fail, deleteProperty: fail, apply: fail, construct: fail });
}
function $$reword(id, error, came) {
  var lib = $$lib();
  if (!id || lib.has(lib.worded, error)) return error;
  $$failed(id);
  var reworded = new (lib.prototypeOf(error).constructor)($$message(id, came || 'got ' + lib.quote(error.message)));
  if (error.code !== void 0) reworded.code = error.code;
  lib.add(lib.worded, reworded);
  return reworded;
}
`,
  log: String.raw`
function $$refuse(id, came) {
  $$failed(id);
  if (!$$reported) $$reported = { __proto__: null };
  if ($$reported[id]) return;
  $$reported[id] = true;
  var receiver = $$t;
  $$lib().log('%s', $$message(id, came));
  $$t = receiver;
}
function $$reject(id, value) { $$refuse(id, 'it is ' + $$describe(value)); return value; }
function $$trap(id, value) { return $$reject(id, value); }
function $$reword(id, error, came) {
  if (id) $$refuse(id, came || 'got ' + $$lib().quote(error.message));
  return error;
}
`,
};

const PROFILE = String.raw`
function $$ran(id) { ($$counts || $$enrol())[2 * id]++; }
function $$failed(id) { ($$counts || $$enrol())[2 * id + 1]++; }
function $$enrol() {
  var lib = $$lib(), profiles = lib.profiles, checks = $$checks();
  $$counts = new ($$global().Float64Array)(2 * checks.length + 2);
  if (profiles.length === 0) $$saveAtExit(() => {
    var text = '';
    for (var i = 0; i < profiles.length; i++) text += profiles[i]();
    return '{"version":1,"checks":[' + lib.slice(text, 1) + '\n]}\n';
  });
  profiles[profiles.length] = () => {
    for (var text = '', id = 1; id <= checks.length; id++) {
      var check = checks[id - 1];
      text += ',\n{"file":' + lib.quote($$file()) + ',"range":[' + check[5] + ',' + check[6] + '],"line":' + check[0] +
        ',"column":' + check[1] + ',"kind":"' + check[4] + '","ran":' + $$counts[2 * id] + ',"failed":' + $$counts[2 * id + 1] + '}';
    }
    return text;
  };
  return $$counts;
}
`;

const SAVE_PROFILE = {
  node: String.raw`
function $$saveAtExit(render) {
  var process = $$global().process, write = $$node('fs').writeFileSync;
  var file = $$node('path').resolve(process.env.SOFTTYPE_PROFILE || 'softtype-profile.json');
  process.on('exit', () => {
    try { write(file, render()); } catch (error) { $$lib().log('%s', 'Cannot write ' + file + ': ' + error.message); }
  });
}
`,
  browser: String.raw`
function $$saveAtExit(render) {
  $$global().softtypeProfile = render;
  $$global().addEventListener('pagehide', () => $$lib().log('%s', render()));
}
`,
};

export const RUNTIME_CODE = {
  common: CHECKS + CONDITIONS + PLUMBING,
  onFail: ON_FAIL,
  profile: PROFILE,
  saveProfile: SAVE_PROFILE,
};

export const RUNTIME_VARIABLES = ['t', 'u', 'library', 'lastMade', 'reported', 'counts', 'watch'];
