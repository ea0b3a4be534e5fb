// Where the input module takes part. Until it is loaded, the page has nothing for it to do.

/** @type {Hooks} */
export const hooks = {};
