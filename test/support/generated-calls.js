// Makes calls from a function's declared signatures, and lists where results and callbacks' arguments differ from them.
import { declarations, isCallable, membersOf, mismatches } from './declared.js';

const PRIMITIVES = { string: 'sample', number: 1, boolean: true, bigint: 1n, unknown: 'sample', null: null };
const MAX_LITERALS = 3;

const partsOf = (type) => (type.kind === 'union' ? type.members : [type]);

/** Settings that can be tried without knowing what they mean. */
function settingsOf(type) {
  const flags = partsOf(type).some(({ name }) => name === 'boolean') ? [true, false] : [];
  const literals = partsOf(type).flatMap((part) => (part.kind === 'literal' ? [part.value] : []));
  return [...flags, ...literals.slice(0, MAX_LITERALS)];
}

export class Trial {
  found = new Set();
  calls = 0;

  /** `samples` makes arguments by the name of the parameter or the id of its shape. The options in `skipped` are never set. */
  constructor(samples, skipped) {
    Object.assign(this, { samples, skipped });
  }

  note(differences) {
    for (const difference of differences) this.found.add(difference);
  }

  /** A function that holds its arguments against each of the shapes `ids`, of which one must fit. */
  spy(ids, path) {
    const signatures = ids.flatMap((id) => declarations.shape(id).calls ?? []);
    return (...args) => {
      const each = signatures.map(({ params }) =>
        params.flatMap(({ type, optional, rest, name }, index) =>
          rest || (optional && args[index] === undefined) ? [] : mismatches(type, args[index], `${path}(${name})`),
        ),
      );
      this.note(each.sort((a, b) => a.length - b.length)[0] ?? []);
    };
  }

  /** Listens to every event that the shape `id` declares. */
  listen(emitter, id) {
    for (const { params } of declarations.shape(membersOf(id).get('on').type.id).calls) {
      const [event, listener] = params.map(({ type }) => type);
      // A listener to these changes what the emitter does.
      if (event.kind === 'literal' && !/^(?:readable|check\w+|upgrade|clientError)$/.test(event.value))
        emitter.on(event.value, this.spy([listener.id], `${id} on ${event.value}`));
    }
    return emitter;
  }

  /** Makers of the values to try for a parameter. */
  candidates({ name, type }, spy) {
    if (Object.hasOwn(this.samples, name) && type.kind !== 'literal') return [this.samples[name]];
    const others = partsOf(type).flatMap((part) => {
      if (part.kind === 'primitive') return part.name in PRIMITIVES ? [() => PRIMITIVES[part.name]] : [];
      if (part.kind === 'array') return [() => []];
      if (part.kind !== 'shape') return part.kind === 'variable' ? [() => 'sample'] : [];
      if (Object.hasOwn(this.samples, part.id)) return [this.samples[part.id]];
      return isCallable(part.id) ? [() => spy] : this.optionsOf(part.id);
    });
    return [...others, ...settingsOf(type).map((value) => () => value)];
  }

  optionsOf(id) {
    const members = [...membersOf(id)].filter(([name]) => !this.skipped.has(name));
    const required = members
      .filter(([, { optional }]) => !optional)
      .map(([name, { type }]) => [name, settingsOf(type)[0]]);
    if (required.some(([, value]) => value === undefined)) return [];
    const settings = members.flatMap(([name, { type }]) => settingsOf(type).map((value) => ({ [name]: value })));
    return [{}, ...settings].map((setting) => () => ({ ...Object.fromEntries(required), ...setting }));
  }

  /** The required arguments alone, and then all of them with each candidate for each in turn. */
  argumentLists({ params }, spy) {
    const choices = params.map((param) => this.candidates(param, spy));
    const count = choices.findIndex((choice) => choice.length === 0);
    const required = params.filter(({ optional, rest }) => !optional && !rest).length;
    if (count >= 0 && count < required) return [];
    const usual = choices.slice(0, count < 0 ? undefined : count).map(([first]) => first);
    const varied = usual.flatMap((_, index) => choices[index].slice(1).map((other) => usual.with(index, other)));
    return [usual.slice(0, required), usual, ...varied];
  }

  /** Calls the methods of the shape `id` whose names match, each time on a new `make()`. */
  async callAll(id, make, names) {
    for (const [name, { type }] of membersOf(id)) {
      const signatures = type.kind === 'shape' && names.test(name) ? (declarations.shape(type.id).calls ?? []) : [];
      const callbacks = signatures.flatMap(({ params }) => partsOf(params.at(-1)?.type ?? type));
      const spy = this.spy(
        callbacks.filter((it) => it.kind === 'shape' && it !== type).map((it) => it.id),
        type.id,
      );
      for (const signature of signatures) {
        for (const list of this.argumentLists(signature, spy)) {
          const args = list.map((maker) => maker());
          // Objects are not told apart, so with one of those any overload may be chosen.
          const meant = args.some((arg) => Object(arg) === arg) ? signatures : [signature];
          await this.call(
            make(),
            name,
            args,
            meant.map(({ returns }) => returns),
            `${type.id}()`,
          );
        }
      }
    }
  }

  async call(owner, name, args, results, path) {
    let result;
    try {
      result = owner[name](...args);
    } catch {
      return;
    }
    this.calls++;
    let members = results.flatMap(partsOf);
    if (result instanceof Promise) {
      const waited = new Promise((_, reject) => setTimeout(reject, 100));
      const [outcome] = await Promise.allSettled([Promise.race([result, waited])]);
      if (outcome.status === 'rejected') return;
      members = members.flatMap((it) => (it.id === 'Promise' ? partsOf(it.args[0]) : it.name === 'unknown' ? it : []));
      result = outcome.value;
    }
    const type = { kind: 'union', members };
    result?.on?.('error', () => {});
    this.note(mismatches(type, result, path));
  }
}
