// Analyses made without the engine, so that the rewriters are tested on their own and on their hardest input.
import fs from 'node:fs';
import path from 'node:path';
import { PLAIN_FORM } from '../../dist/analyzer/project/source/encoding.js';
import { placeAt } from '../../dist/analyzer/project/source/lines.js';
import { parseSource } from '../../dist/analyzer/project/source/parse.js';
import { Bindings } from '../../dist/reporters/rewrite/bindings.js';
import { rootPath, types as t, walk, writeTo } from '../../dist/reporters/rewrite/syntax.js';
import { siteKind } from '../oracle/probes.js';
import { sourcesIn } from '../oracle/run.js';

export function sourceFile(name, text, fields) {
  const format = name.endsWith('.mjs') ? 'esm' : 'commonjs';
  return { id: 0, path: path.resolve(name), name, text, form: PLAIN_FORM, format, role: 'own', ...fields };
}

export function filesIn(folder) {
  return sourcesIn(folder).map((name) => sourceFile(name, fs.readFileSync(path.join(folder, name), 'utf8')));
}

/** The kinds of site that the oracle does not probe. `rare` adds those that the engine lists only where they can fail. */
function otherKinds(place, rare) {
  const { node, key, parent } = place;
  const holder = parent.node;
  const isGiven = (key === 'id' && holder.init) || (key === 'left' && t.isAssignmentExpression(holder));
  if (t.isObjectPattern(node) && !isGiven) return ['destructure'];
  if (t.isArrayPattern(node) && !isGiven) return ['iterate'];
  if (t.isPrivateName(node) && key === 'property') return ['brand'];
  if ((key === 'argument' && holder.delegate) || (key === 'right' && holder.await)) return ['iterate'];
  if (!rare) return [];
  if (t.isBinaryExpression(node) && /^[-+*/%]$/.test(node.operator)) return ['bigint'];
  if (key === 'arguments' && t.isNumericLiteral(node)) return ['argument'];
  return key === 'callee' && t.isCallExpression(holder) ? ['class-call'] : [];
}

function sitesOf(file, rare) {
  const { program } = parseSource(file);
  const bindings = new Bindings(program);
  const sites = [];
  const silentSites = [];
  const at = (node, kind) => ({ ...placeAt(file, node.start, node.end), kind });
  walk(rootPath(program), (place) => {
    const { node, key, parent } = place;
    if (!parent) return;
    const kinds = [siteKind(place) ?? [], otherKinds(place, rare)].flat();
    if (rare && t.isIdentifier(node) && bindings.mentionsOf(node.name).some((mention) => mention.node === node)) {
      kinds.push(bindings.isDeclared(node.name) ? 'initialized' : 'name', ...(writeTo(place) ? ['assign'] : []));
    }
    for (const kind of kinds) sites.push({ ...at(node, kind), verdict: 'unproven' });
    if (/^(?:[-*]=?|\+\+)$/.test(parent.node.operator)) silentSites.push(at(node, 'arithmetic'));
    if (key === 'expressions' && t.isTemplateLiteral(parent.node)) silentSites.push(at(node, 'text'));
  });
  return { sites, silentSites };
}

/** An analysis that proves nothing. */
export function unprovenAnalysis(files, { rare = false } = {}) {
  const found = files.map((file) => sitesOf(file, rare));
  return {
    environment: 'node',
    files,
    sites: found.flatMap(({ sites }) => sites),
    silentSites: found.flatMap(({ silentSites }) => silentSites),
    conditionChecks: [],
    assertions: [],
    findings: [],
    risks: [],
    routesTo: () => [],
  };
}

/**
 * An analysis of a text in which the guards are marked: `T«…»` and `F«…»` are always true and false, `N«…»` is always
 * nullish, and `V«…»` never is. Every site is safe, unless its operand is named `risky`.
 */
export function markedAnalysis(marked) {
  let text = '';
  const open = [];
  const found = [];
  for (const piece of marked.split(/([TFNV]«|»)/)) {
    if (piece === '»') found.push({ ...open.pop(), end: text.length });
    else if (piece.endsWith('«')) open.push({ mark: piece[0], start: text.length });
    else text += piece;
  }
  const file = sourceFile('main.js', text);
  const guards = found.map(({ mark, start, end }) => ({
    ...placeAt(file, start, end),
    test: 'TF'.includes(mark) ? 'truthy' : 'nullish',
    outcome: 'TN'.includes(mark),
    removable: true,
    reason: 'it is marked',
  }));
  const analysis = unprovenAnalysis([file]);
  const sites = analysis.sites.map((site) =>
    text.slice(...site.range) === 'risky' ? site : { ...site, verdict: 'safe' },
  );
  return { ...analysis, sites, guards };
}
