// What the proof alone says of a program, in the form of an analysis. The other solves and the types cost far more.
import { loadDeclarations } from '../../dist/analyzer/builtins/declared/load.js';
import { lowerProject } from '../../dist/analyzer/lower-project.js';
import { openProject } from '../../dist/analyzer/project/open.js';
import { returnedBy, valueOf } from '../../dist/analyzer/solver/index.js';
import { findGuards } from '../../dist/analyzer/verdicts/guards.js';
import { kindsIn } from '../../dist/analyzer/verdicts/kinds.js';
import { checkSites, outcomeOf } from '../../dist/analyzer/verdicts/sites.js';
import { Phases } from '../../dist/analyzer/verdicts/phases.js';
import { Solutions } from '../../dist/analyzer/verdicts/solutions.js';

const placeOf = (code, { start, end }) => ({ file: code.module.file.name, range: [start, end] });

function verdictOf(proof, site) {
  const { failures, reached, passes } = outcomeOf(proof, site);
  if (failures.length === 0) return reached ? 'safe' : 'dead';
  return passes ? 'unproven' : 'error';
}

export function proofsOf(options) {
  const program = lowerProject(openProject(options));
  const { proof } = new Solutions(program, loadDeclarations('node'), true, new Phases());
  const functions = program.modules.flatMap((module) => module.functions);
  return {
    sites: functions
      .flatMap(checkSites)
      .map((site) => ({ ...placeOf(site.code, site), kind: site.kind, verdict: verdictOf(proof, site) })),
    guards: findGuards({ proof, portable: proof }, program.modules),
    functions: functions
      .filter(({ written }) => written)
      .map((code) => ({
        ...placeOf(code, code),
        params: code.parameters.map(({ value }) => ({ kinds: kindsIn(valueOf(proof, code, value)) })),
        returns: { kinds: kindsIn(returnedBy(proof, code)) },
      })),
  };
}
