// What the modules that load on first use may call.

import { setAttribute } from "./attributes.js";
import { bindingsOf, listen, listenIn, watch } from "./events.js";
import { hooks } from "./hooks.js";
import { assetUrl, load } from "./loader.js";
import { childrenOf, nodes, onHost, roots } from "./nodes.js";
import { tell } from "./notice.js";
import { delayed, enqueue, finish, flush, outbox, showBusy } from "./outbox.js";
import { place, templates } from "./patch.js";
import { disconnect, reload, request, start } from "./session.js";
import { isPlainClick, state, withoutHash } from "./state.js";

export const core = {
  setAttribute,
  bindingsOf,
  listen,
  listenIn,
  watch,
  hooks,
  assetUrl,
  load,
  childrenOf,
  nodes,
  onHost,
  roots,
  tell,
  delayed,
  enqueue,
  finish,
  flush,
  outbox,
  showBusy,
  place,
  templates,
  disconnect,
  reload,
  request,
  start,
  isPlainClick,
  state,
  withoutHash,
};
