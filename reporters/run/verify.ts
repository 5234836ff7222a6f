// Holds what an analysis has proved against what a run has shown.
import type { Analysis } from '../../analyzer/analysis.js';
import { count, formatNumber } from '../../analyzer/project/wording.js';
import type { Place, Proofs, ValueKind } from '../../analyzer/verdicts/model.js';
import { Sources } from '../text/sources.js';
import { where } from '../text/style.js';
import { currentPart, keyOf, type Profile } from './profile/format.js';

/** A proof that the run has put to the test, and what speaks against it, if anything. */
export interface Trial extends Place {
  subject: string;
  contradiction: string | undefined;
}

const trial = ({ file, range, line, column }: Place, subject: string, contradiction: string | false): Trial => ({
  file,
  range,
  line,
  column,
  subject,
  contradiction: contradiction || undefined,
});

function trialsOfSites({ sites }: Proofs, { checks }: Profile): Trial[] {
  const counted = new Map(checks.map((check) => [keyOf(check, check.kind), check]));
  return sites.flatMap((site) => {
    const { ran = 0, failed = 0 } = counted.get(keyOf(site, site.kind)) ?? {};
    const against: Record<string, [times: number, event: string]> = {
      safe: [failed, 'failed'],
      dead: [ran, 'ran'],
      error: [ran - failed, 'passed'],
    };
    if (ran === 0) return [];
    const [times, event] = against[site.verdict];
    const claim = `is proved ${site.verdict === 'error' ? 'to fail' : site.verdict}`;
    return trial(site, `the ${site.kind} check on`, times > 0 && `${claim}, but ${event} ${count(times, 'time')}`);
  });
}

function trialsOfGuards({ guards }: Proofs, { tests }: Profile): Trial[] {
  const counted = new Map(tests.map((test) => [keyOf(test, test.test), test]));
  return guards.flatMap((guard) => {
    const seen = counted.get(keyOf(guard, guard.test));
    if (!seen) return [];
    const times = guard.outcome ? seen.ran - seen.held : seen.held;
    const claim = `is proved ${guard.outcome ? 'always' : 'never'} to be ${guard.test}`;
    return trial(guard, 'the test', times > 0 && `${claim}, but went the other way ${count(times, 'time')}`);
  });
}

function trialsOfKinds({ functions }: Proofs, profile: Profile): Trial[] {
  const watched = new Map(profile.functions.map((seen) => [keyOf(seen), seen]));
  return functions.flatMap((report) => {
    const seen = watched.get(keyOf(report));
    const compare = (subject: string, proved: readonly ValueKind[], came: readonly ValueKind[] = []): Trial[] => {
      if (came.length === 0 || proved.includes('unknown')) return [];
      const others = came.filter((kind) => !proved.includes(kind));
      const claim = proved.length > 0 ? `is proved to be ${proved.join(' or ')}` : 'is proved never to come';
      return [trial(report, subject, others.length > 0 && `${claim}, but was ${others.join(' and ')}`)];
    };
    return [
      ...report.params.flatMap(({ name, kinds }, at) =>
        compare(`the parameter ${name} of`, kinds, seen?.params[at]?.kinds),
      ),
      ...compare('the result of', report.returns.kinds, seen?.results),
    ];
  });
}

export function trialsOf({ files, proofs }: Pick<Analysis, 'files' | 'proofs'>, stored: Profile): Trial[] {
  const { profile } = currentPart(stored, files);
  return [trialsOfSites, trialsOfGuards, trialsOfKinds].flatMap((trials) => trials(proofs, profile));
}

export const contradicted = (trials: readonly Trial[]): Trial[] => trials.filter((it) => it.contradiction);

/** `excused` counts the contradictions that went once every file was taken as public. */
export function describeTrials(trials: readonly Trial[], files: Analysis['files'], excused: number): string[] {
  const sources = new Sources(files);
  const faults = contradicted(trials);
  const tested = `${count(trials.length, 'proof')} that the run put to the test`;
  const verdict =
    faults.length === 0
      ? `None of the ${tested} is contradicted.`
      : `${formatNumber(faults.length)} of the ${tested} ${faults.length === 1 ? 'is' : 'are'} contradicted. ` +
        'Unless the tests change built-in objects or rewrite modules, that is a fault in softtype: please report it.';
  return [
    ...(excused > 0
      ? [
          `Every file is taken as public, since tests may import any. That withdraws ${count(excused, 'contradicted proof')}.`,
        ]
      : []),
    ...faults.map((fault) => `${where(fault)}  ${fault.subject} ${sources.excerpt(fault)} ${fault.contradiction}`),
    verdict,
  ];
}
