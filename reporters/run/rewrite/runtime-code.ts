// What a watched file has in place of the parts of `instrument`'s runtime that count and fail.
// A check that fails is counted, and the program then gets the error that it would have had without the check.

export const WATCH_CODE = String.raw`
function $$enrol() { return $$watch = ($$global().softtypeRecorder || $$host().softtypeRecorder).enrol($$key(), $$global()); }
function $$ran(id) { ($$watch || $$enrol()).ran(id); }
function $$failed(id) { ($$watch || $$enrol()).failed(id); }
function $$truthy(id, value) { ($$watch || $$enrol()).tested(id, value); return value; }
function $$nullish(id, value) { ($$watch || $$enrol()).tested(id, value === void 0 || value === null); return value; }
function $$enter(id, values) { return ($$watch || $$enrol()).enter(id, values); }
function $$returned(call, value) { $$watch.leave(call); return value; }
function $$result(call, value) { $$watch.leave(call); $$watch.gave(call, value); return value; }
function $$raise(message, frame) {
  var lib = $$lib(), error = new lib.TypeError(message);
  lib.trimStack(error, frame);
  throw error;
}
function $$trap(id, value) {
  $$failed(id);
  var message = $$watch.refusalOf(id);
  return message ? function fail() { $$raise(message, fail); } : value;
}
function $$destructure(id, value) { $$ran(id); return value ?? $$reject(id, value, $$destructure); }
function $$reject(id, value, frame) {
  $$failed(id);
  var replay = $$replays()[id];
  try { if (replay) replay(value); } catch (error) { $$raise($$watch.reword(id, error.message), frame || $$iterate); }
  return value;
}
`;
