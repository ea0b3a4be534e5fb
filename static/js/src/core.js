// What the modules that load on first use may call. They read the objects here, and write only through the functions.
// A module that is bundled on its own gets these from the running client: see table.js.

export { address, isPlainClick, mountAt, noteShown, request, withoutHash } from "./address.js";
export { setAttribute } from "./attributes.js";
export { retry, send, setTap } from "./connection.js";
export { attributeOf, direct, document, parentOf } from "./direct.js";
export { ignoringFocus, isEdit, listen, listenersOf, listenIn, watch } from "./events.js";
export { formOf } from "./forms.js";
export { assetUrl, getInput, load, nonce } from "./loader.js";
export { childrenOf, nodes, onHost, roots, setMerging, tree } from "./nodes.js";
export { addStyle, tell } from "./notice.js";
export {
  delayed,
  enqueue,
  finish,
  flush,
  isWelcomed,
  mark,
  needsReport,
  onMark,
  outbox,
  sendOnChannel,
  showBusy,
} from "./outbox.js";
export { beforeMerge, beforePatch, inert, keep, onInsert, patches, place } from "./patch.js";
export { needRepair } from "./receive.js";
export { disconnect, embedAt, reload, retryNow, session, setLeaving, start } from "./session.js";
export { earlier, recordOf, saveUnsent } from "./unsent.js";
