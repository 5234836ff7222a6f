// Loaded before a probed program in a child process. Saves what the probes saw.
const { writeFileSync } = require('node:fs');
const { installRecorder } = require('./recorder.cjs');

const { ORACLE_PROBES, ORACLE_SEEN } = process.env;
const seen = new Uint16Array(Number(ORACLE_PROBES));
installRecorder(seen);
process.on('exit', () => writeFileSync(ORACLE_SEEN, seen));
