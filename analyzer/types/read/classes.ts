// The types of a class: one for all its instances, and one for the class itself.
import { clauseOf } from '../../clauses/clause.js';
import { isAlsoCallable, MERGED, unionOf, type Field, type HeapObject } from '../../solver/index.js';
import type { Key, SsaFunction } from '../../ssa/form.js';
import { objectOf } from '../algebra/build.js';
import type { Member, Type } from '../algebra/model.js';
import { docOf, proseOf } from '../jsdoc/comments.js';
import { ancestorsOf, descendantsOf, type ProgramClass } from '../usage/nominal-types.js';
import { addedBy, verbsOf } from './definitions.js';
import { eventMembers } from './events.js';
import { signatureOf } from './functions.js';
import { fieldsByName, mayLack, memberOf, memberNameOf, shownMembers } from './members.js';
import type { Reader } from './reader.js';
import { classAtomOf, commentOfClass, variablesOfClass } from './stated.js';

/** The names that a class's constructor and field definitions assign. */
function namesSetUp({ code }: ProgramClass): Set<Key> {
  const span = classAtomOf(code);
  const initializers = code.module.functions.filter(
    (it) =>
      span && it.kind === 'initializer' && it.parent === code.parent && it.start >= span.start && it.end <= span.end,
  );
  return new Set([code, ...initializers].flatMap((it) => [...clauseOf(it).receiverWrites]));
}

function namesInherited(found: ProgramClass): Set<Key> {
  const bases = ancestorsOf(found).slice(1);
  return new Set(bases.flatMap((base) => [...namesSetUp(base)]));
}

/** A field belongs to the topmost class that sets it up, or else to the class of the objects that have it. */
export function fieldsOf(reader: Reader, found: ProgramClass, name = memberNameOf): Map<string, Member> {
  const own = namesSetUp(found);
  const inherited = namesInherited(found);
  const instances = descendantsOf(found).flatMap((it) => it.instances);
  const direct = new Set<HeapObject | undefined>(found.instances);
  const members = new Map<string, Member>();
  const onPrototype = fieldsByName(
    reader,
    ancestorsOf(found).flatMap(({ prototypes }) => prototypes),
  );
  // A merged object gets the writes that are meant for others, so only those of its own methods count.
  const isMerged = instances.some(({ flags }) => flags & MERGED);
  const methods = [...fieldsByName(reader, found.prototypes).values()].flat().flatMap(({ value }) => value.objects);
  const assigned = new Set(methods.flatMap(({ code }) => (code && isMerged ? [...clauseOf(code).receiverWrites] : [])));
  for (const [spelled, all] of fieldsByName(reader, instances, name)) {
    const [{ key }] = all;
    // A callback in the constructor adds methods in a loop.
    const [added] = reader.documents ? addedBy(reader, found.code, all[0]) : [];
    if (added) members.set(spelled, { type: reader.value(added), method: true });
    if (added || (isMerged && !own.has(key) && !assigned.has(key))) continue;
    const fields = own.has(key) ? all : all.filter(({ owner }) => direct.has(owner));
    if (fields.length === 0 || inherited.has(key)) continue;
    const defaults = onPrototype.get(spelled) ?? [];
    const isOptional = !own.has(key) && defaults.length === 0 && (fields.every(mayLack) || fields.length < direct.size);
    const member = memberOf(reader, [...fields, ...defaults], isOptional);
    members.set(spelled, { ...member, method: member.method && defaults.length > 0 });
  }
  return members;
}

export function instanceType(reader: Reader, code: SsaFunction): Type {
  const nominal = reader.solve.nominals.instanceOf(code);
  return reader.once(nominal.instanceOf, () => {
    const found = reader.classes.all.get(code);
    if (!found) return nominal;
    const members = fieldsOf(reader, found);
    // After `Sub.prototype = new Base()` the prototype has the fields of a `Base`.
    const inherited = namesInherited(found);
    for (const [name, fields] of fieldsByName(reader, [...found.prototypes, ...found.mixins])) {
      const isShadowed = members.has(name) || name === 'constructor' || inherited.has(name);
      const nearest = (field: Field): boolean => found.prototypes.includes(field.owner!);
      if (!isShadowed)
        members.set(name, memberOf(reader, fields.some(nearest) ? fields.filter(nearest) : fields, false));
    }
    if (reader.documents) {
      const verbs = verbsOf(reader, found.prototypes).map(([name, value]): [string, Member] => [
        name,
        { type: reader.value(value), method: true },
      ]);
      for (const [name, member] of [...verbs, ...eventMembers(reader, found)])
        if (!members.has(name)) members.set(name, member);
    }
    const variables = reader.documents ? variablesOfClass(code) : [];
    const { base, declaredBase, instances } = found;
    const entries = instances.flatMap(({ anyIndex }) => anyIndex?.value ?? []);
    return objectOf(shownMembers(members), {
      typeParameters: variables.length > 0 ? variables : undefined,
      instanceOf: nominal.instanceOf,
      base: base
        ? instanceType(reader, base.code)
        : declaredBase
          ? reader.solve.declared.instance(declaredBase)
          : undefined,
      numberIndex: entries.length > 0 && !declaredBase ? reader.content(unionOf(entries)) : undefined,
    });
  });
}

export function staticType(reader: Reader, code: SsaFunction): Type {
  return reader.once(code, () => {
    const { closures } = reader.classes.all.get(code)!;
    const statics = [...fieldsByName(reader, closures)].filter(
      ([name]) => !/^(?:prototype|name|length|super_)$/.test(name),
    );
    const { params, doc } = signatureOf(reader, code);
    const isSyntax = code.kind === 'constructor';
    const signature = {
      params,
      returns: instanceType(reader, code),
      doc: isSyntax && code.written ? doc : undefined,
      isPrivate: isSyntax && docOf(code)?.marks.has('private'),
    };
    const testsReceiver = clauseOf(code).usesReceiver && isAlsoCallable(code);
    return objectOf(shownMembers(statics.map(([name, fields]) => [name, memberOf(reader, fields, false)])), {
      constructorOf: reader.solve.nominals.instanceOf(code).instanceOf,
      constructs: [signature],
      calls: testsReceiver ? [signature] : [],
      doc: reader.documents ? proseOf(code.module, commentOfClass(code)) : undefined,
    });
  });
}
