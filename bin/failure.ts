// Says why a job could not be done.
import { causeOf, UserError } from '../analyzer/project/errors.js';

export function describeFailure(error: unknown): string {
  if (error instanceof UserError) return error.message;
  if (process.env.SOFTTYPE_DEBUG && error instanceof Error) return `Internal failure: ${error.stack}`;
  return `Internal failure: ${causeOf(error)}\nThis is a fault in softtype. Set SOFTTYPE_DEBUG=1 to see where, for a bug report.`;
}
