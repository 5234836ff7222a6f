// The verdicts, the findings and their explanations. Each is worked out when it is first read.
import { valueOf } from '../solver/index.js';
import type { SsaModule } from '../ssa/form.js';
import { findCauses, routesTo } from './causes.js';
import { judgeConditions, type JudgedConditions } from './conditions/index.js';
import { explainAt } from './explain.js';
import { findFindings } from './findings.js';
import { judgeSites, unprovenSites, type Judgement } from './judge.js';
import { kindsIn } from './kinds.js';
import type { Cause, Explanation, Finding, Route, SilentSite, Site, TypedRange } from './model.js';
import { findSilentSites } from './rules/operands.js';
import { outcomeOf } from './sites.js';
import type { Solutions } from './solutions.js';
import { placeOf } from './source.js';
import { Tracer } from './traces/tracer.js';

const reportOn = ({ site, verdict }: Judgement): Site => ({
  ...placeOf(site.code.module, site),
  kind: site.kind,
  verdict,
});

const keyOf = ({ file, range, kind }: Site): string => `${kind} ${range} ${file}`;

export class Auditor {
  private readonly known: {
    tracer?: Tracer;
    proofTracer?: Tracer;
    judgements?: Judgement[];
    sites?: Site[];
    bySite?: Map<string, Judgement>;
    causes?: Cause[];
    conditions?: JudgedConditions;
    findings?: Finding[];
    silentSites?: SilentSite[];
  } = {};

  constructor(
    private readonly solutions: Solutions,
    private readonly modules: readonly SsaModule[],
  ) {}

  private get tracer(): Tracer {
    return (this.known.tracer ??= new Tracer(this.solutions.contract));
  }

  private get proofTracer(): Tracer {
    return (this.known.proofTracer ??= new Tracer(this.solutions.proof));
  }

  get judgements(): readonly Judgement[] {
    return (this.known.judgements ??= this.solutions.phases.attempt(
      'verdicts',
      () => judgeSites(this.solutions, this.tracer, this.modules),
      () => unprovenSites(this.modules),
    ));
  }

  get sites(): readonly Site[] {
    return (this.known.sites ??= this.judgements.map(reportOn));
  }

  get conditions(): JudgedConditions {
    return (this.known.conditions ??= judgeConditions(this.solutions.proof, this.modules));
  }

  get findings(): readonly Finding[] {
    return (this.known.findings ??= findFindings(
      this.tracer,
      this.proofTracer,
      this.modules,
      this.judgements,
      this.conditions.faults,
    ));
  }

  get silentSites(): readonly SilentSite[] {
    return (this.known.silentSites ??= findSilentSites(this.solutions.proof, this.modules));
  }

  get causes(): readonly Cause[] {
    return (this.known.causes ??= findCauses(
      this.tracer,
      this.judgements
        .filter(({ verdict }) => verdict === 'unproven')
        .map((judgement) => ({ ...judgement, report: reportOn(judgement) })),
    ));
  }

  explain(types: readonly TypedRange[], name: string, line: number, column?: number): Explanation[] {
    const file = this.modules.find((module) => module.file.name === name)?.file;
    const sites = this.sites.filter((site) => site.file === name);
    const typeAt = (report: Site): string => {
      const { code, checks, atom } = this.judgementOf(report)!.site;
      return kindsIn(valueOf(this.solutions.contract, code, atom ?? checks[0].operand)).join(' | ') || 'never';
    };
    return file ? explainAt({ sites, types, typeAt, routesTo: (site) => this.routesTo(site) }, file, line, column) : [];
  }

  private judgementOf(report: Site): Judgement | undefined {
    this.known.bySite ??= new Map(this.sites.map((site, index) => [keyOf(site), this.judgements[index]]));
    return this.known.bySite.get(keyOf(report));
  }

  routesTo(report: Site): Route[] {
    const judgement = this.judgementOf(report);
    if (!judgement || judgement.verdict === 'safe' || judgement.verdict === 'dead') return [];
    if (judgement.failures.length > 0) return routesTo(this.tracer, judgement, judgement.evidence);
    // Only outside code that breaks the contract makes it fail.
    const { proof } = this.solutions;
    const { site } = judgement;
    return routesTo(this.proofTracer, { site, ...outcomeOf(proof, site) });
  }
}
