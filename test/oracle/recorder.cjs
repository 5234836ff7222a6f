// What a probed program calls. Each probe ORs what it saw into its own cell of `seen`.
// The function is self-contained, so that its text can be evaluated in another realm.
exports.installRecorder = function installRecorder(seen) {
  const { apply } = Reflect;
  const { isArray } = Array;
  const { iterator, hasInstance } = Symbol;
  const Wrapper = Proxy;
  const KIND = { undefined: 1, boolean: 4, number: 8, string: 16, bigint: 32, symbol: 64, function: 128, object: 512 };

  const isNullish = (value) => value === null || value === undefined;
  const isObject = (value) => typeof value === 'function' || (typeof value === 'object' && value !== null);
  const bitOf = (value) => (value === null ? 2 : isArray(value) ? 256 : KIND[typeof value]);

  function note(id, yes, value) {
    seen[id] |= yes ? 1 : 2;
    return value;
  }

  function isConstructor(value) {
    try {
      new new Wrapper(value, { construct: () => ({}) })();
      return true;
    } catch {
      return false;
    }
  }

  const probes = {
    property: (id, value) => note(id, !isNullish(value), value),
    destructure: (id, value) => note(id, !isNullish(value), value),
    call: (id, value) => note(id, typeof value === 'function', value),
    optionalCall: (id, value) => (isNullish(value) ? value : probes.call(id, value)),
    construct: (id, value) => note(id, isConstructor(value), value),
    iterate: (id, value) => note(id, !isNullish(value) && typeof value[iterator] === 'function', value),
    in: (id, value) => note(id, isObject(value), value),
    instanceof: (id, value) =>
      note(id, typeof value === 'function' || (isObject(value) && typeof value[hasInstance] === 'function'), value),
    truthy: (id, value) => note(id, value, value),
    nullish: (id, value) => note(id, isNullish(value), value),
    fallback: (id) => note(id, true),
    method(id, receiver, key) {
      const callee = probes.call(id, receiver[key]);
      return (...args) => apply(callee, receiver, args);
    },
    optionalMethod(id, receiver, key) {
      const callee = probes.optionalCall(id, probes.nullish(id + 1, receiver[key]));
      return isNullish(callee) ? callee : (...args) => apply(callee, receiver, args);
    },
    slot(id, value) {
      seen[id] |= bitOf(value);
      return value;
    },
    // A result that a `finally` can still override waits in `pending` until the function is left.
    hold(pending, value) {
      pending.bit = bitOf(value);
      return value;
    },
    release(id, pending) {
      seen[id] |= pending.bit;
    },
  };
  Object.defineProperty(globalThis, '$probe', { value: probes });
};
