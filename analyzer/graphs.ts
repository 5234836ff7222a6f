// The module graph and the call graph, in the form in which they are exported.
import { type Graph, newGraph } from './project/graphs.js';
import type { SourceFile } from './project/model.js';
import { lineAt } from './project/source/lines.js';
import { Goal, goalsOf, Job, type Program, type Runner, type Solver } from './solver/index.js';
import type { SsaFunction, SsaModule } from './ssa/form.js';
import type { ExportedGraph, GraphNode } from './analysis.js';

const OUTSIDE = 'outside code';

function nodeOfFile({ name, role }: SourceFile): [string, GraphNode] {
  return [name, { label: name, kind: role }];
}

export function moduleGraph(program: Program): ExportedGraph {
  const graph: ExportedGraph = newGraph();
  for (const { file } of program.modules) graph.mergeNode(...nodeOfFile(file));
  for (const module of program.modules) {
    for (const { specifier } of module.requests) {
      const target = program.resolve(module, specifier)!;
      if (target.kind === 'asset') continue;
      const label = target.kind === 'builtin' ? `node:${target.name}` : specifier;
      const [key, node] = target.kind === 'file' ? nodeOfFile(target.file) : [label, { label, kind: target.kind }];
      graph.mergeNode(key, node);
      graph.mergeEdge(module.file.name, key);
    }
  }
  return graph;
}

function addFunction(graph: Graph<GraphNode>, { module: { file }, kind, name, start }: SsaFunction): string {
  const key = kind === 'module' ? file.name : `${file.name}@${start} ${kind}`;
  const label = kind === 'module' ? file.name : `${name || kind} (${file.name}:${lineAt(file, start)})`;
  graph.mergeNode(key, { label, kind });
  return key;
}

/** A callback that the host runs later is charged to the function that handed it over. */
function callerBehind(solver: Solver, runner: Runner): SsaFunction | undefined {
  while (runner instanceof Job && runner.description === undefined && runner.origin >= 0)
    runner = solver.runnerOf(runner.origin);
  return runner instanceof Goal ? runner.clause.code : undefined;
}

/** Every function of the own files, with the calls that the solve found of it. */
export function callGraph(solver: Solver, modules: readonly SsaModule[]): ExportedGraph {
  const graph: ExportedGraph = newGraph();
  for (const code of modules.flatMap(({ functions }) => functions)) {
    const callee = addFunction(graph, code);
    for (const link of goalsOf(solver, code).flatMap(({ callers }) => callers)) {
      const caller = callerBehind(solver, link.caller);
      if (!caller) graph.mergeNode(OUTSIDE, { label: OUTSIDE, kind: 'outside' });
      graph.mergeEdge(caller ? addFunction(graph, caller) : OUTSIDE, callee);
    }
  }
  return graph;
}
