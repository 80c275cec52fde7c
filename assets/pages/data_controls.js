// Plain form controls, for a form whose fields depend on the visitor's files. Labels are only ever set as text.
"use strict";

lab.inputs = {
  field(label, control, hint = "", fullName = label) {
    const holder = lab.element("div", "", { class: "field" });
    const name = lab.element("label", label);
    control.dataset.key = control.ariaLabel = fullName;
    name.append(control);
    holder.append(name, lab.element("p", hint, { class: "help" }));
    return holder;
  },

  input(type, value, onChange, attributes = {}) {
    const input = lab.element("input", "", { type, ...attributes });
    input.defaultValue = value ?? "";
    // A date counts as changed with each digit of its year.
    const isPartial = () => type === "date" && input.value && input.value < "1900";
    input.addEventListener("change", () => isPartial() || onChange(input.value));
    return input;
  },

  select(options, value, onChange) {
    const select = document.createElement("select");
    select.append(...options.map(([key, text]) => new Option(text, key, key === String(value ?? ""), key === String(value ?? ""))));
    select.addEventListener("change", () => onChange(select.value));
    return select;
  },

  // A folded list of tick boxes. A long one can be searched, and shows only its first matches.
  ticks(label, names, chosen, whenNone, onChange, isWhole = true) {
    const [LONG, MOST_SHOWN] = [12, 100];
    const holder = lab.element("div", "", { class: "field" });
    const shown = (name) => name || "(empty)";
    const summary = chosen.map(shown).join(", ") || whenNone;
    const list = lab.element("details", "", { class: "ticks", "data-key": label });
    const boxes = lab.element("div", "", { role: "group", "aria-label": label });
    const ticked = new Set(chosen);
    const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const fill = (typed) => {
      const matches = names.filter((name) => plain(name).includes(plain(typed)));
      if (!isWhole && typed && !matches.includes(typed)) matches.push(typed); // It may be among those not sent.
      const first = matches.slice(0, MOST_SHOWN);
      const rows = [...[...ticked].filter((name) => !first.includes(name)), ...first].map((name) => {
        const box = lab.element("input", "", { type: "checkbox", "data-key": `${label}: ${name}` });
        Object.assign(box, { value: name, defaultChecked: ticked.has(name) });
        const row = lab.element("label", shown(name));
        row.prepend(box);
        return row;
      });
      const more = matches.length - first.length;
      const hint = more ? `${more.toLocaleString("en-GB")} more: search for them.` : matches.length ? "" : "None matches.";
      boxes.replaceChildren(...rows, lab.element("p", hint, { class: "help" }));
    };
    boxes.addEventListener("change", ({ target }) => {
      ticked[target.checked ? "add" : "delete"](target.value);
      onChange([...ticked]);
    });
    list.append(lab.element("summary", summary, { "aria-label": `${label}: ${summary}` }));
    if (names.length > LONG) {
      const placeholder = isWhole ? `Search ${names.length.toLocaleString("en-GB")}` : "Search, or type a whole label";
      const search = lab.element("input", "", { type: "search", placeholder, "aria-label": `Search: ${label}` });
      search.dataset.key = search.ariaLabel;
      search.addEventListener("input", () => fill(search.value.trim()));
      list.append(search);
    }
    fill("");
    list.append(boxes);
    holder.append(lab.element("span", label), list);
    return holder;
  },

  // Replace an element's content if it differs, keeping the focus, searches, the open lists and where they are scrolled to.
  redraw(id, parts) {
    const holder = document.getElementById(id);
    const drawn = parts.map((part) => part.outerHTML).join("");
    if (holder.drawn === drawn) return;
    holder.drawn = drawn;
    const keyOf = (element) => element.dataset.key ?? element.ariaLabel ?? element.textContent;
    const find = (key) => [...holder.querySelectorAll("[data-key], button, summary")].find((it) => keyOf(it) === key);
    const focused = holder.contains(document.activeElement) && keyOf(document.activeElement);
    const open = [...holder.querySelectorAll("details[open]")].map((it) => [keyOf(it), it.lastChild.scrollTop]);
    const searches = [...holder.querySelectorAll("[type=search]")].map((it) => [keyOf(it), it.value]);
    holder.replaceChildren(...parts);
    for (const [key, value] of searches.filter(([key, value]) => value && find(key))) {
      Object.assign(find(key), { value }).dispatchEvent(new Event("input"));
    }
    for (const [key, scrolled] of open.filter(([key]) => find(key))) {
      find(key).open = true;
      find(key).lastChild.scrollTop = scrolled;
    }
    if (focused) find(focused)?.focus({ preventScroll: true });
  },
};
