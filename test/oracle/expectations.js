// Reads the `//=` comments of a fixture, and holds an analysis against them. fixtures/README.md gives the notation.
import { parseProgram } from './probes.js';

/** Each is `//= WORDS` or `//= WORDS: TEXT`. One on a line of its own is about the nearest code above. */
export function readExpectations(file, source, tree = parseProgram(source)) {
  const lines = source.split('\n');
  return tree.comments.flatMap(({ type, value, loc }) => {
    if (type !== 'CommentLine' || !value.startsWith('=')) return [];
    let { line } = loc.start;
    while (line > 1 && lines[line - 1].trim().startsWith('//=')) line--;
    return value
      .slice(1)
      .split('//=')
      .map((written) => {
        const [, words, text = ''] = /^([^:]*)(?::(.*))?$/.exec(written.trim());
        return { file, line, written: written.trim(), words: words.split(/\s+/), text: text.trim() };
      });
  });
}

/** The options for `analyze` that the expectations ask for. */
export function optionsOf(expectations) {
  return Object.assign(
    {},
    ...expectations.filter(({ words }) => words[0] === 'options').map(({ text }) => JSON.parse(text)),
  );
}

const patternOf = (text) => (/^\/.+\/$/.test(text) ? new RegExp(text.slice(1, -1)) : undefined);
const matches = (actual, text) => patternOf(text)?.test(actual) ?? actual === text;
const mentions = (actual, text) => patternOf(text)?.test(actual) ?? actual.includes(text);
const isOnLine = (place, { file, line }) => place.file === file && place.line === line;

function fitsFinding(finding, expectation) {
  const { severity, rule, message } = finding;
  return (
    isOnLine(finding, expectation) &&
    expectation.words.slice(1).every((word) => word === severity || word === rule) &&
    mentions(message, expectation.text)
  );
}

/** Gives `{ holds, found }`, where `found` shows what the analysis said. */
export function judge(expectation, expectations, analysis) {
  const { words, text, file, line } = expectation;
  const sourceOf = (name) => analysis.files.find((source) => source.name === name).text;
  const codeAt = (place) => sourceOf(place.file ?? file).slice(...place.range);
  const here = (places) => places.filter((place) => isOnLine(place, expectation) && matches(codeAt(place), text));
  const some = (found, test) => ({ holds: found.some(test), found });
  const none = (found) => ({ holds: found.length === 0, found });

  switch (words[0]) {
    case 'options':
      return { holds: true };
    case 'all':
      return none(
        analysis.sites
          .filter(({ verdict }) => verdict !== 'dead' && !words.includes(verdict))
          .map((site) => `${site.line}: ${site.kind} ${codeAt(site)} is ${site.verdict}`),
      );
    case 'site': {
      const found = here(analysis.sites).filter(({ kind }) => !words[2] || kind === words[2]);
      return { holds: found.length > 0 && found.every(({ verdict }) => words[1].split('|').includes(verdict)), found };
    }
    case 'signature':
      return some(
        analysis.functions
          .filter((report) => (words[1] ? report.name === words[1] : isOnLine(report, expectation)))
          .map(({ signature }) => signature),
        (signature) => matches(signature, text),
      );
    case 'type': {
      const lineOf = ({ range }) => sourceOf(file).slice(0, range[0]).split('\n').length;
      const typed = analysis.typesIn(file).filter((entry) => codeAt(entry) === words[1] && lineOf(entry) === line);
      return some(typed, ({ type }) => matches(type, text));
    }
    case 'definition':
      return some(analysis.typeDefinitions, (definition) => mentions(definition.text.replace(/\s+/g, ' '), text));
    case 'finding':
      return some(analysis.findings, (finding) => fitsFinding(finding, expectation));
    case 'trace':
      return some(
        analysis.findings.flatMap(({ trace }) => trace),
        (step) => isOnLine(step, expectation) && mentions(step.message, text),
      );
    case 'findings':
      return { holds: analysis.findings.length === Number(text), found: analysis.findings };
    case 'no': {
      const expected = expectations.filter((other) => other.words[0] === 'finding');
      return none(analysis.findings.filter((finding) => !expected.some((other) => fitsFinding(finding, other))));
    }
    case 'guard':
      return some(
        here(analysis.guards),
        ({ outcome, removable }) =>
          String(outcome) === words[1] && (!words[2] || removable === (words[2] === 'removable')),
      );
    case 'stays':
      if (!mentions(sourceOf(file).split('\n')[line - 1].split('//=')[0], text))
        return { holds: false, found: 'no such code' };
      return none(here(analysis.guards).filter(({ removable }) => removable));
    default:
      throw new Error(`${file}:${line}: unknown expectation "${expectation.written}"`);
  }
}
