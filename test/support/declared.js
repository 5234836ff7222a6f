// Holds values of the running Node against the types in the digest.
import { loadDeclarations } from '../../dist/analyzer/builtins/declared/load.js';

export const declarations = loadDeclarations('node');

const describe = (value) => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);

function basesOf(id) {
  return (declarations.shape(id).bases ?? []).flatMap((base) => {
    if (base.kind === 'shape') return [base.id];
    return base.kind === 'array' || base.kind === 'tuple' ? ['Array'] : [];
  });
}

export function membersOf(id) {
  const inherited = basesOf(id).flatMap((base) => [...membersOf(base)]);
  return new Map([...inherited, ...Object.entries(declarations.shape(id).members ?? {})]);
}

export function isCallable(id) {
  const { calls, constructs } = declarations.shape(id);
  return id === 'Function' || Boolean(calls || constructs) || basesOf(id).some(isCallable);
}

export function admits(type, value) {
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'unknown' || type.name === 'void') return true;
      return type.name === 'object' ? Object(value) === value : type.name === (value === null ? 'null' : typeof value);
    case 'literal':
      return type.value === value;
    case 'union':
      return type.members.some((member) => admits(member, value));
    case 'array':
    case 'tuple':
      return Array.isArray(value);
    case 'shape':
      return Object(value) === value && isCallable(type.id) === (typeof value === 'function');
    default:
      return true;
  }
}

const keyFor = (name) => (name.startsWith('@@') ? Symbol[name.slice(2)] : name);

/** Private by convention, an element, or a member of every function or object. */
export function isTolerated(value, name) {
  return /^(_|\d+$|constructor$)/.test(name) || (typeof value === 'function' && membersOf('Function').has(name));
}

let visited = new WeakMap();

/** Lists where `value` and what it holds differ from `type`. A prototype is checked for methods only. */
export function differences(type, value, path, { isPrototype = false } = {}) {
  if (type.kind === 'union') {
    const fitting = type.members.filter((it) => admits(it, value)).map((it) => differences(it, value, path));
    return fitting.sort((a, b) => a.length - b.length)[0] ?? [];
  }
  if (type.kind === 'array' && value.length > 0) return compared(type.element, value[0], `${path}[0]`);
  if (type.kind !== 'shape' || visited.get(value)?.has(type.id)) return [];
  visited.set(value, (visited.get(value) ?? new Set()).add(type.id));
  const members = membersOf(type.id);
  const found = [];
  if (
    !isPrototype &&
    !(value instanceof Object) &&
    !declarations.shape(type.id).bare &&
    declarations.authorityOf(type.id) === 'host'
  )
    found.push(`${type.id} has no prototype (${path})`);
  for (const [name, member] of members) {
    const isMethod = member.type.kind === 'shape' && isCallable(member.type.id);
    if (isPrototype && !(isMethod && name in value)) continue;
    let held;
    try {
      held = value[keyFor(name)];
    } catch {
      continue;
    }
    if (held === undefined ? member.optional : held === null && member.doubtful) continue;
    if (name === 'prototype' && held !== undefined) {
      if (typeof held === 'object') found.push(...differences(member.type, held, `${path}#`, { isPrototype: true }));
    } else if (!admits(member.type, held)) {
      found.push(`${type.id} ${name} is ${describe(held)} (${path})`);
    } else {
      found.push(...differences(member.type, held, `${path}.${name}`));
    }
  }
  const isOpen = ['typeof globalThis', 'Function'].includes(type.id) || (type.id === 'Error' && 'code' in value);
  if (declarations.authorityOf(type.id) === 'language' && !isOpen) {
    const undeclared = Object.getOwnPropertyNames(value).filter((it) => !members.has(it) && !isTolerated(value, it));
    const inherited = membersOf('Object');
    found.push(...undeclared.filter((it) => !inherited.has(it)).map((it) => `${type.id} ${it} is undeclared`));
  }
  return found;
}

function compared(type, value, path) {
  return admits(type, value) ? differences(type, value, path) : [`${path} is ${describe(value)}`];
}

/** The same for a value that may not be of the type's kind at all, and that may have changed since it was last seen. */
export function mismatches(type, value, path) {
  visited = new WeakMap();
  return compared(type, value, path);
}
