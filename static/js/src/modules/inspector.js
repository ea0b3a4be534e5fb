// The inspector of development mode: a button in a corner of the page, and the panel that it opens.

import * as core from "../core.js";
import { createMarks } from "./inspector/marks.js";
import { h, icon, reconcile } from "./inspector/markup.js";
import { createNetwork } from "./inspector/network.js";
import { style } from "./inspector/style.js";
import { nodeDetail, nodeRow, quiet, stepDetail, stepRow, warningRow } from "./inspector/views.js";

const pulse = "M1.5 8h3l2-5 3 10 2-5h3";
const mostEvents = 200;

/** What outlives a reload of the tab. A browser may refuse to keep it. */
function recalled() {
  const settings = { version: 1, open: false, tab: "Components", flash: true, latency: 0 };
  try {
    const saved = JSON.parse(sessionStorage["wirelet-inspector"]);
    if (saved.version === settings.version) Object.assign(settings, saved);
  } catch {}
  return settings;
}

/** @param {Element} real */
function describe(real) {
  const element = core.direct(real);
  const name = element.getAttribute("name");
  const id = element.getAttribute("id");
  const mark = id ? `#${id}` : element.classList[0] ? `.${element.classList[0]}` : name ? `[name=${name}]` : "";
  const text = element.matches("button,a,label") && element.textContent?.trim().replace(/\s+/g, " ").slice(0, 40);
  return `${element.localName}${mark}${text ? ` “${text}”` : ""}`;
}

