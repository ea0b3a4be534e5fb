// The browser's part of packages form and upload: the guard against leaving, the
// focus on the first error, and carrying files to the server.

import * as core from "../core.js";
import { createGuard, hasUnseenEdit } from "./form/guard.js";

/** A piece of a file fits the body limit that proxies come with. */
const pieceBytes = 1e6;
const leastPieceBytes = 16e3;
const pieceTimeout = 120000;
/** How often in a row a piece may fail although the socket is up. */
const maxFailures = 10;

export default function () {
  /** @type {Set<Element>} */
  const elements = new Set();
  const guard = createGuard(elements);

  /**
   * Finds controls of a form, and none if the user has typed on since the server spoke.
   * @param {string} id
   * @param {string} selector
   */
  const controlsIn = (id, selector) =>
    [...elements]
      .filter((form) => core.attributeOf(form, "data-form") === id && !hasUnseenEdit(form))
      .flatMap((form) => /** @type {Control[]} */ ([...core.direct(form).querySelectorAll(selector)]));

  /** @type {Map<string, [File, Element]>} The files that the server may still want, with where they were chosen. */
  const files = new Map();
  /** Files travel one at a time, and leave the browser's other connections free. */
  let queue = Promise.resolve();

  /**
   * @param {Element} element
   * @param {string[]} ids
   */
  function offer(element, ids) {
    const detail = ids.map((id) => {
      const { name, size } = /** @type {[File, Element]} */ (files.get(id))[0];
      return { id, name, size };
    });
    if (ids[0]) core.direct(element).dispatchEvent(new CustomEvent("wirelet:files", { detail }));
  }

  core.document.addEventListener("wirelet:remount", (event) => {
    if (!(/** @type {CustomEvent} */ (event).detail?.sameUser)) files.clear();
    for (const [id, [, element]] of files) offer(element, [id]);
  });

  /**
   * Sends a file. The server skips what it has of a piece, so a cut one is simply sent again.
   * Pieces shrink after a failure, since a timeout on the way may be shorter than a whole one takes.
   * @param {string} id
   * @param {string} session
   * @param {string} address Where the file was chosen. A link may lead on to a route that takes no POST.
   */
  async function carry(id, session, address) {
    const wanted = () => session === core.session.page?.session && files.get(id);
    let offset = 0;
    let size = pieceBytes;
    let failures = 0;
    for (let held = wanted(); held; held = wanted()) {
      const { status } = await core
        .request(
          "upload",
          {
            "Wirelet-Session": session,
            "Wirelet-Secret": `${core.session.page?.secret}`,
            "Wirelet-Upload": id,
            "Wirelet-Offset": `${offset}`,
          },
          {
            method: "POST",
            body: held[0].slice(offset, offset + size),
            keepalive: false,
            signal: AbortSignal.timeout(pieceTimeout),
          },
          address,
        )
        .catch(() => Response.error());
      if (status === 204) return;
      if (status === 202) {
        offset += size;
        size = Math.min(Math.ceil(size * 1.1), pieceBytes);
        failures = 0;
      } else if (
        core.isWelcomed() &&
        wanted() &&
        ((status && status < 500 && status !== 429) || ++failures > maxFailures)
      ) {
        core.sendOnChannel("upload", { id, status });
        return;
      } else {
        if (failures) size = Math.max(size >> 1, leastPieceBytes);
        await new Promise((resume) => setTimeout(resume, 1000));
      }
    }
  }

  return {
    /** @param {Element} element */
    attach(element) {
      elements.add(element);
      guard(element);
    },
    /** @param {Element} element */
    detach: (element) => elements.delete(element),

    /**
     * Files are chosen in an input, or dragged over a zone.
     * @param {HTMLInputElement} element
     * @param {Listener} _
     * @param {DragEvent} event
     */
    fire(element, _, { type, dataTransfer, relatedTarget }) {
      const own = core.direct(element);
      const over = type === "dragleave" ? own.contains(/** @type {Node} */ (relatedTarget)) : type !== "drop";
      own.toggleAttribute("data-dragging", over && !!dataTransfer?.types.includes("Files"));
      const chosen = (type === "drop" ? dataTransfer : own)?.files ?? [];
      const ids = [...chosen].map((file) => {
        const id = `${Math.random()}`;
        files.set(id, [file, element]);
        return id;
      });
      // Emptied, an input tells of the same file being chosen again.
      if (type === "change") element.value = "";
      offer(element, ids);
    },

    /** @type {(_: unknown, ids: string[]) => void} */
    send(_, ids) {
      const session = `${core.session.page?.session}`;
      const { mounted } = core.address;
      for (const id of ids) queue = queue.then(() => carry(id, session, mounted));
    },

    /** @type {(_: unknown, ids: string[]) => void} */
    forget(_, ids) {
      for (const id of ids) files.delete(id);
    },

    /**
     * Takes the focus to a form's first error.
     * @type {(_: unknown, id: string) => void}
     */
    focus: (_, id) => controlsIn(id, "[aria-invalid=true]")[0]?.focus(),

    /**
     * Clears text that was never in the markup, so that no patch would: a password, or "1e" for a number.
     * @type {(_: unknown, formAndFields: string[]) => void}
     */
    clear(_, [id, ...names]) {
      for (const input of controlsIn(id, "input")) if (names.includes(input.name)) input.value = input.defaultValue;
    },

    /** @type {(_: unknown, notice: [string, string]) => void} */
    notify: (_, notice) => core.tell(...notice),
  };
}
