// What an example does with a value of the package's: it reads a member, sets one, or calls it.
import { anyCall, functionOf, isRecord, presentIn, union, UNKNOWN } from '../../../../analyzer/types/algebra/build.js';
import type { DeclaredTypes } from '../../../../analyzer/types/algebra/from-declared.js';
import { allMembers, lineage } from '../../../../analyzer/types/algebra/graph.js';
import type { Member, ObjectType, Type } from '../../../../analyzer/types/algebra/model.js';
import { isIdentifierName, stringLiteral } from '../../../../analyzer/types/naming/words.js';
import { ANYTHING } from '../loosen.js';
import { ANY_SAMPLE, argumentText, MODULE_PREFIX, ours, type Sample } from './sample.js';
import { Widener } from './widen.js';

type Ours = Sample & { kind: 'ours' };

const objectsIn = (type: Type): ObjectType[] => presentIn(type).filter((it) => it.kind === 'object');

const memberText = ({ text }: Ours, key: string): string =>
  `${text}!${isIdentifierName(key) ? `.${key}` : `[${stringLiteral(key)}]`}`;

export class Uses {
  private readonly widener: Widener;

  constructor(private readonly declared: DeclaredTypes) {
    this.widener = new Widener(declared);
  }

  /** A member that the object lacks is added as `lacking`, if that is given. */
  read(object: Ours, key: string, lacking?: Type): Sample {
    const members = this.membersOf(object, key, lacking);
    return members.length > 0
      ? ours(union(members.map(({ type }) => type)), memberText(object, key), object.type)
      : ANY_SAMPLE;
  }

  /** The member that is about to be called. */
  method(object: Ours, key: string): Sample {
    return this.read(
      object,
      key,
      functionOf({ params: [{ name: 'args', type: ANYTHING, rest: true }], returns: UNKNOWN }),
    );
  }

  write(object: Ours, key: string, value: Sample): void {
    // A document shows how to add to a table of functions.
    for (const table of value.kind === 'function' ? objectsIn(object.type).filter(isRecord) : []) {
      if (table.members.has(key) || !object.owner || ![...table.members.values()].every(({ method }) => method))
        continue;
      Object.assign(table, { members: new Map(), stringIndex: functionOf(anyCall()) });
    }
    for (const member of this.membersOf(object, key, UNKNOWN)) {
      if (member.readonly || member.refines) continue;
      member.written = true;
      // A function that users replace need not be as general as the package's own.
      if (value.kind !== 'function' || !member.method)
        member.type = this.widener.admit(value, member.type, key, member.optional);
      member.method &&= objectsIn(object.type).some(({ instanceOf }) => instanceOf);
    }
  }

  /** `text` is the whole call. Undefined if the callee is not known to be a function. */
  call(callee: Ours, args: readonly Sample[], isNew: boolean): { result: Sample; text: string } | undefined {
    const functions = objectsIn(callee.type).filter(({ calls, constructs }) => calls.length + constructs.length > 0);
    const results = functions.map((it) => {
      if (isNew && it.constructs.length === 0) it.constructs = it.calls;
      const overloads = isNew || it.calls.length === 0 ? it.constructs : it.calls;
      const { returns } = this.widener.admitCall(overloads, args);
      return returns.kind === 'this' ? (callee.owner ?? UNKNOWN) : returns;
    });
    const list = args.map(argumentText).join(', ');
    const text = isNew ? `(new (${callee.text}!)(${list}))` : `${callee.text}!(${list})`;
    return functions.length > 0 ? { result: ours(union(results), text), text } : undefined;
  }

  private membersOf({ type, text }: Ours, key: string, lacking: Type | undefined): Member[] {
    const objects = objectsIn(type);
    const isPart = !text.startsWith(MODULE_PREFIX) || text.includes('!');
    const found = objects.flatMap((object) => allMembers(object).get(key) ?? []);
    if (found.length > 0 || !lacking || key.startsWith('_') || objects.some((it) => this.inherits(it, key)))
      return found;
    const member = { type: lacking, method: lacking !== UNKNOWN };
    // The name in one example is one of many that such data may have.
    if (!member.method && objects.length === 1 && isRecord(objects[0]) && isPart) {
      objects[0].stringIndex = UNKNOWN;
      return [];
    }
    if (objects.length === 1 && presentIn(type).length === 1) objects[0].members.set(key, member);
    return objects[0]?.members.has(key) ? [member] : [];
  }

  /** Whether an index signature or a declared base has the member. */
  private inherits(object: ObjectType, key: string): boolean {
    const chain = lineage(object);
    const isFunction = object.calls.length + object.constructs.length > 0;
    const bases = [chain.at(-1)?.base, this.declared.instance(isFunction ? 'Function' : 'Object')];
    return (
      key in Object.prototype ||
      chain.some((link) => link.stringIndex ?? (/^\d+$/.test(key) && link.numberIndex)) ||
      bases.some((base) => base && base.kind !== 'union' && this.declared.structureOf(base)?.members.has(key))
    );
  }
}
