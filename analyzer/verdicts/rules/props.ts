// A prop that an element leaves out, and that its component uses whenever it is drawn.
import { B, getProperty, isOnly, type Goal, type Solver } from '../../solver/index.js';
import { is, type Block, type Instruction, type InstructionOf, type SsaFunction } from '../../ssa/form.js';
import type { Visit } from '../sites.js';
import { placeOf } from '../source.js';
import { elementOf, testsBefore } from '../traces/obstacles.js';

import type { Fault, Use } from './fault.js';
import { namesOn, slipFor } from './spellings.js';

/** The methods of a class that run for every element. A handler may never be called. */
const ALWAYS_RUN = /^(?:render|(?:UNSAFE_)?component(?:Will|Did)Mount)$/;

export interface MissingProp {
  readonly tag: string;
  readonly name: string;
  readonly meant: string | undefined;
  readonly code: SsaFunction;
  readonly element: Instruction;
}

/** Whether an object is the parameter of a component, or `this.props` in one. */
function isDrawnWith({ callers, clause: { code } }: Goal, { root }: Instruction): boolean {
  if (is(root, 'load')) return root.op.name === 'props' && ALWAYS_RUN.test(code.name);
  return is(root, 'parameter') && callers.some(({ caller }) => !('clause' in caller) || code.kind === 'constructor');
}

function elementLacking(
  solver: Solver,
  goal: Goal,
  read: InstructionOf<'load'>,
  name: string,
): MissingProp | undefined {
  for (const props of goal.values[read.inputs[0].id].objects) {
    const made = elementOf(solver, props);
    if (!made) continue;
    // What is spread may have more than the analysis has seen.
    const { parts } = made.element;
    if (parts[0].kind !== 'component' || parts.some(({ kind }) => kind === 'spread')) continue;
    if (
      !isOnly(
        solver.as(goal.base + read.id, () => getProperty(solver, props.value, name)),
        B.UNSET,
      )
    )
      continue;
    return {
      tag: parts[0].name,
      name,
      meant: slipFor(name, namesOn([props])),
      code: made.goal.clause.code,
      element: made.atom,
    };
  }
  return undefined;
}

/** `block` is where the operand is used. */
export function findMissingProp(solver: Solver, visits: readonly Visit[], block: Block): MissingProp | undefined {
  for (const { goal, operand, fails } of visits) {
    const read = operand.root;
    if (!(fails.bits & B.UNSET) || !is(read, 'load') || typeof read.op.name !== 'string') continue;
    if (!isDrawnWith(goal, read.inputs[0]) || testsBefore(solver, goal, block) > 0) continue;
    const missing = elementLacking(solver, goal, read, read.op.name);
    if (missing) return missing;
  }
  return undefined;
}

/** The fault is the element's, and the use shows it. */
export function blameElement({ tag, name, meant, code: { module }, element }: MissingProp, use: Use): Fault {
  return {
    ...use,
    rule: 'missing-property',
    module,
    span: element,
    message: `${tag} needs the prop ${name}, and is ${meant ? `given ${meant}` : 'not given it'}`,
    cause: `prop ${module.file.id} ${element.start} ${name}`,
    trace: () => [{ ...placeOf(use.module, use.span), message: use.message }],
    shows: use,
  };
}
