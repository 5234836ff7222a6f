// A value in an example, as far as its syntax tells.
import { UNKNOWN } from '../../../../analyzer/types/algebra/build.js';
import type { Type } from '../../../../analyzer/types/algebra/model.js';

/** `text` is an expression for the compiler that has the same type. */
export type Sample = { text: string } & (
  | { kind: 'unknown' }
  /** A constant, or an instance of a built-in class. */
  | { kind: 'simple'; type: Type }
  /** It comes from the package. `owner` is the object that it is a member of. */
  | { kind: 'ours'; type: Type; owner?: Type }
  | { kind: 'list'; items: Sample[] }
  | { kind: 'record'; members: Map<string, Sample> }
  | FunctionSample
);

export interface FunctionSample {
  kind: 'function';
  /** The names of its parameters in `text`. */
  params: string[];
  /** The comment in `text` that stands for its body. */
  body: string;
  returnsValue: boolean;
  /** The types that the package gives its parameters, once it has been passed there. */
  received?: Type[];
}

/** Every parameter takes it, so that it says nothing. */
export const ANY_SAMPLE: Sample = { kind: 'unknown', text: 'anything' };

/** The start of the names under which the package's modules are imported. */
export const MODULE_PREFIX = 'module';

/** Longer expressions are left alone, since each use of a variable repeats its text. */
export const MAX_TEXT = 3000;

export const ours = (type: Type, text: string, owner?: Type): Sample =>
  type === UNKNOWN || type.kind === 'variable' ? ANY_SAMPLE : { kind: 'ours', type, text, owner };

/** What the package gives may be one of several things, which an example knows better than its syntax shows. */
export const argumentText = ({ kind, text }: Sample): string => (kind === 'ours' ? ANY_SAMPLE.text : text);
