
// The picker, as a combobox. What it leaves unsettled the server resolves, so nothing waits for it.
const PAUSE_MS = 150;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
let pickersMade = 0;

function makePicker(picker) {
  const [box, picked] = all(":scope > input", picker);
  const chosen = one(".chosen", picker);
  const list = make("ul", { id: `matches-${++pickersMade}`, hidden: true, tabIndex: -1 });
  const status = make("span", { className: "hidden" });
  let options = [];
  let active = -1;
  let timer;

  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Matches");
  status.setAttribute("role", "status");
  chosen.after(list, status);
  box.setAttribute("role", "combobox");
  box.setAttribute("aria-autocomplete", "list");
  box.setAttribute("aria-controls", list.id);
  show([]);

  // Gives nothing if the text has changed meanwhile, or if the server cannot be asked.
  async function ask() {
    const text = box.value.trim();
    const address = new URL(picker.dataset.url, location);
    address.searchParams.set("q", text);
    const offer = await fetch(address).then((answer) => answer.json()).catch(() => null);
    if (!offer || text !== box.value.trim()) return null;
    const { adds } = picker.dataset;
    const adding = { code: "", name: text, detail: `New ${adds}`, label: `Add “${text}”` };
    return offer.can_add && adds ? [...offer.matches, adding] : offer.matches;
  }

  async function suggest() {
    const offered = await ask();
    if (!offered || document.activeElement !== box) return;
    show(offered);
    status.textContent = `${offered.length} to choose from`;
    if (!offered.length && box.value.trim()) chosen.textContent = "Nothing matches.";
  }

  function show(offered) {
    options = offered;
    list.replaceChildren(
      ...options.map((option, at) => {
        const item = make("li", { id: `${list.id}-${at}`, className: option.code ? "" : "adds" });
        item.setAttribute("role", "option");
        item.append(option.label ?? option.name, make("small", { textContent: option.detail }));
        item.addEventListener("click", () => choose(option));
        return item;
      }),
    );
    list.hidden = !options.length;
    box.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  }

  function activate(at) {
    active = at;
    all("li", list).forEach((item, place) => item.setAttribute("aria-selected", place === at));
    if (at < 0) return box.removeAttribute("aria-activedescendant");
    box.setAttribute("aria-activedescendant", list.children[at].id);
    list.children[at].scrollIntoView({ block: "nearest" });
  }

  function choose(option) {
    clearTimeout(timer);
    box.value = option.name;
    picked.value = `${encodeURIComponent(option.code)} ${option.name}`;
    chosen.textContent = option.detail;
    one(".which", picker)?.remove();
    box.removeAttribute("aria-invalid");
    show([]);
    box.dispatchEvent(new Event("change", { bubbles: true }));
  }

  box.addEventListener("input", () => {
    picked.value = chosen.textContent = "";
    activate(-1);
    clearTimeout(timer);
    if (box.value.trim()) timer = setTimeout(suggest, PAUSE_MS);
    else show([]);
  });
  box.addEventListener("click", () => box.value || suggest());
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Keeps the focus.
  box.addEventListener("blur", async () => {
    clearTimeout(timer);
    show([]);
    if (picked.value || !box.value.trim()) return;
    const [first] = (await ask()) ?? [];
    if (first?.fit === "code" && !picked.value) choose(first);
  });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (!options.length) suggest();
      else activate((Math.max(active, step < 0 ? 0 : -1) + step + options.length) % options.length);
    } else if (event.key === "Escape") {
      show([]);
    } else if (active >= 0 && ["Enter", "Tab"].includes(event.key)) {
      if (event.key === "Enter") event.preventDefault();
      choose(options[active]);
    } else if (event.key === "Enter" && box.value.trim()) {
      // A scanner ends with Enter, and its next scan belongs in the next box.
      const nextRow = box.closest("[data-list] > li")?.nextElementSibling;
      const next = nextRow ? one("input", nextRow) : one(":is(input, select):invalid", box.form);
      if (next) event.preventDefault();
      next?.focus();
    }
  });
}

// An ordered list keeps one empty row at its end, and its rows can be moved and removed.
function makeList(list) {
  const boxes = (row) => all("input[type=text], select", row);
  const isEmpty = (row) => row && boxes(row).every((box) => !box.value);
  const blank = list.lastElementChild.cloneNode(true);
  while (isEmpty(list.lastElementChild.previousElementSibling)) list.lastElementChild.remove();

  function tidy() {
    if (!isEmpty(list.lastElementChild)) {
      const row = list.appendChild(blank.cloneNode(true));
      all(".picker", row).forEach(makePicker);
      addMoves(row);
    }
    [...list.children].forEach((row, at) => {
      for (const each of all("[aria-label]", row)) {
        each.setAttribute("aria-label", each.getAttribute("aria-label").replace(/\d+$/, at + 1));
      }
    });
  }

  function addMoves(row) {
    const moves = row.appendChild(make("span", { className: "moves" }));
    const actions = [
      ["↑", "Move up", () => row.previousElementSibling?.before(row)],
      ["↓", "Move down", () => row.nextElementSibling.nextElementSibling?.before(row)],
      ["×", "Remove", () => (boxes(row.nextElementSibling)[0].focus(), row.remove())],
    ];
    for (const [sign, label, act] of actions) {
      const button = moves.appendChild(make("button", { type: "button", textContent: sign }));
      button.setAttribute("aria-label", `${label} row 0`);
      button.addEventListener("click", () => (act(), tidy(), button.focus()));
    }
  }

  [...list.children].forEach(addMoves);
  tidy();
  for (const change of ["input", "change"]) list.addEventListener(change, tidy);
}

all("[data-list]").forEach(makeList);
all(".picker").forEach(makePicker);
