// The verdicts, the findings and their explanations. Each is worked out when it is first read.
import { valueOf } from '../solver/index.js';
import type { SsaModule } from '../ssa/form.js';
import { findCauses, routesTo } from './causes.js';
import { judgeConditions, type JudgedConditions } from './conditions/index.js';
import { explainAt } from './explain.js';
import { findFaults } from './faults.js';
import { findingsAmong, groupFaults, risksAmong } from './findings.js';
import { Form } from './form/index.js';
import { judgeSites, unprovenSites, type Judgement } from './judge.js';
import { kindsIn } from './kinds.js';
import type { Cause, Explanation, Finding, Limit, Route, SilentSite, Site, TypedRange } from './model.js';
import { sceneOn, type Fault, type Scene } from './rules/fault.js';
import { findSilentSites } from './rules/operands.js';
import { Spellings } from './rules/spellings.js';
import { outcomeOf } from './sites.js';
import type { Solutions } from './solutions.js';
import { placeOf } from './source.js';

const reportOn = ({ site, verdict }: Judgement): Site => ({
  ...placeOf(site.code.module, site),
  kind: site.kind,
  verdict,
});

const keyOf = ({ file, range, kind }: Site): string => `${kind} ${range} ${file}`;

export class Auditor {
  private readonly known: {
    scene?: Scene;
    proofScene?: Scene;
    groups?: Fault[][];
    judgements?: Judgement[];
    sites?: Site[];
    bySite?: Map<string, Judgement>;
    causes?: Cause[];
    conditions?: JudgedConditions;
    silentSites?: SilentSite[];
  } = {};

  constructor(
    private readonly solutions: Solutions,
    private readonly modules: readonly SsaModule[],
  ) {}

  private get scene(): Scene {
    const { contract, program } = this.solutions;
    return (this.known.scene ??= sceneOn(contract, {
      form: new Form(contract, this.modules),
      spellings: new Spellings(program.modules),
    }));
  }

  private get proofScene(): Scene {
    return (this.known.proofScene ??= sceneOn(this.solutions.proof, this.scene));
  }

  get judgements(): readonly Judgement[] {
    return (this.known.judgements ??= this.solutions.phases.attempt(
      'verdicts',
      () => judgeSites(this.solutions, this.scene, this.modules),
      () => unprovenSites(this.modules),
    ));
  }

  get sites(): readonly Site[] {
    return (this.known.sites ??= this.judgements.map(reportOn));
  }

  get conditions(): JudgedConditions {
    return (this.known.conditions ??= judgeConditions(this.solutions.proof, this.modules));
  }

  private get groups(): Fault[][] {
    return (this.known.groups ??= groupFaults([
      ...findFaults(this.solutions, this.scene, this.proofScene, this.modules, this.judgements),
      ...this.conditions.faults,
    ]));
  }

  get findings(): readonly Finding[] {
    return findingsAmong(this.groups);
  }

  get risks(): readonly Finding[] {
    return risksAmong(this.groups);
  }

  /** Where the tracing for warnings has stopped, if it has. */
  get limits(): readonly Limit[] {
    void this.judgements;
    return this.scene.allowance.limits;
  }

  get silentSites(): readonly SilentSite[] {
    return (this.known.silentSites ??= findSilentSites(this.solutions.proof, this.modules));
  }

  get causes(): readonly Cause[] {
    return (this.known.causes ??= findCauses(
      this.scene.tracer,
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
    if (judgement.failures.length > 0) return routesTo(this.scene.tracer, judgement, judgement.evidence);
    // Only outside code that breaks the contract makes it fail.
    const { proof } = this.solutions;
    const { site } = judgement;
    return routesTo(this.proofScene.tracer, { site, ...outcomeOf(proof, site) });
  }
}
