// Times each table operation three ways: Wirelet's patch, idiomorph and DOM calls written by hand.
// It is loaded before the page's own scripts.

(() => {
  let attachStart = 0;
  let received = 0;
  const timing = {};
  window.timing = timing;

  document.addEventListener("readystatechange", () => {
    attachStart ||= performance.now();
  });
  document.addEventListener("DOMContentLoaded", () => {
    timing.attach = performance.now() - attachStart;
  });
  window.WebSocket = class extends WebSocket {
    constructor(...values) {
      super(...values);
      this.addEventListener("message", () => {
        received = performance.now();
      });
    }
  };

  const frame = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));

  /** The time since start, and the same once the browser has laid the page out. */
  function since(start) {
    const script = performance.now() - start;
    document.body.getBoundingClientRect();
    return [script, performance.now() - start];
  }

  function patch(operation) {
    return new Promise((resolve) => {
      document.addEventListener("wirelet:patch", () => resolve(since(received)), { once: true });
      document.getElementById(operation).click();
    });
  }

  const template = document.createElement("template");
  template.innerHTML =
    '<tr id="" class=""><td class="col-id"> </td><td class="col-label"><a> </a></td><td class="col-remove"><a>' +
    '<span class="icon icon-remove" aria-hidden="true"></span></a></td><td class="col-pad"></td></tr>';
  const label = (row) => row.children[1].firstChild.firstChild;

  function makeRow({ ID, Label }) {
    const row = document.importNode(template.content.firstChild, true);
    row.id = `row-${ID}`;
    row.firstChild.firstChild.data = ID;
    label(row).data = Label;
    return row;
  }

  const byHand = {
    create: (body, json) => body.append(...JSON.parse(json).map(makeRow)),
    "edit-one": (body) => label(body.children[499]).appendData(" !!!"),
    "edit-tenth"(body) {
      for (let i = 0; i < 1000; i += 10) label(body.children[i]).appendData(" !!!");
    },
    select: (body) => body.children[499].classList.add("danger"),
    swap(body) {
      const [second, penultimate] = [body.children[1], body.children[998]];
      body.insertBefore(penultimate, second);
      body.insertBefore(second, body.lastChild);
    },
    remove: (body) => body.children[499].remove(),
    prepend: (body, _, row) => body.prepend(makeRow(row)),
    append: (body, _, row) => body.append(makeRow(row)),
    clear: (body) => body.replaceChildren(),
  };

  const shown = (body) => Array.from(body.children, (row) => `${row.id} ${row.className} ${row.textContent}`).join();

  timing.measure = async ({ operation, before, after, json, row }) => {
    const live = document.querySelector("tbody");
    if (live.firstChild) await patch("clear");
    if (operation !== "create") await patch("create");
    await frame();
    const times = [await patch(operation)];
    const wanted = shown(live);
    if (live.firstChild) await patch("clear");

    const morph = (body) => Idiomorph.morph(body, after, { morphStyle: "innerHTML" });
    for (const change of [morph, (body) => byHand[operation](body, json, row)]) {
      const table = document.body.appendChild(document.createElement("table"));
      const body = table.createTBody();
      body.innerHTML = before;
      await frame();
      const start = performance.now();
      change(body);
      times.push(since(start));
      if (shown(body) !== wanted) throw new Error(`${operation} gives another table`);
      table.remove();
    }
    return times;
  };
})();
