// Clauses as text, for `dump`. The atoms have the names that Ancona and Lagorio give them, and each ends with its result.
import type { SsaFunction, SsaModule } from '../ssa/form.js';
import { detailsOf, givesValue, labelOf, operandsOf, printByFile } from '../ssa/print.js';
import { clauseOf, type Atom } from './clause.js';

const PREDICATES: Partial<Record<Atom['op']['kind'], string>> = {
  load: 'field_acc',
  store: 'field_upd',
  phi: 'union',
  readCell: 'cell_acc',
  writeCell: 'cell_upd',
  readGlobal: 'global_acc',
  writeGlobal: 'global_upd',
};

export function variableOf({ op, id }: Atom): string {
  return op.kind === 'parameter' ? `A${op.index}` : op.kind === 'receiver' ? 'This' : `X${id}`;
}

export function printAtom(atom: Atom): string {
  const { op } = atom;
  const inputs = operandsOf(atom).map(variableOf);
  if (op.kind === 'return') return `subtype(${inputs[0]}, Result)`;
  if (op.kind === 'call') {
    const [callee, receiver, ...args] = inputs;
    const head = op.mode === 'new' ? `new(${callee}` : `invoke(${callee}, ${receiver}`;
    return `${head}, [${args.join(', ')}], ${variableOf(atom)})`;
  }
  const terms = [...detailsOf(atom), ...inputs, ...(givesValue(atom) ? [variableOf(atom)] : [])];
  return `${PREDICATES[op.kind] ?? op.kind.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}(${terms.join(', ')})`;
}

/** The head stands for the parameters, and control flow only says when an atom wakes. */
const isInBody = ({ op }: Atom): boolean => !/^(?:parameter|receiver|jump|protect|branch|uninitialized)$/.test(op.kind);

function printClause(code: SsaFunction): string[] {
  const { atoms, arity } = clauseOf(code);
  const args = Array.from({ length: arity }, (_, index) => `A${index}`);
  const isUnreached = ({ block }: Atom): boolean => block !== code.blocks[0] && block.predecessors.length === 0;
  const body = atoms.filter((atom) => isInBody(atom) && !isUnreached(atom)).map(printAtom);
  return [`${labelOf(code)}(This, [${args.join(', ')}], Result) ←`, `  ${body.join(',\n  ') || 'true'}.`];
}

export const printClauses = (modules: readonly SsaModule[]): string => printByFile(modules, printClause);
