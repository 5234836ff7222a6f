// The export of the module graph and the call graph.
import Graph from 'graphology';
import gexf from 'graphology-gexf';
import t from 'tap';
import { scratch, softtype } from '../support/scratch.js';

const cwd = scratch(t, {
  'main.js': "const { twice } = require('./say \"x\"');\nrequire('fs');\nsetTimeout(function later() { twice(1); });",
  'say "x".js': 'exports.twice = function twice(n) { return 2 * n; };',
});
const dump = (...args) => softtype(cwd, ['dump', '--stage', ...args]);

t.test('modules, for Graphviz', async (t) => {
  const { stdout } = dump('modules');
  t.match(stdout, /^digraph modules \{\n[^]*\}\n$/);
  t.match(stdout, '"main.js" -> "say \\"x\\".js";');
  t.match(stdout, '"main.js" -> "node:fs";');
});

t.test('calls, for Gephi', async (t) => {
  const { stdout } = dump('calls', '--format', 'gexf');
  const graph = gexf.parse(Graph, stdout);
  const edges = graph.mapEdges((_, __, ___, ____, from, to) => `${from.label} -> ${to.label}`);
  t.same(edges, ['main.js -> later (main.js:3)', 'later (main.js:3) -> twice (say "x".js:1)']);
  t.equal(dump('calls', '--format', 'gexf').stdout, stdout);
});

t.test('only graphs have a format', async (t) => {
  t.match(dump('ssa', '--format', 'dot'), { status: 2, stderr: /needs --stage modules/ });
});
