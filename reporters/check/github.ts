// `check --format github`: the workflow commands from which GitHub Actions makes annotations on a pull request.
import path from 'node:path';
import { relativeName } from '../../analyzer/project/paths.js';
import { count } from '../../analyzer/project/wording.js';
import type { Finding } from '../../analyzer/verdicts/model.js';
import { printable, where } from '../text/style.js';
import type { Audit } from './audit.js';
import { Regions } from './regions.js';
import { describeUnseen } from './unseen.js';

interface Options {
  risks?: boolean;
  /** The top of the repository, to which an annotation's file is relative. */
  workspace?: string;
}

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

function command(level: string, properties: Record<string, string | number | undefined>, lines: string[]): string {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  const list = given.map(([name, value]) => `${name}=${escapeProperty(String(value))}`).join(',');
  return `::${level} ${list}::${escapeData(lines.map(printable).join('\n'))}`;
}

export function renderGithub({ analysis, findings, risks }: Audit, options: Options): string {
  const regions = new Regions(analysis.files);
  const annotate = (finding: Finding, level: string): string => {
    const { startLine: line, startColumn, endLine, endColumn } = regions.of(finding);
    const file = options.workspace ? relativeName(options.workspace, path.resolve(finding.file)) : finding.file;
    // GitHub takes columns only within one line.
    const columns = line === endLine ? { col: startColumn, endColumn } : {};
    const trace = finding.trace.map((step) => `${where(step)}: ${step.message}`);
    const properties = { file, line, endLine, ...columns, title: `softtype ${finding.rule}` };
    // The log shows only the message, so that says where too.
    return command(level, properties, [`${where(finding)}: ${finding.message}`, ...trace]);
  };
  const unseen = describeUnseen(analysis.unseen);
  return [
    ...findings.map((finding) => annotate(finding, finding.severity)),
    ...(options.risks ? risks.map((risk) => annotate(risk, 'notice')) : []),
    ...(unseen.length > 0 ? [command('notice', { title: 'What softtype did not see' }, unseen)] : []),
    `${count(findings.length, 'finding')} in ${count(analysis.summary.files, 'file')}.\n`,
  ].join('\n');
}
