// Why a read may find nothing: the place is cleared, the key or the index may be absent, or the data comes from outside.
import type { Atom } from '../../clauses/clause.js';
import { B, isNumeric, isOnly, NOTHING, valueOf, type Solver } from '../../solver/index.js';
import { is, type Cell } from '../../ssa/form.js';
import { INDEX_NAME, ITERATES, REQUEST_NAME, REQUEST_PART } from '../form/conventions.js';
import { clears } from '../form/exposure.js';
import type { Form } from '../form/index.js';
import { methodOf, type Path, type Spot } from '../form/paths.js';
import { absenceOfGroup } from '../form/patterns.js';
import { signsOf } from '../score.js';
import { declaredMember } from './declared.js';
import { because, causeByLabel, extended, textOf, type Reason } from './reason.js';
import { patternOf } from './results.js';

export const isCalled = (read: Atom): boolean =>
  read.users?.some((user) => user.kind === 'call' && user.inputs[0] === read) ?? false;

function outsideData(spot: Spot, path: Path): Reason | undefined {
  const { label: part = '', base: whole, atom: made } = path.base!;
  if (isCalled(spot.atom) || path.label === 'length') return undefined;
  const text = (): string => textOf(spot);
  const cause = causeByLabel(spot, path);
  if (part === 'env' && whole?.label === 'process')
    return because(['environment'], 'undefined', spot, () => `${text()} may not be set`, cause);
  // A client must send its host, and a name with a colon is the protocol's own.
  if (
    part === 'headers' &&
    whole?.label !== 'defaults' &&
    path.keys.length === 0 &&
    !/^(?:host$|:|\[)/.test(path.label!)
  )
    return because(['header'], 'undefined', spot, () => `a message need not have ${text()}`, cause);
  if (REQUEST_PART.test(part) && REQUEST_NAME.test(whole?.label ?? ''))
    return because(['requestData'], 'undefined', spot, () => `a client need not send ${text()}`, cause);
  if (methodOf(made) === 'parse' && whole?.label === 'JSON')
    return because(['parsedData'], 'undefined', spot, () => `the parsed text need not have ${path.label}`, cause);
  return undefined;
}

/** A place that some code empties, or that only some code fills. */
function stateOf({ habits, paths }: Form, spot: Spot, path: Path): Reason | undefined {
  const all = habits.changesOf(path.label!);
  const own = all.filter(({ code }) => code.module === spot.code.module);
  const changes = own.length > 0 ? own : all;
  const elsewhere = signsOf({ inOtherFile: own.length === 0 });
  const cause = causeByLabel(spot, path);
  const cleared = changes.find((change) => change.clears && !change.isInitial);
  if (cleared)
    return because(['cleared', ...elsewhere], 'missing', cleared, () => `${textOf(cleared)} clears it`, cause);
  if (path.keys.length > 0) return undefined;
  const initial = changes.filter(({ isInitial }) => isInitial);
  const [empty] = initial;
  if (empty && initial.every((change) => change.clears))
    return because(
      ['startsEmpty', ...elsewhere],
      'missing',
      empty,
      () => `${path.label} starts without a value`,
      cause,
    );
  const isBornWith = all.some(({ isInitial, clears: isEmpty, atom }) => isInitial && !isEmpty && atom.kind === 'store');
  if (empty || isCalled(spot.atom) || isBornWith) return undefined;
  const late = changes.find(({ code, atom }) => paths.of(code, atom.inputs[0] ?? atom).atom.kind === 'receiver');
  return (
    late &&
    because(
      ['setLate', ...elsewhere],
      'undefined',
      late,
      () => `${path.label} is set only after the object is made`,
      cause,
    )
  );
}

function element({ paths }: Form, spot: Spot, list: Path, index: number): Reason | undefined {
  const method = methodOf(list.atom);
  if (method === 'match' || method === 'exec') {
    const pattern = patternOf(paths, list);
    const absence = pattern && index > 0 ? absenceOfGroup(pattern, index) : undefined;
    const sign = absence === 'optional' ? 'optionalGroup' : 'groupOfAlternative';
    return absence && because([sign], 'undefined', spot, () => `the pattern can match without group ${index}`);
  }
  if (method === 'split')
    return index > 0 ? because(['partOfText'], 'undefined', spot, () => 'the text may lack the separator') : undefined;
  if (list.atom.kind === 'array' || list.atom.kind === 'iterate') return undefined;
  const sign = list.label === 'argv' ? 'environment' : index === 0 ? 'firstElement' : 'laterElement';
  return because([sign], 'undefined', spot, () => `the list may be too short for ${textOf(spot)}`);
}

/** Whether a key comes out of a loop, most often over the very keys that are there. */
function isListed({ paths }: Form, { atom, code }: Path): boolean {
  if (atom.kind === 'keys' || atom.kind === 'iterate') return true;
  if (atom.kind === 'unpack') return atom.inputs[0].root.kind === 'iterate';
  if (atom.kind === 'load') return atom.inputs[1]?.root.kind === 'phi';
  const users = atom.kind === 'parameter' ? paths.closureOf(code)?.users : undefined;
  return users?.some((user) => ITERATES.test(methodOf(user) ?? '') || methodOf(user) === 'reduce') ?? false;
}

function isIndex(solver: Solver, key: Path): boolean {
  const { op } = key.atom;
  if (INDEX_NAME.test(key.label ?? '') || op.kind === 'unary' || (op.kind === 'binary' && op.operator !== '+'))
    return true;
  const value = valueOf(solver, key.code, key.atom);
  return value !== NOTHING && isOnly(value, B.NUMBER);
}

export function lookup(solver: Solver, form: Form, spot: Spot, path: Path): Reason {
  const [table, [key]] = [path.base!, path.keys];
  const cause = causeByLabel(spot, path);
  // A table whose entries are removed lacks a key more often.
  const state = stateOf(form, spot, path);
  const listed = signsOf({ listedKey: isListed(form, key) });
  if (state) return extended(state, listed);
  if (isIndex(solver, key))
    return because(['indexed'], 'undefined', spot, () => `the index in ${textOf(spot)} may be out of range`, cause);
  const constantTable = form.habits.changesOf(path.label!).length === 0 && table.owner.kind === 'module';
  const signs = [...signsOf({ lookup: true, constantTable }), ...listed];
  return because(signs, 'undefined', spot, () => `the table may lack the key in ${textOf(spot)}`, cause);
}

export function reasonsForRead(solver: Solver, form: Form, spot: Spot, path: Path): (Reason | undefined)[] {
  const { atom, code } = spot;
  if (is(atom, 'unpack'))
    return atom.op.rest ? [] : [element(form, spot, form.paths.of(code, atom.inputs[0]), atom.op.index)];
  if (!path.base || path.label === undefined) return [];
  if (isNumeric(path.label)) return [element(form, spot, path.base, Number(path.label))];
  if (path.keys.length > 0) return [outsideData(spot, path), lookup(solver, form, spot, path)];
  return [outsideData(spot, path), stateOf(form, spot, path), declaredMember(solver, spot, path)];
}

/** A shared variable that is emptied, or that starts empty and is filled by a closure. */
export function reasonForVariable({ paths }: Form, cell: Cell): Reason | undefined {
  const writes = paths.writesTo(cell);
  const cleared = writes.find(({ code, atom }) => code !== cell.owner && clears(atom));
  if (cleared) return because(['cleared'], 'missing', cleared, () => `${cell.name} is cleared here`);
  const own = writes.filter(({ code }) => code === cell.owner);
  return own.length > 0 && own.every(({ atom }) => clears(atom))
    ? because(['startsEmpty'], 'missing', own[0], () => `${cell.name} starts without a value`)
    : undefined;
}
