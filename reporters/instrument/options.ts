export interface InstrumentOptions {
  /** Check the arguments of public functions, in place of the sites that this settles. */
  boundary?: boolean;
  /** Also check the operands that JavaScript converts without complaint. */
  silent?: boolean;
  /** With `log`, each failing check is reported once, and the program goes on as it would have without the check. */
  onFail?: 'throw' | 'log';
  /** Count how often each check runs and fails, and save the counts at exit. */
  profile?: boolean;
}
