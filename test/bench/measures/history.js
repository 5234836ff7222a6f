// Bug finding: faults that packages published and later mended, from fixtures/bench/history.json.
import fs from 'node:fs';
import path from 'node:path';
import { sourcesIn } from '../../oracle/run.js';
import { CHECK_JS, compile } from '../compiler.js';
import { mean, sum } from '../figures.js';
import { softtypeAudit } from '../softtype.js';
import { checkOut, read } from '../store.js';
import { INPUTS } from '../subjects.js';
import { typescriptFindings } from '../typescript.js';

export const BUGS = JSON.parse(read(INPUTS, 'history.json'));

/** What an auditor reads after the findings: this many risks for each 1,000 lines, and at least the first ten. */
const RISKS_READ = 5;
const FEWEST_RISKS_READ = 10;
/** A finding that names many places would otherwise hit a bug by chance. */
const RELATED_READ = 5;
const TESTS_AND_BUNDLES =
  /(^|\/)(tests?|spec|__tests__|examples?|bench(marks?)?|coverage|docs?|dist)\/|^(test|bench)\.js$|[.-](test|spec|min|bundle)\.js$/;

const AUDITORS = {
  softtype: softtypeAudit,
  'TypeScript 6': (folder, files) => {
    const roots = files.map((file) => path.join(folder, file));
    return { findings: typescriptFindings(compile(roots, CHECK_JS), folder) };
  },
};

const specOf = (bug) => `${bug.package}@${bug.buggy}`;

const hits = (finding, bug) =>
  [finding, ...(finding.related ?? []).slice(0, RELATED_READ)].some(
    ({ file, line }) => file === bug.file && bug.lines.includes(line),
  );

/** `files` are those that count. A finding on one of `siblings`, the known bugs of the same version, is not noise. */
export function score(bug, { findings, risks = [] }, { files, lines, siblings }) {
  const counts = ({ file }) => files.includes(file);
  const caught = findings.some((finding) => hits(finding, bug));
  const risksRead = risks.filter(counts).slice(0, Math.max(FEWEST_RISKS_READ, (RISKS_READ * lines) / 1000));
  const noise = findings.filter((finding) => counts(finding) && !siblings.some((known) => hits(finding, known)));
  return {
    bugs: 1,
    caught: Number(caught),
    ranked: Number(caught || risksRead.some((risk) => hits(risk, bug))),
    noise: (1000 * noise.length) / lines,
  };
}

function audit(spec, tools) {
  const folder = checkOut(spec);
  const files = sourcesIn(folder).filter((file) => !TESTS_AND_BUNDLES.test(file));
  const lines = sum(files.map((file) => read(folder, file).split('\n').length));
  const reports = tools.map((tool) => [tool, AUDITORS[tool](folder, files)]);
  fs.rmSync(folder, { recursive: true });
  return { files, lines, reports, siblings: BUGS.filter((bug) => specOf(bug) === spec) };
}

/** By version, as several bugs may share one. */
const audits = new Map();

export const history = {
  names: (options) => BUGS.filter(({ part }) => part === (options.part ?? part)).map(({ id }) => id),
  subject: (name) => BUGS.find(({ id }) => id === name),
  totals: { bugs: sum, caught: sum, ranked: sum, noise: mean },
  measure(bug, options) {
    const spec = specOf(bug);
    if (!audits.has(spec)) audits.set(spec, audit(spec, options['no-peer'] ? ['softtype'] : Object.keys(AUDITORS)));
    const { reports, ...version } = audits.get(spec);
    return Object.fromEntries(reports.map(([tool, report]) => [`${tool}, ${bug.part}`, score(bug, report, version)]));
  },
};
