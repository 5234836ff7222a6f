// What the run time has and the standard declarations lack, as declarations that merge with them.
import type { Environment } from '../../project/model.js';

const LANGUAGE = `
interface Object {
  __proto__: unknown;
  __defineGetter__(key: PropertyKey, getter: () => unknown): undefined;
  __defineSetter__(key: PropertyKey, setter: (value: unknown) => void): undefined;
  __lookupGetter__(key: PropertyKey): Function | undefined;
  __lookupSetter__(key: PropertyKey): Function | undefined;
}
interface JSON {
  rawJSON?(text: string): object;
  isRawJSON?(value: unknown): boolean;
}
interface Date {
  getYear(): number;
  setYear(year: number): number;
  toGMTString(): string;
}
`;

const BROWSER = `
interface ErrorConstructor {
  captureStackTrace?(target: object, above?: Function): void;
  prepareStackTrace?: unknown;
  stackTraceLimit?: number;
}
`;

export function additionsFor(environment: Environment): string {
  return LANGUAGE + (environment === 'browser' ? BROWSER : '');
}
