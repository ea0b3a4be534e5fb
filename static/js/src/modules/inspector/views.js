// Turns the server's report (internal/engine/inspect_report.go) into the inspector's rows and details.

import { h } from "./markup.js";

/** @type {(count: number, noun: string) => string} */
const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} bytes */
const size = (bytes) => (bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`);

/** @param {any} step */
const rendersOf = (step) =>
  (step.renders ?? []).reduce((/** @type {number} */ sum, /** @type {any} */ { count }) => sum + count, 0);

/** @type {(title: string, ...content: any[]) => HTMLElement} */
const section = (title, ...content) => h("section", {}, h("h3", {}, title), h("div", {}, ...content));

/** @param {string} text */
export const quiet = (text) => h("p", { class: "quiet" }, text);

/** @param {any} change */
function changeView({ name, old, new: now, place, file, code, shared, foreign }) {
  const long = old.length + now.length > 40;
  return h(
    "div",
    { class: "change" },
    h(
      "p",
      {},
      h("code", { class: "name" }, name),
      " ",
      !long && [h("del", {}, old), " → ", h("ins", {}, now)],
      shared && h("span", { class: "chip" }, foreign ? "written elsewhere" : "shared"),
    ),
    long && [h("del", { class: "long" }, old), h("ins", { class: "long" }, now)],
    place &&
      h("p", { class: "source" }, h("span", { class: "place", title: file }, place), code && h("code", {}, code)),
  );
}

/** @param {any} node */
const nameOf = ({ name }) =>
  /^[A-Z]/.test(name) ? h("code", { class: "part" }, name) : h("code", { class: "tag" }, `<${name}>`);

/** @param {any} node */
export const nodeRow = (node) => [
  nameOf(node),
  h("span", { class: "note" }, node.note ?? node.props),
  h("span", { class: "count", title: "Renders" }, `${node.renders}×`),
];

/** @param {any} node */
export function nodeDetail(node) {
  const values = (node.values ?? []).map((/** @type {any} */ { name, value, depth }) =>
    h("p", { class: "value", depth }, h("code", { class: "name" }, name), h("code", {}, ` = ${value}`)),
  );
  const renders = plural(node.renders, node.name === "For" ? "row render" : "render");
  return [
    h("h2", {}, nameOf(node), h("span", { class: "note" }, renders)),
    section(
      "Why did this render?",
      h("p", { class: "why" }, `Because ${node.why.text}.`),
      node.why.change && changeView(node.why.change),
    ),
    node.props && section("Props", h("code", { class: "props" }, node.props)),
    section("Values it reads", values.length ? values : quiet("None.")),
  ];
}

/**
 * @param {any} step
 * @param {{type: string, target: string} | undefined} event
 */
function titleOf(step, event) {
  /** @type {Record<string, string>} */
  const kinds = { load: "page load", refresh: "template edit", event: event?.type ?? "event" };
  const first = step.actions?.[0];
  return [
    h("b", {}, kinds[step.kind] ?? "update"),
    h("code", { class: "note" }, step.kind ? (event?.target ?? step.tag) : first?.name || first?.changes?.[0].name),
  ];
}

/** @type {(step: any, event: any) => HTMLElement[]} */
export const stepRow = (step, event) => [
  ...titleOf(step, event),
  h("span", { class: "figure" }, step.changes > 0 && plural(step.changes, "change")),
  h("span", { class: "figure" }, rendersOf(step) > 0 && plural(rendersOf(step), "render")),
  h("span", { class: "count" }, step.bytes ? size(step.bytes) : "–"),
];

/** @type {(step: any, event: any, travel: () => void) => any[]} */
export function stepDetail(step, event, travel) {
  const actions = (step.actions ?? []).map((/** @type {any} */ { name, error, changes }) =>
    h(
      "div",
      { class: "action" },
      name && h("p", {}, "Action ", h("b", {}, name)),
      error && h("pre", { class: "failure" }, error),
      (changes ?? []).map(changeView),
    ),
  );
  const renders = (step.renders ?? []).map((/** @type {any} */ { tag, part, count, why }) =>
    h(
      "p",
      { class: "render" },
      nameOf({ name: tag }),
      part && h("code", { class: "part" }, ` ${part}`),
      count > 1 && ` ×${count}`,
      h("span", { class: "note" }, ` because ${why.text}`),
      why.change && why.change.name !== "props" && [": ", h("code", { class: "name" }, why.change.name)],
    ),
  );
  const took = step.kind === "load" ? "" : `, ${(step.micros / 1000).toFixed(1)} ms on the server`;
  return [
    h(
      "h2",
      {},
      titleOf(step, event)[0],
      h("span", { class: "note" }, `${new Date(step.time).toLocaleTimeString()}${took}`),
      step.travels && h("button", { class: "restore", onclick: travel }, "Show the page at this step"),
    ),
    step.kind === "event" &&
      section("Event", h("p", {}, event && [h("code", {}, event.target), " in "], nameOf({ name: step.tag }))),
    step.failure && section("Failure", h("pre", { class: "failure" }, step.failure)),
    section("Changes", actions.length ? actions : quiet("None.")),
    section("Renders", renders.length ? renders : quiet("None.")),
    section("Patch", step.bytes ? h("p", { class: "bytes" }, size(step.bytes)) : quiet("None.")),
  ];
}

/** @param {any} warning */
export const warningRow = ({ text, failure, count }) =>
  h(
    "div",
    { class: failure ? "warning failed" : "warning", "data-key": text },
    h("pre", {}, text),
    count > 1 && h("span", { class: "count" }, `${count}×`),
  );
