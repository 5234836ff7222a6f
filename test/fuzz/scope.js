// What the generator knows while it writes: the kind of value that each name is meant to hold.
//
// A kind is `{ is: 'number' | 'string' | 'boolean' | 'mixed' }`, `{ is: 'maybe' | 'array' | 'map' | 'set', of }`,
// `{ is: 'function', params, result }` or `{ is: 'object', fields, maker? }`. Kinds are compared by their `key`.

const simple = (is) => ({ is, key: is });

export const NUMBER = simple('number');
export const STRING = simple('string');
export const BOOLEAN = simple('boolean');
/** A number or a string. */
export const MIXED = simple('mixed');

export const holderOf = (is, of) => ({ is, of, key: `${is}<${of.key}>` });
export const functionOf = (params, result) => ({
  is: 'function',
  params,
  result,
  key: `(${params.map(({ key }) => key)})${result.key}`,
});

export class Scope {
  /** `program` is shared by all scopes: the choices, the object kinds, and counters. */
  constructor(program, fields = {}) {
    Object.assign(
      this,
      { program, random: program.random, variables: [], depth: 0, result: undefined, inLoop: false },
      fields,
    );
  }

  inner(fields) {
    return new Scope(this.program, { ...this, variables: [...this.variables], depth: this.depth + 1, ...fields });
  }

  fresh(stem) {
    return `${stem}${this.program.names++}`;
  }

  declare(kind, { writable = false, name = this.fresh('v') } = {}) {
    this.variables.push({ code: name, kind, writable });
    return name;
  }

  /** Every variable, and the fields of those that are objects, two deep. */
  places() {
    const fieldsOf = ({ code, kind }) =>
      Object.entries(kind.fields ?? {}).map(([name, field]) => ({
        code: `${code}.${name}`,
        kind: field,
        writable: true,
        owner: code,
        name,
      }));
    const fields = this.variables.flatMap(fieldsOf);
    return [...this.variables, ...this.variables, ...fields, ...fields.flatMap(fieldsOf)];
  }

  place(test) {
    const found = this.places().filter(test);
    return found.length > 0 ? this.random.pick(found) : undefined;
  }

  /** Calls `use` with a place that holds a sort of value, if there is one. */
  withPlace(is, use) {
    const place = this.place(({ kind }) => kind.is === is);
    return place && use(place.code, place.kind);
  }

  isMischievous() {
    return this.random.chance(this.program.mischief);
  }

  /** A kind of value that holds no function, whose text would differ once it is rewritten. */
  dataKind() {
    const { random, program } = this;
    const object = () => program.objects.length > 0 && random.pick(program.objects);
    const element = () =>
      random.weighted([
        [1, () => NUMBER],
        [1, () => STRING],
        [2, object],
      ]);
    return random.weighted([
      [3, () => NUMBER],
      [3, () => STRING],
      [1, () => BOOLEAN],
      [2, () => MIXED],
      [5, object],
      [4, () => holderOf('maybe', element())],
      [3, () => holderOf('array', element())],
      [1, () => holderOf(random.pick(['map', 'set']), element())],
    ]);
  }

  functionKind() {
    return functionOf(
      this.random.times(0, 2, () => this.dataKind()),
      this.dataKind(),
    );
  }

  anyKind() {
    return this.random.chance(15) ? this.functionKind() : this.dataKind();
  }
}
