// Decides what becomes of the events that an old session never acknowledged: each runs in the new one, or is reported.

import * as core from "../../core.js";
import { createFinder } from "./finder.js";

export function createReplay() {
  const here = () => core.withoutHash(location.href);

  /** @param {Entry[]} entries */
  const finderFor = (entries) => (entries.some((entry) => entry.random || entry.written) ? createFinder() : undefined);

  /**
   * Gives back the text of events that will never run, and tells the page and the server of them.
   * @param {(UnsentEvent & {element?: Element})[]} events
   */
  function report(events) {
    for (const event of events) core.getInput()?.giveBack(event);
    const lost = events.filter((event) => event.lost);
    if (!lost[0]) return;
    core.tell("lost", "", lost[0].element);
    core.send(`[4,0,${lost.length}]`);
  }

  /** @param {Entry} entry One that leaves the outbox, with no session having seen it. */
  function abandon(entry) {
    core.finish(entry, entry.listener?.send === "checked"); // which has its box show the render
  }

  /**
   * Makes an event anew, for the listener that now stands for the one that it was made with.
   * @param {[Element, Listener]} target
   * @param {UnsentEvent} event
   */
  function remake([element, listener], { payload, random, likeness, written, reset }) {
    const entry = core.enqueue(element, listener, payload);
    core.delayed.pop();
    return Object.assign(entry, { random, likeness, written, reset, url: here(), mayHaveRun: true });
  }

  /** Notes what it needs of the old page. A page whose merge was cut short has been noted already. */
  function note() {
    const finder = core.tree.merging ? undefined : finderFor(core.outbox);
    for (const entry of core.outbox) {
      finder?.note(entry);
      entry.mayHaveRun ||= !!entry.sentAs;
    }
  }

  /**
   * Sorts an old session's events, once the new session's page is merged, into those that run and those that do not.
   * @param {Entry[]} entries
   * @param {{changed: boolean, stranger?: boolean, ended?: boolean}} how
   * @returns {[Entry[], UnsentEvent[]]}
   */
  function sort(entries, { changed, stranger, ended }) {
    const finder = finderFor(entries);
    const trusted = !stranger && !ended;
    const targets = entries.map(({ listener, likeness, url }) =>
      trusted && url === here() ? finder?.listener(listener?.resend, likeness) : undefined,
    );
    const resending = targets.some((target) => target);
    // Any other event runs only on the page that its user saw, and not after one that may have run: it may depend on that.
    let blocked = !trusted || changed;
    /** @type {[Entry[], UnsentEvent[]]} */
    const [kept, lost] = [[], []];
    for (const [i, entry] of entries.entries()) {
      const { element, listener, written } = entry;
      const target = targets[i];
      if (stranger) for (const field of written ?? []) field.control = undefined;
      else if (changed) finder?.findFields(written);
      const stands =
        element && core.direct(element).isConnected && core.attributeOf(element, "data-on") === entry.dataOn;
      // What is typed goes to the new session anyway. Beside an event that is sent again, it has to keep its place.
      const runs = target || (resending && stands && core.isEdit(listener));
      if (!runs) blocked ||= !!entry.mayHaveRun;
      if (target && !(stands && target[0] === element)) {
        abandon(entry);
        kept.push(remake(target, entry));
      } else if (runs || !blocked) kept.push(Object.assign(entry, { node: 0, patch: core.patches.applied }));
      else {
        abandon(entry);
        lost.push({ ...entry, lost: !!core.needsReport(entry) });
      }
    }
    core.getInput()?.settle();
    return [kept, lost];
  }

  /**
   * An event's payload, fit to be stored: a hidden field stands there as its place in the form.
   * It is null for a payload with a secret in it.
   * @param {Entry} entry
   */
  function storable({ element, listener, payload, written = [], controls = [] }) {
    const { isSecret } = /** @type {Input} */ (core.getInput());
    if (listener?.send !== "form") {
      const all = /** @type {Control[]} */ ([element, ...controls]);
      return payload && all.some(isSecret) ? null : payload;
    }
    if (written.some((field) => field.secret)) return null;
    const fields = fieldsOf(element);
    /** @type {[string, string | number][]} */
    const pairs = JSON.parse(`${payload}`);
    for (const pair of pairs) {
      const named = fields.filter((field) => field.name === pair[0]);
      const hidden = named.find((field) => field.type === "hidden" && field.value === pair[1]);
      if (hidden) pair[1] = fields.indexOf(hidden);
      else if (pair[1] && named.every(isSecret)) return null;
    }
    return JSON.stringify(pairs);
  }

  /** @param {any} form */
  const fieldsOf = (form) => /** @type {Control[]} */ ([...core.direct(form).elements]);

  /**
   * Describes events for the page that a reload brings.
   * @param {Entry[]} entries
   * @param {boolean} mayRun
   * @returns {UnsentEvent[]}
   */
  function pack(entries, mayRun) {
    note();
    // An event that is sent again has to find the values that were typed before it, and not those typed since.
    const keepsEdits = mayRun && entries.some((entry) => entry.random);
    return entries.flatMap((entry) => {
      const { listener, random, likeness, reset, edit, written = [] } = entry;
      const payload = (edit ? keepsEdits : mayRun && random && entry.url === here()) ? storable(entry) : null;
      if (edit && payload) return [{ edit, payload }];
      if (!core.needsReport(entry)) return [];
      const fields = written.filter((field) => !field.secret).map((field) => ({ ...field, control: undefined }));
      const again = payload !== null && { signature: listener?.resend, random, likeness, payload };
      return /** @type {UnsentEvent[]} */ ([{ lost: true, reset, written: fields, ...again }]);
    });
  }

  /**
   * Sorts what earlier pages have left into the events that run and those that do not.
   * @param {Unsent[]} pages
   * @returns {[Entry[], UnsentEvent[]]}
   */
  function unpack(pages) {
    const finder = createFinder();
    /** @type {[Entry[], UnsentEvent[]]} */
    const [kept, lost] = [[], []];
    for (const { url, events, relation } of pages) {
      const mayRun = url === here() && relation === "same";
      for (const event of events) {
        if (url === here() && relation !== "stranger") finder.findFields(event.written);
        const target = mayRun && finder.listener(`${event.signature}`, event.likeness);
        if (event.edit) {
          const control = mayRun && finder.control(event.edit[0]);
          const listener = control && core.listenersOf(control)[event.edit[1]];
          if (!listener || !core.isEdit(listener)) continue;
          const entry = Object.assign(remake([control, listener], event), { controls: [control] });
          control.liveEdit = entry;
          kept.push(entry);
        } else if (target) {
          /** @type {(_: string, value: unknown) => unknown} */
          const unhide = (_, value) => (typeof value === "number" ? fieldsOf(target[0])[value].value : value);
          if (target[1].send === "form") event.payload = JSON.stringify(JSON.parse(`${event.payload}`, unhide));
          kept.push(remake(target, event));
        } else lost.push(event);
      }
    }
    return [kept, lost];
  }

  return { note, sort, report, pack, unpack };
}
