// A `require` that comes round to a module which is still loading, and so gets exports that are later replaced.
import type { Atom } from '../../clauses/clause.js';
import type { Program } from '../../solver/index.js';
import { is, type SsaFunction, type SsaModule } from '../../ssa/form.js';
import { placeOf, quote } from '../source.js';
import { causeAt, type Fault, type Scene } from './fault.js';

const isModuleValue = ({ root: { op } }: Atom, name: string): boolean => op.kind === 'moduleValue' && op.name === name;

export function requiredBy(
  program: Program,
  module: SsaModule,
  { kind, inputs }: Atom,
): ReturnType<Program['resolve']> {
  const specifier = kind === 'call' && isModuleValue(inputs[0], 'require') ? inputs[2]?.root.op : undefined;
  return specifier?.kind === 'constant' ? program.resolve(module, String(specifier.value)) : undefined;
}

const replacesExports = (atom: Atom): boolean =>
  is(atom, 'store') && atom.op.name === 'exports' && isModuleValue(atom.inputs[0], 'module');

/** The first place that needs more of a value than an empty object has. */
function firstUse({ form }: Scene, body: SsaFunction, required: Atom): Atom | undefined {
  const path = form.paths.of(body, required);
  for (const code of body.module.functions) {
    const use = code.code.find(({ kind, inputs }) => {
      const operand = inputs[kind === 'class' || kind === 'instanceof' ? 1 : 0];
      return /^(?:load|call|class|instanceof)$/.test(kind) && operand && form.paths.of(code, operand) === path;
    });
    if (use) return use;
  }
  return undefined;
}

/** `waiting` is the `require` at which the other module stands. */
function earlyRequire(scene: Scene, module: SsaModule, call: Atom, other: SsaModule, waiting: Atom): Fault | undefined {
  const replacement = other.functions[0].code.find(replacesExports);
  const use = replacement && replacement.id > waiting.id ? firstUse(scene, module.functions[0], call) : undefined;
  if (!use || module.file.role !== 'own') return undefined;
  return {
    rule: 'import-cycle',
    severity: 'warning',
    module,
    span: use,
    signs: ['earlyImport'],
    message: `${quote(module, call)} gives an empty object, since ${other.file.name} is still loading`,
    cause: causeAt('cycle', module, call),
    trace: () => [
      { ...placeOf(other, waiting), message: 'the cycle starts here' },
      { ...placeOf(module, call), message: 'it comes round here' },
      { ...placeOf(other, replacement!), message: 'the exports are set only afterwards' },
    ],
  };
}

/** Loads the modules in the order in which Node would, from each entry. */
export function checkCycles(scene: Scene): Fault[] {
  const { program } = scene.solver;
  const faults: Fault[] = [];
  const started = new Set<SsaModule>();
  /** The modules that are loading, each with the position of its next atom. */
  const loading = new Map<SsaModule, number>();
  const stack: SsaModule[] = [];
  const start = (module: SsaModule): void => {
    if (started.has(module) || module.functions.length === 0) return;
    started.add(module);
    loading.set(module, 0);
    stack.push(module);
  };
  for (const entry of program.entries) {
    for (start(entry); stack.length > 0;) {
      const module = stack.at(-1)!;
      const atom = module.functions[0].code[loading.get(module)!] as Atom | undefined;
      if (!atom) {
        loading.delete(stack.pop()!);
        continue;
      }
      loading.set(module, atom.id + 1);
      const resolution = requiredBy(program, module, atom);
      if (resolution?.kind !== 'file') continue;
      const other = program.moduleOf(resolution.file);
      const next = other === module ? undefined : loading.get(other);
      const fault = next && earlyRequire(scene, module, atom, other, other.functions[0].code[next - 1]);
      if (fault) faults.push(fault);
      start(other);
    }
  }
  return faults;
}
