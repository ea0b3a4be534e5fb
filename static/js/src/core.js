// What the modules that load on first use may call.

export { setAttribute } from "./attributes.js";
export { bindingsOf, listen, listenIn, watch } from "./events.js";
export { hooks } from "./hooks.js";
export { assetUrl, load } from "./loader.js";
export { childrenOf, nodes, onHost, roots } from "./nodes.js";
export { tell } from "./notice.js";
export { delayed, enqueue, finish, flush, outbox, showBusy } from "./outbox.js";
export { place, templates } from "./patch.js";
export { disconnect, reload, request, start } from "./session.js";
export { isPlainClick, state, withoutHash } from "./state.js";
