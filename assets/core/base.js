// What the other scripts share, and the frame around every page. Dash loads scripts in alphabetical order of path.
"use strict";

window.dash_clientside = window.dash_clientside || {};

const lab = {
  // Functions that Dash calls, by the names in callbacks/.
  callbacks: (window.dash_clientside.lab = {}),
  // What a click on an element does, by its data-action.
  actions: {},
  // Functions to run whenever Dash has changed the page.
  afterDraw: [],
  // Set by the open page: gives what is on screen as a request for export, or null while there is no finished result.
  shown: () => null,

  set: (id, props) => window.dash_clientside.set_props(id, props),
  props: (id) => window.dash_component_api.getLayout(id)?.props,
  same: (a, b) => JSON.stringify(a) === JSON.stringify(b),

  element(tag, text, attributes = {}) {
    const element = document.createElement(tag);
    element.textContent = text;
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  },

  // Browsers may refuse storage, or have none left.
  recall(key) {
    try {
      return localStorage.getItem(`lockdownlab.${key}`);
    } catch {
      return null;
    }
  },
  remember(key, text) {
    try {
      localStorage.setItem(`lockdownlab.${key}`, text);
      return true;
    } catch {
      return false;
    }
  },

  // `link` is from components/links.py. `view` adds what is not part of the scenario: the open tab, and tabs' options.
  writeAddress(link, view) {
    const text = (value) => encodeURIComponent(typeof value === "string" ? value : JSON.stringify(value));
    const parts = Object.entries(view).filter(([, value]) => value && link).map(([key, value]) => `${key}=${text(value)}`);
    const query = [...parts, link.slice(1)].join("&");
    const mark = query.length > 2000 ? "#" : link.slice(0, 1);
    // The site's root stands in for two pages, and a link names its own.
    const path = document.querySelector("[data-path]")?.dataset.path ?? location.pathname;
    history.replaceState(history.state, "", path + mark + query);
  },

  // For what Back and a reload must find again, and a copied link must not carry.
  noteInHistory: (fields) => history.replaceState({ ...history.state, ...fields }, ""),

  // The [id, value] of each input that set off the current Dash callback.
  triggers: () =>
    window.dash_clientside.callback_context.triggered
      .filter(({ prop_id }) => prop_id.startsWith("{"))
      .map(({ prop_id, value }) => [JSON.parse(prop_id.slice(0, prop_id.lastIndexOf("."))), value]),
};

document.addEventListener("click", (event) => {
  const element = event.target.closest("[data-action]");
  if (element) lab.actions[element.dataset.action](element);
});

new MutationObserver((changes) => {
  if (changes.some(({ type, target }) => type === "attributes" || !target.closest?.(".plot, .table-view"))) {
    lab.afterDraw.forEach((step) => step());
  }
}).observe(document.body, { childList: true, subtree: true, attributeFilter: ["data-table", "data-figure"] });

// A link that differs only after its "#" would otherwise change nothing.
window.addEventListener("hashchange", () => location.hash.includes("=") && location.reload());

lab.actions.skip = () => document.getElementById("content").focus();

document.documentElement.toggleAttribute("data-welcomed", Boolean(lab.recall("welcomed")));
lab.actions["dismiss-welcome"] = () => {
  lab.remember("welcomed", "yes");
  document.documentElement.toggleAttribute("data-welcomed", true);
  document.getElementById("content").focus({ preventScroll: true });
};

lab.afterDraw.push(() => {
  const current = document.querySelector('.site-header [aria-current="page"]:not([data-seen])');
  if (!current) return;
  current.dataset.seen = "";
  document.title = `${current.dataset.title} · Lockdown Lab`;
  // On a phone, the row of tabs scrolls sideways.
  for (const chosen of document.querySelectorAll('[role="tab"][data-active]')) {
    const { left, width } = chosen.getBoundingClientRect();
    chosen.parentElement.scrollLeft += left + width / 2 - innerWidth / 2;
  }
});
