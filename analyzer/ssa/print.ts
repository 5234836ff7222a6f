// SSA form as text, for `dump`.
import { lineAt } from '../project/source/lines.js';
import type { Instruction, Key, SsaFunction, SsaModule } from './form.js';
import type { Constant, Test } from './operations.js';

export const spellKey = (key: Key): string =>
  typeof key === 'symbol' ? (key.description ?? 'symbol') : /^[\w$]+$/.test(key) ? key : JSON.stringify(key);

export const spellConstant = (value: Constant): string =>
  typeof value === 'string' ? JSON.stringify(value) : `${value}${typeof value === 'bigint' ? 'n' : ''}`;

/** A name that tells a function from the others of its file. */
export function labelOf(code: SsaFunction): string {
  return code.kind === 'module'
    ? 'module'
    : `${spellKey(code.name || 'anonymous')}@${lineAt(code.module.file, code.start)}`;
}

function spellTest(test: Test): string {
  switch (test.kind) {
    case 'equal':
      return test.strict ? 'same' : 'equal';
    case 'compare':
      return test.operator;
    case 'has':
      return `has ${spellKey(test.name)}`;
    case 'via':
      return `${[test.source.op.kind, ...detailsOf(test.source)].join(' ')} is ${spellTest(test.inner)}`;
    default:
      return test.kind;
  }
}

/** What an instruction says besides its kind and its inputs. */
export function detailsOf({ op }: Instruction): string[] {
  switch (op.kind) {
    case 'constant':
      return [spellConstant(op.value)];
    case 'parameter':
    case 'unpack':
      return [String(op.index)];
    case 'rest':
      return [String(op.from)];
    case 'filter':
      return [`${op.holds ? '' : 'not '}${spellTest(op.test)}`];
    case 'object':
    case 'class':
      return [
        `{${op.entries.map(({ kind, name }) => (name === undefined ? `[${kind}]` : spellKey(name))).join(', ')}}`,
      ];
    case 'closure':
      return [labelOf(op.code)];
    case 'regexp':
      return [`/${op.pattern}/${op.flags}`];
    case 'readImport':
      return [spellKey(op.imported.name), JSON.stringify(op.imported.specifier)];
    case 'import':
      return [JSON.stringify(op.specifier)];
    case 'template':
      return [JSON.stringify(op.texts)];
    case 'branch':
      return [op.test];
    case 'unknown':
      return [JSON.stringify(op.reason)];
  }
  if ('cell' in op) return [op.cell.name];
  if ('operator' in op) return [op.operator];
  return 'name' in op && op.name !== undefined ? [spellKey(op.name)] : [];
}

/** The values that an instruction reads. A jump's are shown at the φs that it feeds. */
export const operandsOf = ({ op, inputs }: Instruction): readonly Instruction[] =>
  op.kind === 'jump' || op.kind === 'protect' ? [] : inputs;

export const givesValue = ({ op }: Instruction): boolean => !/^(?:jump|protect|branch|return|throw)$/.test(op.kind);

function printFunction(code: SsaFunction): string[] {
  const blocks = new Map(code.blocks.map((block, index) => [block, `b${index}`]));
  const line = (instruction: Instruction): string => {
    const { op, id } = instruction;
    const targets = op.kind === 'branch' ? [op.yes, op.no] : 'target' in op ? [op.target] : [];
    const operands = operandsOf(instruction).map((input) => `v${input.id}`);
    const words = [
      op.kind === 'call' ? op.mode : op.kind,
      ...detailsOf(instruction),
      operands.join(', '),
      targets.length > 0 ? `-> ${targets.map((block) => blocks.get(block) ?? 'unreached').join(', ')}` : '',
    ];
    return `    ${givesValue(instruction) ? `v${id} = ` : ''}${words.filter(Boolean).join(' ')}`;
  };
  return [
    `function ${labelOf(code)}`,
    ...code.blocks.flatMap((block) => [
      `  ${blocks.get(block)}:${block.isHandler ? ' (handler)' : ''}`,
      ...code.code.slice(block.first, block.last + 1).map(line),
    ]),
  ];
}

/** Each function of each file, under the file's name. */
export function printByFile(modules: readonly SsaModule[], print: (code: SsaFunction) => string[]): string {
  return modules
    .flatMap(({ file, functions }) => [`# ${file.name}`, ...functions.map((code) => print(code).join('\n'))])
    .filter(Boolean)
    .join('\n\n');
}

export const printSsa = (modules: readonly SsaModule[]): string => printByFile(modules, printFunction);
