// Finds the import that an operand comes from, where that import is not seen. It follows the code's form, which is cheap.
import type { Gap, Resolution } from '../project/model.js';
import type { Program } from '../solver/index.js';
import { is, type Cell, type Instruction, type Span, type SsaFunction, type SsaModule } from '../ssa/form.js';
import type { SiteRecord } from './sites.js';

interface GapSource {
  readonly gap: Gap;
  readonly module: SsaModule;
  readonly span: Span;
}

/** What gives its value to each shared variable of a module, and what is called with each of its functions. */
type Givers = Map<Cell | SsaFunction, Place[]>;
type Place = [code: SsaFunction, atom: Instruction];

const MAX_STEPS = 40;
/** These give a part of their first input, or what a call of it gives. */
const DERIVED = new Set(['load', 'call', 'await', 'filter', 'unpack', 'iterate', 'omit']);

export class GapSources {
  private readonly givers = new Map<SsaModule, Givers>();

  constructor(private readonly program: Program) {}

  behind({ code, checks: [check] }: SiteRecord): GapSource | undefined {
    if (!check || this.program.project.gaps.length === 0) return undefined;
    const pending: Place[] = [[code, check.operand]];
    for (let step = 0; step < pending.length && step < MAX_STEPS; step++) {
      const [owner, { root }] = pending[step];
      const resolution = this.importedBy(owner.module, root);
      if (resolution?.kind === 'missing' && resolution.gap)
        return { gap: resolution.gap, module: owner.module, span: root };
      if (!resolution) pending.push(...this.sourcesOf(owner, root));
    }
    return undefined;
  }

  private importedBy(module: SsaModule, atom: Instruction): Resolution | undefined {
    if (is(atom, 'readImport')) {
      const binding = this.program.bindingOf(module, atom.op.imported);
      return binding.kind === 'member' ? binding.resolution : undefined;
    }
    if (atom.kind !== 'call' && atom.kind !== 'importLater') return undefined;
    const request = module.requests.find(({ start, end }) => start === atom.start && end === atom.end);
    return request && this.program.resolve(module, request.specifier);
  }

  private sourcesOf(code: SsaFunction, atom: Instruction): Place[] {
    if (DERIVED.has(atom.kind)) return [[code, atom.inputs[0]]];
    if (atom.kind === 'phi') return atom.inputs.map((input) => [code, input]);
    if (is(atom, 'readCell')) return this.giversIn(code.module).get(atom.op.cell) ?? [];
    if (atom.kind === 'parameter') return this.giversIn(code.module).get(code) ?? [];
    const binding = is(atom, 'readImport') && this.program.bindingOf(code.module, atom.op.imported);
    return (binding && binding.kind === 'cell' && this.giversIn(binding.module).get(binding.cell)) || [];
  }

  private giversIn(module: SsaModule): Givers {
    let givers = this.givers.get(module);
    if (givers) return givers;
    this.givers.set(module, (givers = new Map()));
    const note = (taker: Cell | SsaFunction, place: Place): unknown =>
      givers.get(taker)?.push(place) ?? givers.set(taker, [place]);
    for (const code of module.functions) {
      for (const atom of code.code) {
        if (is(atom, 'share') || is(atom, 'writeCell')) note(atom.op.cell, [code, atom.inputs[0]]);
        if (!is(atom, 'call')) continue;
        for (const { root } of atom.inputs.slice(2))
          if (is(root, 'closure')) note(root.op.code, [code, atom.inputs[0]]);
      }
    }
    return givers;
  }
}
