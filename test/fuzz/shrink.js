// Cuts a program down while a test of it stays true.
import { childrenOf, rootPath, types as t, walk } from '../../dist/reporters/rewrite/syntax.js';
import { parseProgram } from '../oracle/probes.js';

/** The ways to make a node smaller, as `[start, end, replacement]`. */
function cutsAt(path, text) {
  const { node, key } = path;
  const to = (replacement) => [node.start, node.end, replacement];
  const codeOf = (part) => text.slice(part.start, part.end);
  const children = childrenOf(path).map((child) => child.node);
  if (t.isStatement(node) || t.isClassMethod(node) || t.isDirective(node)) {
    const inside = children
      .filter(t.isStatement)
      .map((part) => (t.isBlockStatement(part) ? codeOf(part).slice(1, -1) : codeOf(part)));
    const isNeeded = t.isBlockStatement(node) && key !== 'body';
    return isNeeded || t.isFunction(path.parent.node)
      ? []
      : ['', ...(t.isBlockStatement(node) || t.isFunction(node) ? [] : inside)].map(to);
  }
  const comma = /^\s*,/.exec(text.slice(node.end, node.end + 9))?.[0] ?? '';
  const removal = /^(?:properties|elements|arguments|params|declarations|cases)$/.test(key)
    ? [[node.start, node.end + comma.length, '']]
    : [];
  if (!t.isExpression(node) || children.length === 0) return removal;
  const parts = children.filter((part) => t.isExpression(part) && part !== node.property);
  return [...removal, to('0'), ...parts.map((part) => to(codeOf(part)))];
}

function cutsOf(text) {
  const cuts = [];
  walk(rootPath(parseProgram(text).program), (path) => void (path.parent && cuts.push(...cutsAt(path, text))));
  const gain = ([start, end, replacement]) => end - start - replacement.length;
  return cuts.filter((cut) => gain(cut) > 0).sort((a, b) => gain(b) - gain(a));
}

function parses(text) {
  try {
    return Boolean(parseProgram(text));
  } catch {
    return false;
  }
}

/** Most of a program has nothing to do with its fault, and goes quicker in runs of lines than node by node. */
function dropLines(program, stillFails) {
  let lines = program.split('\n');
  for (let size = lines.length >> 1; size > 1; size >>= 1) {
    for (let end = lines.length; end > 0; end -= size) {
      const rest = lines.toSpliced(Math.max(0, end - size), Math.min(size, end));
      if (parses(rest.join('\n')) && stillFails(rest.join('\n'))) lines = rest;
    }
  }
  return lines.join('\n');
}

/** Tries the largest cuts first. One that has failed is not tried again until the next round. */
export function shrink(program, stillFails) {
  let text = dropLines(program, stillFails);
  for (let before; before !== text;) {
    before = text;
    const tried = new Set();
    const tryCut = ([start, end, replacement]) => {
      const key = `${text.slice(Math.max(0, start - 8), end)}\0${replacement}`;
      if (tried.has(key)) return false;
      const smaller = text.slice(0, start) + replacement + text.slice(end);
      const isKept = parses(smaller) && stillFails(smaller);
      if (isKept) text = smaller;
      else tried.add(key);
      return isKept;
    };
    while (cutsOf(text).some(tryCut));
  }
  return text.replace(/^\s*\n/gm, '');
}
