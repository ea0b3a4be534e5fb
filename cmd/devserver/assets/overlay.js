// Shows a failure over the page, and a thin bar while the app builds. It lives in a shadow root outside
// the body, and uses neither inline styles nor markup in strings, so no page's policy or CSS affects it.

const standalone = "devserverFailure" in document.documentElement.dataset;
const host = document.createElement("wirelet-devserver");
const root = host.attachShadow({ mode: "open" });
const dialog = make("dialog", standalone ? "standalone" : "");
const progress = make("div", "progress");
dialog.setAttribute("aria-labelledby", "title");
dialog.oncancel = (event) => standalone && event.preventDefault();
root.append(progress, dialog);

let styled;
let latest;
let drawn = "null";

export async function show(view) {
  latest = view;
  const needed = view.failure || view.building;
  if (needed) await loadStyles();
  if (view !== latest) return;

  if (needed && !host.isConnected) document.documentElement.append(host);
  progress.hidden = !view.building;
  dialog.classList.toggle("building", view.building);
  // A failure that the user has dismissed stays away until there is another.
  const failure = JSON.stringify(view.failure);
  if (failure !== drawn) {
    drawn = failure;
    if (view.failure) {
      dialog.replaceChildren(...draw(view.failure));
      if (!dialog.open) dialog.showModal();
      dialog.querySelector("h1").focus();
    } else dialog.close();
  }
  if (!needed) host.remove();
}

function loadStyles() {
  styled ??= fetch(new URL("overlay.css", import.meta.url))
    .then((response) => response.text())
    .then((css) => new CSSStyleSheet().replace(css))
    .then(
      (sheet) => root.adoptedStyleSheets.push(sheet),
      () => {
        styled = null;
      },
    );
  return styled;
}

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter(Boolean));
  return element;
}

/** Lets the keyboard reach an element that scrolls. */
const scrollable = (element) => Object.assign(element, { tabIndex: 0 });

function draw({ title, problems = [], advice, output }) {
  const heading = Object.assign(make("h1", "", title), { id: "title", tabIndex: -1 });
  const close = Object.assign(make("button", "", "Dismiss ", make("kbd", "", "Esc")), {
    onclick: () => dialog.close(),
  });
  const count = problems.length > 1 && make("span", "count", `${problems.length} errors`);
  return [
    make("header", "", make("span", "sign"), heading, count, !standalone && close),
    make(
      "div",
      "body",
      ...problems.map((problem) =>
        make("section", "", make("p", "message", problem.message), problem.file && excerpt(problem)),
      ),
      advice && make("p", "advice", advice),
      output && make("figure", "", make("figcaption", "", "Output"), scrollable(make("pre", "output", output))),
    ),
    make(
      "footer",
      "",
      make("span", "waiting", "Save a fix, and this page will follow."),
      make("span", "working", "Building…"),
      make("span", "", "Wirelet dev server"),
    ),
  ];
}

function excerpt({ file, line, column, first, source = [] }) {
  const place = [line, column].filter(Boolean).map((n) => `:${n}`);
  const rows = source.map((text, i) => {
    const guilty = first + i === line;
    // The compiler counts columns in bytes.
    const at =
      guilty && column ? new TextDecoder().decode(new TextEncoder().encode(text).slice(0, column - 1)).length : -1;
    return make(
      "span",
      guilty ? "row guilty" : "row",
      make("span", "number", `${first + i}`),
      ...colour(text, at),
      "\n",
    );
  });
  return make(
    "figure",
    "",
    make("figcaption", "place", make("b", "", file), ...place),
    rows.length && scrollable(make("pre", "source", make("code", "", ...rows))),
  );
}

const tokens =
  /(?<comment>\/\/.*)|(?<string>"(?:\\.|[^"])*"|`[^`]*`)|(?<tag><\/?[a-z][\w-]*)|(?<keyword>\b(?:break|case|chan|const|continue|default|defer|else|for|func|go|if|import|interface|map|package|range|return|select|struct|switch|templ|type|var)\b(?!\.))|[\p{L}\p{N}_]+|./gsu;

/** Colours one line of Go or templ, and marks the token at an index. */
function colour(text, at) {
  return [...text.matchAll(tokens)].map(({ 0: token, index, groups }) => {
    const kind = Object.keys(groups).find((name) => groups[name]);
    const node = kind ? make("span", kind, token) : token;
    return index <= at && at < index + token.length ? make("mark", "", node) : node;
  });
}
