// Every page works without this. It adds speed for scanners, shortcuts and printing.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const NOTICES_KEPT = 5;

// A scanner does not wait for a page to load, so scans are queued and the page is patched in place.
function takeScans(form) {
  const box = one("#scan-box");
  const queue = [];
  const dropQueue = () => queue.splice(0).filter(Boolean).join(", ");

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    queue.push(box.value);
    box.value = "";
    box.focus();
    if (queue.length > 1) return;
    while (queue.length) {
      try {
        await send(queue[0]);
        queue.shift();
        // What follows a card that was not recognised is books, and must not be read as cards.
        if (queue.length && one("[data-halts]")) {
          announce([refusal(`Not lent: ${dropQueue()}. Find the borrower, then scan again.`)]);
        }
      } catch (error) {
        const codes = dropQueue();
        announce([refusal(`${error.message} Load this page again, then check ${codes || "it"}.`)]);
      }
    }
  });

  async function send(code) {
    const body = new URLSearchParams(new FormData(form));
    body.set("scan", code);
    const post = () => fetch(form.action, { method: "POST", body });
    // The form's id makes a second try safe.
    const answer = await post().catch(post).catch(() => {
      throw new Error("The server did not answer.");
    });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    if (!one("#scan", page)) {
      throw new Error(one("main > p", page)?.textContent ?? "You have been signed out.");
    }
    for (const part of all("[data-fresh]")) part.replaceWith(page.getElementById(part.id));
    announce(all("#notices > *", page));
    history.replaceState(null, "", answer.url);
  }

  // A scan lands in the box wherever the focus has wandered.
  document.addEventListener("keydown", (event) => {
    const isPlain = /^\w$/.test(event.key) && !(event.ctrlKey || event.metaKey || event.altKey);
    if (isPlain && !event.target.matches("input, select, textarea")) box.focus();
  });
  addEventListener("beforeunload", (event) => queue.length && event.preventDefault());
}

// Newest first. A refusal outlasts the rest, in case nobody was looking.
function announce(notices) {
  const log = one("#notices");
  all(".notice", log).forEach((notice, place) => {
    notice.classList.add("earlier");
    const kept = notice.matches(".done") ? NOTICES_KEPT - 1 : NOTICES_KEPT * 2;
    if (place + notices.length > kept) notice.remove();
  });
  log.prepend(...notices);
  if (notices.some((notice) => !notice.matches(".done"))) beep();
}

function refusal(text) {
  const notice = Object.assign(document.createElement("div"), { className: "notice refused" });
  notice.append(Object.assign(document.createElement("p"), { textContent: text }));
  return notice;
}

// Whoever holds the scanner is looking at the book, not at the screen.
let sound;
function beep() {
  sound ??= new AudioContext();
  const tone = new OscillatorNode(sound, { frequency: 330 });
  tone.connect(new GainNode(sound, { gain: 0.2 })).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.25);
}

function narrowLists(box) {
  box.addEventListener("input", () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const section of all(".index")) {
      for (const item of all("li", section)) {
        const text = `${item.textContent} ${item.dataset.also ?? one("a", item)?.pathname}`.toLowerCase();
        item.hidden = !words.every((word) => text.includes(word));
      }
      section.hidden = !one("li:not([hidden])", section);
    }
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const links = all(".index li:not([hidden]) a");
    const typed = box.value.trim().toLowerCase();
    (links.find((link) => link.text.toLowerCase().startsWith(typed)) ?? links[0])?.click();
  });
}

function offerSlips(atOnce) {
  atOnce.checked = localStorage.getItem("print-slips") !== "no";
  atOnce.addEventListener("change", () => {
    localStorage.setItem("print-slips", atOnce.checked ? "yes" : "no");
  });
  one("[data-print]").addEventListener("click", () => print());
  if (atOnce.checked) addEventListener("load", () => print());
}

const closeMenus = (except) =>
  all(".menu[open]").forEach((menu) => (menu.open = menu.contains(except)));

document.addEventListener("click", (event) => closeMenus(event.target));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus(null);
  if (event.key === "/" && !event.target.matches("input, select, textarea") && one("#everything")) {
    event.preventDefault();
    one("#everything").select();
  }
});

// A second click would be harmless, but its answer would hide the first one's.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 5000);
});

// Back may load a page afresh. Its forms then take their old ids, so none is entered twice.
function keepFormIds() {
  const ids = all('form.form input[name="_id"]');
  const isBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  const earlier = history.state?.ids;
  if (isBack && earlier?.length === ids.length) ids.forEach((id, at) => (id.value = earlier[at]));
  // A form that was sent back gets an address, so that Back need not send it again to show it.
  const address = one("[data-draft-url]")?.dataset.draftUrl;
  if (ids.length) history.replaceState({ ids: ids.map((id) => id.value) }, "", address);
}

addEventListener("pageshow", () => all("form[aria-busy]").forEach((form) => (form.ariaBusy = null)));
keepFormIds();
if (one("#scan")) takeScans(one("#scan"));
if (one("[data-narrows]")) narrowLists(one("[data-narrows]"));
if (one("#print-at-once")) offerSlips(one("#print-at-once"));
for (const here of all(".places [aria-current], .tabs [aria-current]")) {
  here.parentElement.scrollLeft = here.offsetLeft - innerWidth / 3;
}
