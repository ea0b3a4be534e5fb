// What the modules that load on first use may call. They read the objects here, and write only through the functions.

import { address, isPlainClick, mountAt, noteShown, request, withoutHash } from "./address.js";
import { setAttribute } from "./attributes.js";
import { retry, send, setTap } from "./connection.js";
import { ignoringFocus, isEdit, listen, listenersOf, listenIn, watch } from "./events.js";
import { formOf } from "./forms.js";
import { assetUrl, input, load } from "./loader.js";
import { childrenOf, nodes, onHost, roots, setMerging, tree } from "./nodes.js";
import { addStyle, tell } from "./notice.js";
import { delayed, enqueue, finish, flush, isWelcomed, needsReport, outbox, sendOnChannel, showBusy } from "./outbox.js";
import { patches, place } from "./patch.js";
import { disconnect, embedAt, reload, retryNow, session, setLeaving, start } from "./session.js";
import { earlier, recordOf, saveUnsent } from "./unsent.js";

export const core = {
  address,
  isPlainClick,
  mountAt,
  noteShown,
  request,
  withoutHash,
  setAttribute,
  retry,
  send,
  setTap,
  formOf,
  isEdit,
  ignoringFocus,
  listen,
  listenersOf,
  listenIn,
  watch,
  assetUrl,
  input: () => input,
  load,
  childrenOf,
  nodes,
  onHost,
  roots,
  setMerging,
  tree,
  addStyle,
  tell,
  delayed,
  enqueue,
  finish,
  flush,
  isWelcomed,
  needsReport,
  outbox,
  sendOnChannel,
  showBusy,
  patches,
  place,
  disconnect,
  embedAt,
  reload,
  retryNow,
  session,
  setLeaving,
  start,
  earlier,
  recordOf,
  saveUnsent,
};
