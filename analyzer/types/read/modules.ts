// What each module exports.
import {
  B,
  definitionOf,
  isOnly,
  keepObjects,
  ModuleGoals,
  moduleValue,
  NOTHING,
  type Value,
} from '../../solver/index.js';
import { is, type Cell, type SsaModule } from '../../ssa/form.js';
import { UNKNOWN } from '../algebra/build.js';
import { asObject, rewrite } from '../algebra/graph.js';
import type { Type } from '../algebra/model.js';
import { commentBefore, proseOf } from '../jsdoc/comments.js';
import { shortName } from '../usage/nominal-types.js';
import { globalsOf } from './globals.js';
import { contentOf } from './members.js';
import type { ExportedValue, ModuleType, Reexport } from './module-type.js';
import { Reader, type TypedSolve } from './reader.js';

/** What `module.exports` holds once the module has run. */
function assignedValue({ solver }: TypedSolve, module: SsaModule): Value {
  const goal = solver.table(ModuleGoals).get(module);
  if (!goal) return NOTHING;
  const initial = moduleValue(solver, goal, 'exports');
  const { value } = moduleValue(solver, goal, 'module').objects[0].fields.get('exports')!;
  const assigned = keepObjects(value, (object) => object !== initial.objects[0]);
  return assigned.all & B.MEMBERS ? assigned : initial;
}

/** A UMD header mentions AMD, and otherwise stores the module in a property of the global object. */
function globalNameOf({ functions }: SsaModule): string | undefined {
  const header = functions.find(({ code }) => code.some((atom) => is(atom, 'load') && atom.op.name === 'amd'));
  const names = (header?.code ?? []).flatMap((atom) => {
    if (!is(atom, 'store') || typeof atom.op.name !== 'string' || atom.op.name === 'exports') return [];
    return /^(?:parameter|phi|receiver|readGlobal)$/.test(atom.inputs[0].root.op.kind) ? [atom.op.name] : [];
  });
  return names.at(-1);
}

function isReassigned(module: SsaModule, cell: Cell): boolean {
  return module.functions
    .slice(1)
    .some(({ code }) => code.some((atom) => is(atom, 'writeCell') && atom.op.cell === cell));
}

/** The keyword straight before the name of a top-level variable, and the comment before that. */
function introductionOf(module: SsaModule, name: string): { keyword?: string; doc?: string } {
  const { text } = module.file;
  const mention = module.functions[0].mentions.find((it) => it.declares && text.slice(it.start, it.end) === name);
  const keyword = mention && /(const|let|var)\s+$/.exec(text.slice(Math.max(0, mention.start - 20), mention.start));
  if (!keyword) return {};
  return { keyword: keyword[1], doc: proseOf(module, commentBefore(module, mention.start - keyword[0].length)) };
}

/** `_cache` is not for callers, by convention. A bare `_` is a name like any other. */
function withoutPrivateMembers(type: Type): Type {
  if (type.kind !== 'object' || !(type.instanceOf ?? type.constructorOf)) return type;
  return { ...type, members: new Map([...type.members].filter(([name]) => !/^_./.test(name))) };
}

/** What a factory adds to its `exports` is there by the time that the loader passes them on. */
function asLoaded(type: Type): Type {
  const object = asObject(type);
  const members = [...(object?.members ?? [])];
  if (!object || members.length === 0 || members.some(([, member]) => !member.optional)) return type;
  return { ...object, members: new Map(members.map(([name, member]) => [name, { ...member, optional: false }])) };
}

export function readModules(solve: TypedSolve, modules: readonly SsaModule[]): ModuleType[] {
  const reader = new Reader(solve, true);
  const pending: { holder: { type: Type }; value: Value }[] = [];
  const holding = <Holder>(value: Value, others: Holder): Holder & { type: Type } => {
    const holder = { ...others, type: UNKNOWN as Type };
    pending.push({ holder, value });
    return holder;
  };

  function readEsModule(module: SsaModule): ModuleType {
    const exports: ExportedValue[] = [];
    const reexports: Reexport[] = module.reexported.map((specifier) => ({ specifier }));
    const cells = solve.solver.table(ModuleGoals).get(module)?.cells;
    for (const [name, it] of module.exports) {
      if (it.kind === 'indirect') {
        reexports.push({ specifier: it.from.specifier, binding: { imported: it.from.name, exported: name } });
        continue;
      }
      const field = cells?.get(it.cell);
      const mutable = isReassigned(module, it.cell);
      const value = !field ? NOTHING : mutable || field.value === NOTHING ? contentOf(field) : field.value;
      exports.push(holding(value, { name, mutable, doc: introductionOf(module, it.cell.name).doc }));
    }
    return { file: module.file.name, exports, reexports };
  }

  function readScript(module: SsaModule, globals: Map<string, Value>): ModuleType {
    const exports = [...globals].map(([name, value]) => {
      const { keyword, doc } = introductionOf(module, name);
      const mutable = keyword !== 'const' && !isOnly(value, B.FUNCTION);
      return holding(value, { name, doc, mutable, isVar: keyword !== 'const' && keyword !== 'let' });
    });
    return { file: module.file.name, exports, isScript: true };
  }

  function readAssigned(module: SsaModule, value: Value): ModuleType {
    const code = value.objects.length === 1 ? value.objects[0].code : undefined;
    const name = code && /^(?:|(?:.*\.)?(?:exports|default))$/.test(code.name) ? undefined : code && shortName(code);
    return {
      file: module.file.name,
      exports: [],
      assigned: holding(value, { name }),
      globalName: globalNameOf(module),
    };
  }

  function readAmd(module: SsaModule): ModuleType {
    const { value } = solve.solver.sharedSlot(definitionOf, module);
    return isOnly(value, B.UNDEFINEDS) ? { file: module.file.name, exports: [] } : readAssigned(module, value);
  }

  const readable = modules.filter(({ file }) => !file.failure && file.format !== 'json');
  const scripts = readable.filter(({ file, isAmd }) => file.format === 'script' && !isAmd);
  const amdFiles = new Set(readable.filter(({ isAmd }) => isAmd).map(({ file }) => file.name));
  const globals = globalsOf(reader, scripts);
  const types = readable.flatMap((module) => {
    if (module.isAmd) return readAmd(module);
    if (module.file.format === 'esm') return readEsModule(module);
    const defined = globals.get(module);
    if (!defined) return readAssigned(module, assignedValue(solve, module));
    return defined.size > 0 ? readScript(module, defined) : [];
  });
  const read = reader.read(
    pending.map(
      ({ value }) =>
        () =>
          reader.content(value),
    ),
  );
  const shown = rewrite(read, withoutPrivateMembers);
  pending.forEach(({ holder }, index) => (holder.type = shown[index]));
  for (const { file, assigned } of types) if (assigned && amdFiles.has(file)) assigned.type = asLoaded(assigned.type);
  return types;
}
