// Directed graphs. The library is loaded with the first of them, which a program of one file never needs.
import type * as Graphology from 'graphology';
import { load } from './load.js';

export type Graph<Node extends object, Edge extends object = object> = Graphology.DirectedGraph<Node, Edge>;

export function newGraph<Node extends object, Edge extends object = object>(): Graph<Node, Edge> {
  return new (load('graphology') as typeof Graphology).DirectedGraph<Node, Edge>();
}
