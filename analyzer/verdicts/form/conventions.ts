// What the names that the ecosystem agrees on suggest. Findings and risks use these, and proofs never do.

export const ERROR_NAME = /^_?(?:err|er|error|[a-z]+Err(?:or)?)\d?$/;
export const ASSERTS = /assert|^(?:ok|invariant)$|^_?(?:check|ensure|expect|validate|verify|require[A-Z])/i;
export const NEVER_RETURNS = /^_?(?:throw|raise|exit|abort$|die$|panic|fatal|fail$|unexpected|unreachable|croak)/i;

/** Parameters that callers are used to leaving out. */
export const OPTIONS_NAME = /^(?:opts?|options|config|settings|params)$/;
export const CALLBACK_NAME = /^(?:cb|callback|done|fn)$/;

export const INDEX_NAME = /^(?:[ijkn]|idx|index|pos|\w+(?:Index|Idx))$/;
export const REQUEST_NAME = /^(?:req|request|ctx)$/;
/** The parts of a request whose members the client chooses. */
export const REQUEST_PART = /^(?:body|query|cookies|files)$/;
export const GLOBAL_OBJECT = /^(?:window|global|globalThis|self|root)$/;

/** The host's classes that a variable or a property of this name usually holds. */
export const HOST_CLASSES = new Map([['socket', 'node:net.Socket']]);

/** Methods that call their first argument for each item, with their second as `this`. */
export const ITERATES = /^(?:forEach|map|filter|some|every|find|findIndex|findLast|flatMap)$/;
/** Functions that call what they are given with no object of the program's as `this`. */
export const CALLS_UNBOUND =
  /^(?:setTimeout|setInterval|setImmediate|nextTick|queueMicrotask|requestAnimationFrame|then|catch|finally|reduce|sort|replace|Promise)$/;
/** Methods that call their last argument with their own receiver as `this`. */
export const LISTENS = /^(?:on|once|addListener|prependListener|addEventListener)$/;

/** Members that are declared optional for the sake of a rare case: a server's request has a `url`, though a client's response has not. */
export const USUALLY_THERE =
  /^(?:url|method|statusCode|stdin|stdout|stderr|main|stack|body|parentNode|parentElement|textContent)$/;

/** Packages that add members to strings, arrays or all objects when they are loaded. */
export const PATCHES_BUILT_INS = /^(?:@colors\/)?(?:colors|colours|should|sugar|prototype|mootools|datejs)$/;

export const BORROWED_FILE =
  /(?:^|\/)(?:vendors?|third[-_]?party|bower_components|js\/libs?)\/|[.-](?:min|compressed|bundle)\.js$/i;
/** Helpers that copy the members of one object to another. */
export const COPIES = /assign|extend|mix|merge|defaults|inherit/i;
export const TEST_FILE = /(?:^|\/)(?:tests?|spec|__tests__)\/|[._-](?:tests?|spec)\.\w+$/;

/** What such a package adds to strings, whichever dependency loads it. */
export const TEXT_STYLE = /^(?:red|green|yellow|blue|magenta|cyan|white|gr[ae]y|underline|inverse)$/;

/** Every engine has these, though Node's declarations leave them to the DOM's. */
export const UNDECLARED_GLOBALS = new Set(['WebAssembly']);
