// What each module exports.
import {
  B,
  definitionOf,
  isOnly,
  keepObjects,
  ModuleGoals,
  moduleValue,
  NOTHING,
  returnedBy,
  textsOf,
  unionOf,
  type Value,
} from '../../solver/index.js';
import { is, type Cell, type Instruction, type SsaModule } from '../../ssa/form.js';
import { anyCall, objectOf, UNKNOWN } from '../algebra/build.js';
import { asObject, rewrite } from '../algebra/graph.js';
import { isUnknown } from '../algebra/kinds.js';
import type { Member, Type } from '../algebra/model.js';
import { commentBefore, proseOf } from '../jsdoc/comments.js';
import { shortName } from '../usage/nominal-types.js';
import { sourceOf, writesOf } from './definitions.js';
import { globalsOf } from './globals.js';
import { contentOf, wrappedType } from './members.js';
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
  if (type.kind !== 'object' || !(type.instanceOf ?? type.constructorOf ?? type.base)) return type;
  return { ...type, members: new Map([...type.members].filter(([name]) => !/^_./.test(name))) };
}

/** What a factory adds to its `exports` is there by the time that the loader passes them on. */
function asLoaded(type: Type): Type {
  const object = asObject(type);
  const members = [...(object?.members ?? [])];
  if (!object || members.length === 0 || members.some(([, member]) => !member.optional)) return type;
  return { ...object, members: new Map(members.map(([name, member]) => [name, { ...member, optional: false }])) };
}

/** For a wrapped function, and for a value that is unknown but for the members that the module puts on it. */
function assignedType(reader: Reader, { functions: [code] }: SsaModule, value: Value): Type | undefined {
  const write = code?.code.findLast((atom) => is(atom, 'store') && atom.op.name === 'exports');
  if (!write) return undefined;
  const source = sourceOf({ code, atom: write });
  const isOurs = (atom: Instruction | undefined): boolean => {
    const { root } = atom ?? write;
    const isExports =
      (is(root, 'load') && root.op.name === 'exports') || (is(root, 'readCell') && root.op.cell.name === 'exports');
    return !!atom && (isExports || sourceOf({ code, atom }).atom === source.atom);
  };
  const hasMembers = value.objects.some(({ writtenFields }) => writtenFields.some(({ key }) => key !== 'prototype'));
  if (!isUnknown(value.bits)) return hasMembers ? undefined : wrappedType(reader, source);
  const members = code.code.flatMap((atom): [string, Member][] => {
    const at = (index: number): Value => reader.valueAt(code, atom.inputs[index]);
    if (is(atom, 'store') && typeof atom.op.name === 'string' && isOurs(atom.inputs[0]))
      return [[atom.op.name, { type: reader.content(at(1)) }]];
    const callee = is(atom, 'call') && atom.inputs.length === 5 ? atom.inputs[0].root : undefined;
    if (!callee || !is(callee, 'load') || callee.op.name !== 'defineProperty' || !isOurs(atom.inputs[2])) return [];
    const described = at(4).objects.flatMap(({ fields }) => [
      fields.get('value')?.value ?? NOTHING,
      ...(fields.get('get')?.value.objects ?? []).map((it) =>
        it.code ? returnedBy(reader.solve.solver, it.code) : NOTHING,
      ),
    ]);
    return (textsOf(at(3)) ?? []).map((name) => [name, { type: reader.content(unionOf(described)) }]);
  });
  return members.length > 0 ? objectOf(members, { calls: [anyCall()] }) : undefined;
}

function definitionsIn({ functions }: SsaModule): ModuleType['definitions'] {
  const fields = functions.flatMap((code) =>
    code.code.flatMap((atom) =>
      is(atom, 'store') && typeof atom.op.name === 'string'
        ? { name: `${code.name}.${atom.op.name}`, offset: atom.start }
        : [],
    ),
  );
  return [...functions.filter(({ name }) => name).map(({ name, start }) => ({ name, offset: start })), ...fields];
}

export function readModules(solve: TypedSolve, modules: readonly SsaModule[]): ModuleType[] {
  const reader = new Reader(solve, true);
  const { program } = solve.solver;
  const pending: { holder: { type: Type }; make: () => Type }[] = [];
  const holding = <Holder>(value: Value, others: Holder, better?: () => Type | undefined): Holder & { type: Type } => {
    const holder = { ...others, type: UNKNOWN as Type };
    pending.push({ holder, make: () => better?.() ?? reader.content(value) });
    return holder;
  };

  function readEsModule(module: SsaModule): ModuleType {
    const exports: ExportedValue[] = [];
    const passing = (specifier: string): Reexport | undefined => {
      const target = program.resolve(module, specifier);
      if (target?.kind === 'file')
        return target.file.role === 'own' ? { specifier, file: target.file.name } : undefined;
      const isSummary = target?.kind === 'declared' && program.project.summarized.has(target.path);
      return isSummary || target?.kind === 'missing' ? undefined : { specifier };
    };
    const reexports = module.reexported.flatMap((specifier) => passing(specifier) ?? []);
    const cells = solve.solver.table(ModuleGoals).get(module)?.cells;
    for (const [name, it] of module.exports) {
      if (it.kind === 'indirect') {
        const passed = passing(it.from.specifier);
        const binding = program.exportOf(module, name);
        const held =
          binding.kind === 'cell' && solve.solver.table(ModuleGoals).get(binding.module)?.cells?.get(binding.cell);
        // A dependency that has no declarations cannot be named in ours.
        if (passed) reexports.push({ ...passed, binding: { imported: it.from.name, exported: name } });
        else exports.push(holding(held ? held.value : NOTHING, { name }));
        continue;
      }
      const field = cells?.get(it.cell);
      const mutable = isReassigned(module, it.cell);
      const value = !field ? NOTHING : mutable || field.value === NOTHING ? contentOf(field) : field.value;
      const [write] = mutable ? [] : writesOf(reader, field);
      const wrapped = (): Type | undefined =>
        wrappedType(reader, write?.atom.inputs[0] && { ...write, atom: write.atom.inputs[0] });
      exports.push(holding(value, { name, mutable, doc: introductionOf(module, it.cell.name).doc }, wrapped));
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
      assigned: holding(value, { name }, () => assignedType(reader, module, value)),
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
  const read = reader.read(pending.map(({ make }) => make));
  const shown = rewrite(read, withoutPrivateMembers);
  pending.forEach(({ holder }, index) => (holder.type = shown[index]));
  for (const { file, assigned } of types) if (assigned && amdFiles.has(file)) assigned.type = asLoaded(assigned.type);
  const byName = new Map(readable.map((module) => [module.file.name, module]));
  const open = new Set([...program.entries, ...program.publicModules]);
  return types.map((type) => {
    const module = byName.get(type.file)!;
    return { ...type, isPublic: type.isScript || open.has(module), definitions: definitionsIn(module) };
  });
}
