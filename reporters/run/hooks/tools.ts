// The heavy parts, bundled so that a hook can load them at once, and only in a process that needs them.
export { addToProfile, collect } from '../profile/collect.js';
export { watch } from '../rewrite/watch.js';
