// How likely a fault is to be real. Each rule names the signs that it has seen, and their weights add up.

/** From this score on a fault is a finding, and from the lower one a risk. */
const FINDING = 10;
const RISK = 2.5;

const WEIGHTS = {
  // A failing value that the solve has traced to a check.
  traced: 11,
  onlyFailingValues: 5,
  throughGuess: -8,
  throughField: -3,
  wrongKindThroughField: -5,
  throughSharedVariable: -2,
  throughLoop: -2,
  throughJoin: -1,
  testOnWay: -2.5,
  narrowedIndirectly: -2,
  restsOnCallOrder: -7,
  ofHeldObject: -8,
  fromDependency: -2,
  declaredByNode: -3,
  declaredKind: -7,
  lostValue: -14,
  maybeSetByThen: -4,

  // Where a missing value comes from, as the form shows it.
  writtenNull: 7,
  returnsNull: 8,
  returnsNothing: 7.5,
  dropsValue: 3,
  unsetVariable: 7.5,
  search: 9,
  memberIsTested: 1.5,
  everyMatch: 2,
  unseenPattern: -3,
  catchAll: -4,
  fixedInput: -8,
  optionalGroup: 10.5,
  groupOfAlternative: 4,
  declaredResult: 10,
  declaredMember: 5,
  unserializable: 7,
  takenFromList: 3,
  lookup: 4,
  walksPath: 10.5,
  constantTable: 2,
  listedKey: -5,
  firstElement: 4,
  laterElement: 3.5,
  indexed: 0,
  partOfText: 5,
  header: 11,
  requestData: 8,
  environment: 7,
  parsedData: 4,
  cleared: 5.5,
  startsEmpty: 3.5,
  setLate: 3.5,
  inOtherFile: -1.5,
  leftOut: 7,
  leftOutAndExpected: 3.5,
  resultOfFailure: 11,
  passedOn: -2.5,
  errorIgnored: 6,
  caughtFromCallback: 3,

  // What the author believes of it.
  usedWhereTestFailed: 12,
  usedAfterTestFailed: 10.3,
  keptWhenMissing: 7,
  callAfterFailedTest: -2,
  maySupply: -4,
  testedAsProperty: -2,
  testedInLoop: -3,
  testAfterFailedTest: -3,
  testedLater: 6,
  testedForOneKind: 3,
  testedOnOtherWays: 5,
  onlyTypeofObject: 6,
  takesAnything: 5,
  documentedOptional: 9,
  optionalInCallee: 5,
  argumentsShift: 6,
  optionalByName: 3,
  lastAlternative: 8,
  pastTestedPart: 3,
  mostlyTested: 3.3,
  oftenTested: 2.8,
  seldomTested: 1,
  testedInOtherFile: -1,
  mayBeFalsy: -4,
  secondGround: 1.5,

  // What stands in its way.
  guarded: -20,
  askingTest: -7,
  relatedTest: -2.5,
  siblingTest: -1,
  unrelatedTest: -0.1,
  otherKeyTested: 5,
  onlyForMissingArgument: -5,
  inTry: -3,
  throughCall: -0.5,
  throughResult: -2,
  throughOnlyStore: -1.5,
  solveAgrees: 0.5,
  keepsContract: -1,
  neverReached: -2,
  inTestCode: -2,
  inBorrowedCode: -4,

  // A name that is not there.
  lacksName: 4,
  ofOwnModule: 10,
  ofHostModule: 5,
  ofInstance: 5,
  ofSubclass: 3,
  ofThis: 1,
  ofExtendedClass: -8,
  ofCompiledModule: 5,
  ofFreshValue: 7,
  partlyUnknown: -3,
  severalKinds: -4,
  nameIsAssigned: -4,
  nameIsSpelt: -2,
  nameIsTested: -4,
  nameIsUsed: 3,
  nearName: 7,
  rareSpelling: 3,
  unheardWord: 4,
  nearNameBeside: 4,
  differsInNumber: -3,
  shortName: -3,

  // Other slips.
  wrongReceiver: 11,
  mayBeEmitter: -4,
  aliasInUse: 4,
  hasOwnMembers: -4,
  unseenCaller: -4,
  promiseAsValue: 11,
  shiftedArgument: 7,
  ofLocalFunction: 3,
  earlyImport: 11,
  rejectedWrite: 11,
  selfAssignment: 11,
  declaredReadonly: 10,
} as const;

export type Sign = keyof typeof WEIGHTS;

export const scoreOf = (signs: readonly Sign[]): number => signs.reduce((sum, sign) => sum + WEIGHTS[sign], 0);

export const isFinding = (signs: readonly Sign[]): boolean => scoreOf(signs) >= FINDING;
export const isWorthALook = (signs: readonly Sign[]): boolean => scoreOf(signs) >= RISK;

/** The signs whose conditions hold, each as often as its number says. */
export function signsOf(counts: Partial<Record<Sign, boolean | number>>): Sign[] {
  const signs: Sign[] = [];
  for (const sign in counts)
    for (let left = Number(counts[sign as Sign] ?? 0); left > 0; left--) signs.push(sign as Sign);
  return signs;
}

export function likeliest<Item extends { readonly signs: readonly Sign[] }>(
  items: readonly (Item | undefined)[],
): Item | undefined {
  let best: Item | undefined;
  for (const item of items) if (item && (!best || scoreOf(item.signs) > scoreOf(best.signs))) best = item;
  return best;
}
