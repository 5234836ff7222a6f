// Findings, risks and needless tests in the protocol's terms.
import type { Diagnostic, DiagnosticRelatedInformation, Range as Span } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Range } from '../../analyzer/project/model.js';
import type { Finding, Place } from '../../analyzer/verdicts/model.js';
import type { LiveProject } from '../live/project.js';

export interface Settings {
  risks: boolean;
  guards: boolean;
}

const SEVERITIES = { error: 1, warning: 2, hint: 4 } as const;
const UNNECESSARY = 1;
const SOURCE = 'softtype';

export const documentOf = (text: string): TextDocument => TextDocument.create('', 'javascript', 0, text);

export const spanIn = (document: TextDocument, [start, end]: Range): Span => ({
  start: document.positionAt(start),
  end: document.positionAt(end),
});

export class Diagnostics {
  private readonly documents = new Map<string, TextDocument | undefined>();

  constructor(
    private readonly project: LiveProject,
    private readonly uriOf: (name: string) => string,
  ) {}

  /** Undefined while nothing is known. */
  inFile(name: string, settings: Settings): Diagnostic[] | undefined {
    const standing = this.project.standingOf(name);
    if (!standing) return undefined;
    const open = this.project.openFiles.get(name);
    const isProved = settings.guards && open && open.text === this.project.solvedFile(name)?.text;
    const needless = (isProved ? (open.proofs?.needlessTests ?? []) : []).map(({ range, message }): Diagnostic => ({
      range: spanIn(this.documentNamed(name)!, range),
      severity: SEVERITIES.hint,
      tags: [UNNECESSARY],
      source: SOURCE,
      code: 'needless-guard',
      message,
    }));
    return [
      ...standing.findings.map((finding) => this.of(finding)),
      ...(settings.risks ? standing.risks.map((risk) => this.of(risk, true)) : []),
      ...needless,
    ];
  }

  of(finding: Finding, isRisk = false): Diagnostic {
    const relate = (place: Place, message: string): DiagnosticRelatedInformation => ({
      location: { uri: this.uriOf(place.file), range: this.spanOf(place) },
      message,
    });
    return {
      range: this.spanOf(finding),
      severity: SEVERITIES[isRisk ? 'hint' : finding.severity],
      source: SOURCE,
      code: finding.rule,
      message: finding.message,
      relatedInformation: [
        ...finding.trace.map((step) => relate(step, step.message)),
        ...(finding.related ?? []).map((place) => relate(place, 'fails for the same cause')),
      ],
    };
  }

  /** A trace can lead into a dependency, whose text is not at hand. */
  private spanOf({ file, range, line, column }: Place): Span {
    const document = this.documentNamed(file);
    const start = { line: line - 1, character: column - 1 };
    return document ? spanIn(document, range) : { start, end: start };
  }

  private documentNamed(name: string): TextDocument | undefined {
    if (!this.documents.has(name)) {
      const file = this.project.openFiles.get(name) ?? this.project.solvedFile(name);
      this.documents.set(name, file && documentOf(file.text));
    }
    return this.documents.get(name);
  }
}
