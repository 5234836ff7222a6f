// The passes that both notations share: annotate, repair what the compiler objects to, and suppress the rest.
import { ts } from 'ts-morph';
import { consolidateCasts, dropNeedlessCasts } from '../repair/consolidate.js';
import { dropUselessCasts, repairErrors } from '../repair/index.js';
import type { Compilation } from './compilation.js';
import { annotateFields, annotateVagueFields } from './fields.js';
import { annotateFunction, isCallback } from './functions.js';
import { descendants, hasBody } from './nodes.js';
import type { Session } from './session.js';
import { formatWithPrettier } from './prettier.js';
import { annotateComponents, annotateHooks } from './react.js';
import { restyle } from './style.js';
import { suppressErrors } from './suppress.js';
import { annotatePlaceholders, annotateVagueVariables } from './variables.js';
import { learnFromCompiler } from './learn.js';
import { learnFromNamesakes } from './namesakes.js';

/** In these, a variable waits for the types of those that its value comes from. */
const PATIENT_ROUNDS = 2;
const REPAIR_ROUNDS = 10;
/** The last rounds only repair, since a new type can bring new errors. */
const LEARNING_ROUNDS = 6;

const MENDING_ROUNDS = 2;
const SETTLING_ROUNDS = 3;

/** Until the pass changes nothing. */
function repeat(session: Session, rounds: number, pass: (session: Session) => void): void {
  for (let round = 0; round < rounds; round++) {
    pass(session);
    if (!session.commit()) return;
  }
}

function eachFile(session: Session, visit: (nodes: ts.Node[]) => void): void {
  for (const file of session.compilation.files) visit(descendants(file));
}

/** What no other annotation would make needless. */
function annotateDeclarations(session: Session, nodes: readonly ts.Node[]): void {
  for (const node of nodes) {
    if (hasBody(node) && !isCallback(node)) annotateFunction(session, node);
    if (ts.isClassLike(node)) annotateFields(session, node);
  }
  annotatePlaceholders(session, nodes);
}

export function annotateAndRepair(session: Session): void {
  for (const step of [annotateComponents, annotateDeclarations, annotateHooks]) {
    eachFile(session, (nodes) => step(session, nodes));
    session.commit();
  }
  for (let round = 0; round <= PATIENT_ROUNDS; round++) {
    eachFile(session, (nodes) => {
      if (round === 0) for (const node of nodes.filter(ts.isClassLike)) annotateVagueFields(session, node);
      else for (const fn of nodes.filter(hasBody).filter(isCallback)) annotateFunction(session, fn);
      annotateVagueVariables(session, nodes, round < PATIENT_ROUNDS);
    });
    session.commit();
  }
  for (let round = 0; round < REPAIR_ROUNDS; round++) {
    repairErrors(session);
    if (round < LEARNING_ROUNDS) {
      learnFromCompiler(session);
      if (round % 2 === 1) learnFromNamesakes(session);
      eachFile(session, (nodes) => annotateVagueVariables(session, nodes, false));
    }
    if (!session.commit() && round > 0) break;
  }
  for (let round = 0; round < MENDING_ROUNDS; round++) {
    consolidateCasts(session);
    const hasChanged = session.commit();
    if (!hasChanged && round > 0) break;
    repeat(session, SETTLING_ROUNDS, dropNeedlessCasts);
    repeat(session, SETTLING_ROUNDS, repairErrors);
  }
  repeat(session, 1, dropUselessCasts);
}

/** A suppression holds for one line, so it comes once the lines are settled. Gives notes for the summary. */
export async function finish(compilation: Compilation): Promise<string[]> {
  restyle(compilation);
  const notes = await formatWithPrettier(compilation, compilation.cwd);
  suppressErrors(compilation);
  return notes;
}
