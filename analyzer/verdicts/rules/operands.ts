// Operands that JavaScript converts without complaint: undefined becomes NaN or "undefined".
import type { Atom } from '../../clauses/clause.js';
import { B, goalsOf, goalsReaching, isOnly, valueOf, type Solver } from '../../solver/index.js';
import type { Span, SsaFunction, SsaModule } from '../../ssa/form.js';
import type { SilentSite } from '../model.js';
import { byPlace, placeOf, quote } from '../source.js';
import { blame } from './blame.js';
import { findEvidence } from './evidence.js';
import type { Fault, Scene } from './fault.js';

const LOUD = B.UNDEFINED | B.UNSET;
const NONE: readonly Span[] = [];
const ARITHMETIC = new Set(['+', '-', '*', '/', '%', '**']);

/** Bitwise operators and unary plus are left out, since they are the usual way to make a number of anything. */
function convertedBy({ op }: Atom): readonly Span[] {
  if (op.kind === 'template') return op.operands;
  if (op.kind === 'unary') return op.operator === '-' || op.operator === 'numeric' ? op.operands : NONE;
  return op.kind === 'binary' && ARITHMETIC.has(op.operator) ? op.operands : NONE;
}

function conversionIn(solver: Solver, code: SsaFunction, { op, inputs }: Atom): SilentSite['kind'] {
  const isText = (input: Atom): boolean => {
    const { all } = valueOf(solver, code, input);
    return (all & B.STRING) !== 0 && !(all & B.NUMBER);
  };
  return op.kind === 'template' || (op.kind === 'binary' && op.operator === '+' && inputs.some(isText))
    ? 'text'
    : 'arithmetic';
}

export function checkOperands(scene: Scene, code: SsaFunction, atom: Atom): Fault | undefined {
  const { solver } = scene;
  const spans = convertedBy(atom);
  for (let index = 0; index < spans.length; index++) {
    const operand = atom.inputs[index];
    // `undefined + ''` is written on purpose.
    if (operand.kind === 'constant' && operand.start === spans[index].start) continue;
    if (!goalsOf(solver, code).some(({ values }) => values[operand.id].bits & LOUD)) continue;
    const goals = goalsReaching(solver, code, atom);
    const visits = goals
      .map((goal) => ({ goal, operand, fails: goal.values[operand.id], passes: false }))
      .filter(({ fails }) => isOnly(fails, LOUD));
    const [kind, isAlways] = [conversionIn(solver, code, atom), visits.length === goals.length];
    // A message often shows a value on purpose, whatever it is.
    const evidence = kind === 'text' && !isAlways ? undefined : findEvidence(scene, visits, atom);
    if (!evidence) continue;
    const outcome = kind === 'text' ? 'the text "undefined"' : 'NaN';
    const fact = `${quote(code.module, spans[index])} ${isAlways ? 'is' : 'may be'} undefined`;
    return blame(scene, evidence, {
      rule: 'undefined-operand',
      severity: 'warning',
      module: code.module,
      span: spans[index],
      signs: evidence.signs,
      fact,
      message: `${fact}, which gives ${outcome}`,
    });
  }
  return undefined;
}

/** `solver` is the proof. */
export function findSilentSites(solver: Solver, modules: readonly SsaModule[]): SilentSite[] {
  const sites = new Map<string, SilentSite>();
  for (const code of modules.flatMap(({ functions }) => functions)) {
    for (const atom of code.code) {
      convertedBy(atom).forEach((span, index) => {
        const { id } = atom.inputs[index];
        if (!goalsReaching(solver, code, atom).some(({ values }) => values[id].bits & B.UNDEFINEDS)) return;
        const site = { ...placeOf(code.module, span), kind: conversionIn(solver, code, atom) };
        sites.set(`${site.range} ${site.file}`, site);
      });
    }
  }
  return [...sites.values()].sort(byPlace);
}
