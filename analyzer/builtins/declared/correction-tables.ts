// Where the standard declarations and the run time differ. test/declared-runtime.test.js and declared-calls.test.js find most of these.
import type { Environment } from '../../project/model.js';

/** Member names, separated by spaces, by the id of their shape. `*` stands for all of its members. */
export type MemberTable = Record<string, string>;

export interface Corrections {
  /** Declared members that may be missing or undefined. */
  optional: MemberTable;
  /** Members that are undeclared or wrongly declared. They become optional and `unknown`. */
  untyped: MemberTable;
  /** Declared members that a later version lacks. */
  dropped?: MemberTable;
  /** The shapes, besides dictionaries, whose objects have no prototype. */
  bare?: string[];
  /** What a method may return besides what it declares. */
  results: Record<string, 'undefined' | 'null'>;
}

export const LANGUAGE: Corrections = {
  optional: { IteratorObject: '@@dispose', AsyncIteratorObject: '@@asyncDispose' },
  untyped: { Function: 'caller' },
  results: { 'JSON.stringify': 'undefined', 'Date.toJSON': 'null' },
};

const NODE: Corrections = {
  optional: {
    'typeof globalThis':
      'EventSource WebSocket __dirname __filename exports module require ' +
      // Node 22 and later add these.
      'navigator Navigator localStorage sessionStorage Storage CloseEvent ErrorEvent URLPattern QuotaExceededError Temporal',
    'node:child_process.ChildProcess': 'send disconnect',
    'node:fs.ReadStream': 'path',
    'node:fs.WriteStream': 'path',
    'node:http.OutgoingMessage': 'setDefaultEncoding',
    'node:net.Server': 'maxConnections connections',
    'node:net.Socket': 'bufferSize autoSelectFamilyAttemptedAddresses',
    'node:readline.Interface': 'cursor',
    'NodeJS.Process': 'permission disconnect connected throwDeprecation traceDeprecation',
    'NodeJS.ProcessVersions': 'http_parser',
    'NodeJS.ProcessConfig.variables': '*',
    'NodeJS.ProcessConfig.target_defaults': '*',
    'node:crypto.webcrypto.Crypto': 'CryptoKey',
    'node:http.ServerResponse': 'statusMessage',
    'node:stream.Duplex': 'writableAborted',
    'node:stream.Writable': 'compose writableAborted',
    'typeof node:async_hooks.asyncWrapProviders': '*',
    'typeof node:crypto.constants': 'RSA_SSLV23_PADDING',
    'typeof node:diagnostics_channel': 'TracingChannel',
    'typeof node:fs': 'lchmod lchmodSync StatsFs',
    'typeof node:fs.constants': 'O_SYMLINK O_NOATIME O_DIRECT O_DIRECTORY O_NOFOLLOW O_SYNC O_DSYNC O_NONBLOCK',
    'typeof node:http.ClientRequest': 'fromWeb toWeb',
    'typeof node:http.OutgoingMessage': 'fromWeb toWeb',
    'typeof node:http.ServerResponse': 'fromWeb toWeb',
    'typeof node:http2.Http2ServerResponse': 'fromWeb toWeb',
    'typeof node:http2.constants': 'HTTP_STATUS_UNORDERED_COLLECTION',
    'typeof node:os.constants.errno': '*',
    'typeof node:os.constants.signals': 'SIGUNUSED SIGBREAK SIGLOST SIGINFO SIGPOLL SIGPWR SIGSTKFLT',
    'typeof node:perf_hooks': 'PerformanceNodeTiming',
    'typeof node:util.inspect': 'replDefaults',
    'typeof node:vm': 'Module SourceTextModule SyntheticModule',
    'typeof node:zlib': 'Z_TREES Z_BINARY Z_TEXT Z_ASCII Z_UNKNOWN Z_DEFLATED',
    'typeof node:zlib.constants': 'Z_TREES',
  },
  untyped: {
    Console: 'context createTask',
    'NodeJS.Process': 'moduleLoadList binding domain reallyExit openStdin assert initgroups getBuiltinModule',
    'node:child_process.SpawnSyncReturns': 'stdout stderr output',
    'node:cluster.Cluster': 'Worker',
    'node:https.AgentOptions': 'path',
    'typeof node:crypto': 'fips Cipheriv Decipheriv',
    'typeof node:domain': 'createDomain active',
    'typeof node:events.EventEmitter': 'usingDomains init',
    'typeof node:fs': 'FileReadStream FileWriteStream F_OK R_OK W_OK X_OK',
    'typeof node:module.Module': 'globalPaths',
    'typeof node:net': 'Stream',
    'typeof node:perf_hooks': 'Performance',
    'typeof node:querystring': 'unescapeBuffer',
    'typeof node:repl': 'isValidSyntax builtinModules',
    'typeof node:stream.Stream': 'isDestroyed isDisturbed isWritable destroy compose',
    'typeof node:timers': 'active unenroll enroll',
    'typeof node:tls': 'convertALPNProtocols SecureContext',
    'typeof node:url': 'Url resolveObject',
    'typeof node:vm': 'createScript',
    'typeof node:vm.constants': '*',
    'typeof node:zlib': 'codes',
  },
  bare: ['node:os.UserInfo', 'node:fs/promises.FileReadResult'],
  dropped: {
    'node:fs.Dirent': 'path',
    'typeof node:assert.assert': 'CallTracker',
    'typeof node:buffer': 'SlowBuffer',
    'typeof node:crypto': 'createCipher createDecipher Cipher Decipher',
    'typeof node:tls': 'createSecurePair',
    'typeof node:util':
      'isBoolean isBuffer isDate isError isFunction isNull isNullOrUndefined isNumber isObject isPrimitive isRegExp ' +
      'isString isSymbol isUndefined log',
  },
  results: {},
};

const BROWSER: Corrections = {
  optional: { 'typeof globalThis': 'SharedArrayBuffer' },
  untyped: {},
  results: {},
};

export const HOSTS: Record<Environment, Corrections> = { node: NODE, browser: BROWSER };
