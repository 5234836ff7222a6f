// `npm start` audits the sample project. `npm start -- ARGS` runs any other command, in the folder where it was typed.
const hasArguments = process.argv.length > 2;
process.chdir(hasArguments ? (process.env.INIT_CWD ?? '.') : 'fixtures/sample');
if (!hasArguments) process.argv.push('check', '--fail-on', 'never');
await import('../dist/bin/softtype.js');