export default function () {
  const settings = recalled();
  /** @type {{tree?: any[], unlisted?: number, steps?: any[], warnings?: any[]}} */
  let report = {};
  /** @type {Map<number, {type: string, target: string}>} What the user did, by event number. */
  const events = new Map();
  /** @type {Record<string, number | undefined>} The chosen row of each tab. */
  let chosen = {};
  /** @type {string | undefined} */
  let session;

  const layer = h("div", { class: "marks" });
  const marks = createMarks(layer);
  const network = createNetwork({ sent, received: ask });

  /** @param {string} message */
  function sent(message) {
    const [kind, , number, node, index] = message.slice(1).split(/[,\]]/, 5).map(Number);
    const element = core.nodes.get(node);
    if (kind !== 1 || !(element instanceof Element)) return;
    events.set(number, { type: core.listenersOf(element)[index]?.eventTypes[0], target: describe(element) });
    events.delete(number - mostEvents);
  }

  let asking = false;
  let again = false;

  /**
   * Fetches the report, one request at a time.
   * @param {boolean} [forWarnings] Even if the panel is closed, since its button counts them.
   */
  async function ask(forWarnings) {
    if (!core.isWelcomed() || session !== core.session.page?.session || !(settings.open || forWarnings)) return;
    again = asking;
    if (asking) return;
    asking = true;
    try {
      const response = await core.request("inspect", {
        "Wirelet-Session": `${session}`,
        "Wirelet-Secret": `${core.session.page?.secret}`,
      });
      if (response.status === 200) report = await response.json();
    } catch {} // the next message brings another try
    draw();
    setTimeout(() => {
      asking = false;
      if (again) ask(true);
    }, 100);
  }

  /** @param {Partial<typeof settings>} changes */
  function set(changes) {
    Object.assign(settings, changes);
    try {
      sessionStorage["wirelet-inspector"] = JSON.stringify(settings);
    } catch {}
    network.latency = settings.latency;
    marks.flash(settings.open && settings.flash);
    marks.frame(0);
    draw();
  }

  /** @param {boolean} open */
  function show(open) {
    set({ open });
    (open ? tabs.find((tab) => tab.ariaPressed === "true") : toggle)?.focus();
    ask();
  }

  /** @param {number | "back" | "forth"} to The step after which the page is to be. */
  function travel(to) {
    core.sendOnChannel("travel", to);
    chosen.Timeline = typeof to === "number" ? to : undefined;
  }

  /** The steps that changed the page's own state. */
  const stops = () => (report.steps ?? []).filter((step) => step.travels);

  /** @type {(name: string, label: string, path: string, onclick: () => void) => HTMLElement} */
  const button = (name, label, path, onclick) =>
    h("button", { class: `icon ${name}`, title: label, "aria-label": label, onclick }, icon(path));

  /** @type {(name: string, label: string, checked: boolean, change: (on: boolean) => void) => HTMLElement} */
  const switchOf = (name, label, checked, change) => {
    const onchange = (/** @type {any} */ event) => change(event.target.checked);
    return h("label", {}, h("input", { type: "checkbox", role: "switch", name, checked, onchange }), label);
  };

  const status = h("span");
  const toggle = button("toggle", "Open the Wirelet inspector", pulse, () => show(true));
  toggle.append(status);
  const warningCount = h("span", { class: "badge" });
  const tabs = ["Components", "Timeline", "Warnings"].map((tab) =>
    h("button", { class: "tab", name: tab, onclick: () => set({ tab }) }, tab, tab === "Warnings" && warningCount),
  );
  const back = button("back", "Step back", "M10 3 5 8l5 5", () => travel("back"));
  const forth = button("forth", "Step forward", "m6 3 5 5-5 5", () => travel("forth"));
  const position = h("span", { class: "position" });
  const delay = h("output");
  const oninput = (/** @type {any} */ event) => set({ latency: event.target.valueAsNumber });
  const slider = h("input", { type: "range", name: "latency", max: 2000, step: 50, value: settings.latency, oninput });
  const list = h("div", { class: "list", onmouseleave: () => marks.frame(0) });
  const detail = h("div", { class: "detail" });
  const panel = h(
    "aside",
    {
      "aria-label": "Wirelet inspector",
      onkeydown: (/** @type {any} */ event) => event.key === "Escape" && show(false),
    },
    h(
      "header",
      {},
      h("span", { class: "brand" }, icon(pulse), "Wirelet"),
      h("nav", {}, tabs),
      h("span", { class: "travel" }, back, position, forth),
      switchOf("flash", "Flash", settings.flash, (flash) => set({ flash })),
      h("label", {}, "Latency", slider, delay),
      switchOf("offline", "Offline", false, (offline) => {
        network.offline = offline;
        draw();
      }),
      button("close", "Close the inspector", "m4 4 8 8m0-8-8 8", () => show(false)),
    ),
    h("div", { class: "panes" }, list, detail),
  );

  /**
   * @param {any} item
   * @param {any} current
   * @param {Record<string, any>} properties
   * @param {HTMLElement[]} content
   */
  function row(item, current, properties, content) {
    const onclick = () => {
      chosen[settings.tab] = item.id;
      draw();
    };
    const key = `${session} ${item.id}`;
    return h(
      "button",
      { "data-key": key, "aria-current": item === current && "true", onclick, ...properties },
      content,
    );
  }

  /** @type {Record<string, () => {rows: HTMLElement[], details?: any[]}>} */
  const contents = {
    Components() {
      const tree = report.tree ?? [];
      const current = tree.find((node) => node.id === chosen.Components) ?? tree[0];
      const rows = tree.map((node) => {
        const onmouseenter = () => marks.frame(report.tree?.find(({ id }) => id === node.id)?.node);
        return row(node, current, { class: "row", depth: node.depth, onmouseenter }, nodeRow(node));
      });
      if (report.unlisted) rows.push(quiet(`And ${report.unlisted} more.`));
      return { rows, details: current && nodeDetail(current) };
    },
    Timeline() {
      const steps = report.steps?.toReversed() ?? [];
      const future = stops().find((step) => step.undone)?.id ?? Infinity;
      const current = steps.find((step) => step.id === chosen.Timeline) ?? steps.find((step) => step.id < future);
      const rows = steps.map((step) => {
        const names = ["row step", step.id >= future && "undone", step.failure && "failed"].filter(Boolean);
        return row(step, current, { class: names.join(" ") }, stepRow(step, events.get(step.event)));
      });
      return { rows, details: current && stepDetail(current, events.get(current.event), () => travel(current.id)) };
    },
    Warnings: () => ({ rows: report.warnings?.map(warningRow) ?? [quiet("Nothing to warn of on this page.")] }),
  };

  function draw() {
    const warnings = report.warnings?.length ?? 0;
    const [done, all] = [stops().filter((step) => !step.undone).length, stops().length];
    toggle.hidden = settings.open;
    panel.hidden = lift.disabled = !settings.open;
    // Whatever makes the page behave oddly stays in sight.
    status.textContent = [
      network.offline ? "offline" : settings.latency && `+${settings.latency} ms`,
      done < all && "stepped back",
      warnings && `${warnings} warning${warnings > 1 ? "s" : ""}`,
    ]
      .filter(Boolean)
      .join(" · ");
    if (!settings.open) return;
    warningCount.textContent = warnings ? `${warnings}` : "";
    delay.textContent = `${settings.latency} ms`;
    position.textContent = `${done} / ${all}`;
    position.classList.toggle("past", done < all);
    back.toggleAttribute("disabled", !done);
    forth.toggleAttribute("disabled", done === all);
    for (const tab of tabs) tab.ariaPressed = `${tab.getAttribute("name") === settings.tab}`;
    const { rows, details } = contents[settings.tab]();
    reconcile(list, rows);
    detail.hidden = !details;
    const next = h("div", {}, details);
    if (!next.isEqualNode(detail.firstChild)) detail.replaceChildren(next);
  }

  // A sheet made by script passes any content security policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(style);
  const host = h("wirelet-inspector");
  const root = host.attachShadow({ mode: "open" });
  root.adoptedStyleSheets = [sheet];
  root.append(layer, toggle, panel, h("div", { class: "room" }));
  const lift = new CSSStyleSheet();
  lift.replaceSync("[data-live-notice] { bottom: calc(min(380px, 50vh) + 24px) }");
  core.document.adoptedStyleSheets.push(lift);
  core.document.addEventListener("wirelet:error", () => ask(true));
  // Working the inspector is not using the app.
  for (const type of ["click", "dblclick", "pointerdown", "mousedown", "keydown", "keyup", "input"]) {
    host.addEventListener(type, (event) => event.stopPropagation());
  }
  // Beside the body, since a visit replaces that.
  core.document.documentElement.append(host);

  return {
    start() {
      if (session !== core.session.page?.session) {
        session = core.session.page?.session;
        report = {};
        chosen = {};
        events.clear();
      }
      if (network.offline) core.retry();
      set({});
      ask(true);
    },
  };
}
