// Controls for the keys of a dataset file, as components/pages/data/form.py describes them.
// A control outlives the part of the form that it was drawn from, so it looks its part up when it changes.
"use strict";

{
  const { field, input, select, ticks } = lab.inputs;
  const MOST_FILTERS = 12;

  /** Leaves no empty group behind. @type {(holder: Lab.Values, path: string[], value: unknown) => unknown} */
  function put(holder, [key, ...rest], value) {
    holder[key] = rest.length ? put(holder[key] ?? {}, rest, value) : value;
    if (holder[key] === undefined) delete holder[key];
    return Object.keys(holder).length ? holder : undefined;
  }

  /** @type {Lab.Fields["control"]} */
  function control(spec, holder, changed) {
    const { type, scale, choices } = spec;
    if (type === "group") return spec.help ? lab.element("p", spec.help, { class: "caption" }) : "";
    /** @type {Record<string, (text: string) => unknown>} */
    const readers = {
      number: (text) => Number(text) / scale,
      boolean: JSON.parse,
      list: (text) => text.split("|").map((part) => part.trim()),
    };
    const onChange = (/** @type {string} */ text) => {
      put(holder(), spec.key.split("."), text === "" ? undefined : (readers[type] ?? String)(text));
      changed(spec.key);
    };
    const value = lab.formState.at(holder(), spec.key.split(".")) ?? spec.initial;
    const text = typeof value === "number" ? lab.formState.tidy(value * scale) : [value].flat().join(" | ");
    const box = () => input(type === "list" ? "text" : type, text, onChange, { step: "any", ...spec.attributes });
    return field(spec.label, choices ? select(choices, text, onChange) : box(), spec.help, spec.name);
  }

  /** @type {Lab.Fields["among"]} */
  const among = (spec, names) => ({
    ...spec,
    choices: [["", spec.attributes.placeholder], ...names.map((name) => [name, name])],
  });

  /** @type {Lab.Fields["sheetAndDate"]} */
  function sheetAndDate(specs, { columns = [], sheets = [], sheet = "" }) {
    const dates = columns.filter(({ role }) => role === "date").map(({ name }) => name);
    const ofSheets = { ...specs.sheet, initial: sheet, choices: sheets.map((name) => [name, name]) };
    return [...(sheets.length > 1 ? [ofSheets] : []), ...(dates.length > 1 ? [among(specs.date, dates)] : [])];
  }

  /** @type {Lab.Fields["labelled"]} */
  const labelled = ({ columns = [] }, ticked = {}) =>
    columns
      .filter(({ name, distinct, role }) => (distinct > 1 || name in ticked) && role !== "date")
      .slice(0, MOST_FILTERS);

  /** @type {Lab.Fields["rowsBy"]} */
  function rowsBy(label, { name, labels, distinct }, holder, changed) {
    const onTick = (/** @type {string[]} */ chosen) => {
      put(holder(), ["where", name], chosen.length ? chosen : undefined);
      changed(name);
    };
    const chosen = holder().where?.[name] ?? [];
    return ticks(label.split("…").join(name), labels, chosen, "All", onTick, distinct <= labels.length);
  }

  /** @type {Lab.Fields["grid"]} */
  function grid(parts) {
    const holder = lab.element("div", "", { class: "fields" });
    holder.append(...parts);
    return holder;
  }

  /** @type {Lab.Fields["folds"]} */
  function folds(drawn, blamed) {
    const within = (/** @type {unknown} */ path, /** @type {unknown} */ part) => `.${path}.`.includes(`.${part}.`);
    return [...new Set(drawn.flatMap(([{ section }]) => section || []))].map((title) => {
      const own = drawn.filter(([{ section }]) => section === title);
      const holder = lab.element("details", "", { class: "more", "data-key": title });
      holder.append(lab.element("summary", title), grid(own.map(([, part]) => part)));
      if (own.some(([{ key }]) => within(blamed, key) || within(key, blamed))) holder.toggleAttribute("open");
      return holder;
    });
  }

  lab.fields = { control, among, sheetAndDate, labelled, rowsBy, grid, folds };
}
