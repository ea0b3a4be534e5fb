// Tells the nodes that a patch has removed, some of which stay in the document for a while.

/** @param {any} node */
export const isGone = (node) => node?.liveId < 0;
