// A lint rule: imports run one way, between the folders and between the sub-folders of each.
import path from 'node:path';

/**
 * The parts of each folder, lowest first. A part imports only itself and the parts before it. `*` is the place of the
 * files and folders that are not named.
 */
const LAYERS = {
  '.': ['analyzer', 'reporters', 'bin'],
  analyzer: ['project', 'ssa', 'clauses', 'solver', 'builtins', 'types', 'verdicts', 'policy', '*'],
  'analyzer/project': ['*', 'source', 'tools', 'discover', 'resolve', 'open'],
  'analyzer/ssa': ['*', 'scopes', 'lower'],
  'analyzer/solver': ['values', 'engine', 'semantics', 'modules', 'rules', 'outside', 'order', '*'],
  'analyzer/builtins': ['declared', '*'],
  'analyzer/types': ['algebra', 'naming', 'jsdoc', 'usage', 'read', '*'],
};

/** Who may not reach into what, though it comes earlier. The first entry that matches an import decides. */
const DOORS = [
  { from: /^analyzer\/solver\//, to: /^analyzer\/solver\// },
  {
    from: /^analyzer\/builtins\//,
    to: /^analyzer\/solver\/(?!modelling$)/,
    refusal: 'A built-in reaches the solver through modelling.ts only.',
  },
  {
    from: /^analyzer\/(?!builtins\/)/,
    to: /^analyzer\/solver\/(?!index$)/,
    refusal: 'A later stage reaches the solver through index.ts only.',
  },
  {
    from: /^reporters\//,
    to: /^analyzer\/(?:(?:ssa|clauses|solver|builtins)\/|(?:api|index)$)/,
    refusal: 'A reporter reads an Analysis, and never the solver.',
  },
  {
    from: /^bin\//,
    to: /^analyzer\/(?:ssa|clauses|solver|builtins|types)\//,
    refusal: 'A command hands an Analysis to a reporter.',
  },
];

/** Why the module `from` may not import `to`, if it may not. Both are paths from the root, without an extension. */
export function refusalOf(from, to) {
  const [source, target] = [from.split('/'), to.split('/')];
  const depth = source.findIndex((name, index) => name !== target[index]);
  const order = LAYERS[source.slice(0, depth).join('/') || '.'];
  const rank = (name) => order.indexOf(order.includes(name) ? name : '*');
  if (order && rank(target[depth]) > rank(source[depth]))
    return `${source[depth]} comes before ${target[depth]}, so it may not import it.`;
  return DOORS.find((door) => door.from.test(from) && door.to.test(to))?.refusal;
}

const root = path.dirname(import.meta.dirname);
const moduleAt = (file) =>
  path
    .relative(root, file)
    .replaceAll(path.sep, '/')
    .replace(/\.c?[jt]s$/, '');

function create(context) {
  const check = ({ source }) => {
    if (!source?.value?.startsWith('.')) return;
    const target = path.resolve(path.dirname(context.filename), source.value);
    const message = refusalOf(moduleAt(context.filename), moduleAt(target));
    if (message) context.report({ node: source, message });
  };
  return {
    ImportDeclaration: check,
    ImportExpression: check,
    ExportNamedDeclaration: check,
    ExportAllDeclaration: check,
  };
}

export default { meta: { name: 'layers' }, rules: { 'one-way': { create } } };
