// A graph in the language of Graphviz, or as GEXF for Gephi.
import type * as Gexf from 'graphology-gexf';
import type { ExportedGraph } from '../analyzer/analysis.js';
import { load } from '../analyzer/project/load.js';
import { printable } from './text/style.js';

export type GraphFormat = 'dot' | 'gexf';

/** The kinds of node that are not the project's own code. */
const FOREIGN = new Set(['usage', 'dependency', 'builtin', 'declared', 'missing', 'outside']);

const quoted = (text: string): string => `"${printable(text).replace(/["\\]/g, '\\$&')}"`;

function renderDot(graph: ExportedGraph, title: string): string {
  const nodes = graph.mapNodes((key, { label, kind }) => {
    const style = FOREIGN.has(kind) ? ', style=dashed' : '';
    return `${quoted(key)} [label=${quoted(label)}, class=${quoted(kind)}${style}]`;
  });
  const edges = graph.mapEdges((_, __, source, target) => `${quoted(source)} -> ${quoted(target)}`);
  const lines = ['rankdir=LR', 'node [shape=box]', ...nodes, ...edges];
  return `digraph ${title} {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}

/** The library names edges by a random prefix, and the same input must give the same bytes. */
function withNumberedEdges(graph: ExportedGraph): ExportedGraph {
  const copy = graph.emptyCopy();
  graph.forEachEdge((_, __, source, target) => copy.addEdgeWithKey(copy.size, source, target));
  return copy;
}

export function renderGraph(graph: ExportedGraph, title: string, format: GraphFormat): string {
  if (format === 'dot') return renderDot(graph, title);
  return `${(load('graphology-gexf') as typeof Gexf).write(withNumberedEdges(graph))}\n`;
}
