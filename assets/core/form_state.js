// What a form holds, as pure functions of its last state and an event. forms.js connects them to the page.
"use strict";

lab.formState = (() => {
  const DEFAULT = "<default>"; // as in components/elements/blocks.py

  /** @type {(a: unknown, b: unknown) => boolean} */
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  /** @type {Lab.FormStates["at"]} */
  const at = (values, path) => path.reduce((value, key) => value?.[key], values);
  /** @type {Lab.FormStates["tidy"]} */
  const tidy = (number) => Number(number.toPrecision(12));
  /** @type {(actual: any, wanted: any) => boolean} */
  const contains = (actual, wanted) =>
    wanted && typeof wanted === "object"
      ? actual?.length === wanted.length && Object.entries(wanted).every(([key, it]) => contains(actual?.[key], it))
      : actual === wanted;

  /** @type {Lab.FormStates["start"]} */
  const start = (values) => ({ initial: values, values, filled: {}, defaults: {}, implied: {}, widgets: {}, edits: 0 });

  // While the server has yet to fill in a field that was reset, its widget keeps the old value.
  /** @type {Lab.FormStates["shown"]} */
  function shown(state) {
    const values = { ...state.initial, ...state.filled, ...state.values };
    for (const [key, value] of Object.entries(state.implied)) values[key] ??= value;
    return values;
  }

  /** @type {Lab.FormStates["holds"]} */
  const holds = (state, fields) =>
    Object.entries(fields).every(([key, wanted]) =>
      contains(state.values[key], wanted === DEFAULT ? state.defaults[key] : wanted),
    );

  /** @type {(stops: number[], value: number) => number} */
  function nearestStop(stops, value) {
    const gaps = stops.map((stop) => Math.abs(Math.log(stop / Math.max(value, stops[0]))));
    return gaps.indexOf(Math.min(...gaps));
  }

  /** @type {(spec: Lab.Control, widget: string, value: any) => unknown} */
  function toWidget(spec, widget, value) {
    if (widget === "mode") return value === null ? "off" : "on";
    if (widget === "slider" && spec.stops) return nearestStop(spec.stops, value * spec.scale);
    if (spec.kind === "enable") return value !== null;
    if (spec.kind === "number") return typeof value === "number" ? tidy(value * spec.scale) : value;
    if (spec.kind === "select") return String(value);
    if (spec.kind === "date") return lab.dates.write(value);
    return spec.kind === "chips" ? value.map(String) : value;
  }

  /** @type {(spec: Lab.Control, widget: string, value: any) => unknown} */
  function fromWidget(spec, widget, value) {
    if (widget === "mode") return value === "on" ? spec.initial : null;
    if (widget === "slider" && spec.stops) return tidy(spec.stops[value] / spec.scale);
    if (spec.kind === "enable") return value ? spec.initial : null;
    if (spec.kind === "number") return tidy(Number(value) / spec.scale);
    if (spec.kind === "select") return spec.json ? JSON.parse(value) : value;
    if (spec.kind === "date") return lab.dates.read(value) ?? value; // The server says what is wrong with it.
    return spec.kind === "chips" ? Array.from(value, Number).sort((a, b) => a - b) : value;
  }

  /** @type {Lab.FormStates["fits"]} */
  const fits = (spec, value) => !spec.shape || Array.isArray(value) === (spec.shape === "list");

  /** @type {(spec: Lab.Control, value: unknown) => boolean} */
  const hasWidgetValue = (spec, value) =>
    value !== undefined && (value !== null || spec.kind === "enable" || Boolean(spec.json)) && fits(spec, value);

  /** @type {Lab.FormStates["isBlank"]} */
  const isBlank = (spec, value) => value === null || value === undefined || (value === "" && spec.kind !== "text");

  /** @type {(spec: Lab.Control, widget: string) => string} */
  const nameOf = (spec, widget) => `${spec.path.join("/")} ${widget}`;

  /** @type {(state: Lab.FormState, spec: Lab.Control, widget: string, value: unknown) => Lab.FormState} */
  const withWidget = (state, spec, widget, value) => ({
    ...state,
    widgets: { ...state.widgets, [nameOf(spec, widget)]: value },
  });

  /** @type {(state: Lab.FormState, values: Lab.Values) => Lab.FormState} */
  const replace = (state, values) => ({ ...state, values, edits: state.edits + 1 });

  // What was just ticked in one row is ticked in those after it, and what was unticked goes from those before.
  /** @type {(rows: any[], path: string[], before: string[]) => void} */
  function accumulate(rows, [, index, key], before) {
    /** @type {string[]} */
    const now = rows[Number(index)][key];
    for (const [place, row] of rows.entries()) {
      if (!row[key]) continue;
      if (place > Number(index)) row[key] = [...new Set([...row[key], ...now])];
      else row[key] = row[key].filter((/** @type {string} */ name) => now.includes(name) || !before.includes(name));
    }
  }

  /** @type {(state: Lab.FormState, spec: Lab.Control, value: unknown) => Lab.FormState} */
  function edit(state, spec, value) {
    const [top, ...rest] = spec.path;
    const values = { ...state.values, [top]: rest.length ? structuredClone(shown(state)[top]) : value };
    if (rest.length) at(values, spec.path.slice(0, -1))[rest[rest.length - 1]] = value;
    if (spec.accumulates) accumulate(values[top], spec.path, at(shown(state), spec.path));
    for (const key of spec.resets) delete values[key];
    for (const key of spec.refreshes) {
      const [field, part] = key.split(".");
      const usual = state.defaults[key];
      if (usual === undefined || !contains(at(values, key.split(".")), usual)) continue;
      if (part) {
        values[field] = { ...values[field] };
        delete values[field][part];
      } else delete values[field];
    }
    return replace(state, values);
  }

  /** @type {(state: Lab.FormState, spec: Lab.Control, widget: string, value: unknown) => Lab.FormState} */
  function hear(state, spec, widget, value) {
    const heard = withWidget(state, spec, widget, value);
    const current = at(shown(state), spec.path);
    if (isBlank(spec, value) || !hasWidgetValue(spec, current)) return heard;
    return same(value, toWidget(spec, widget, current)) ? heard : edit(heard, spec, fromWidget(spec, widget, value));
  }

  /** @type {Lab.FormStates["next"]} */
  function next(state, event) {
    switch (event.type) {
      case "heard":
        return hear(state, event.spec, event.widget, event.value);
      case "drawn":
        return withWidget(state, event.spec, event.widget, event.value);
      case "edited":
        return edit(state, event.spec, event.value);
      case "replaced":
        return replace(state, event.values);
      case "changed": {
        const entries = Object.entries({ ...state.values, ...event.fields });
        return replace(state, Object.fromEntries(entries.filter(([, value]) => value !== DEFAULT)));
      }
      case "answered":
        // A reply to older values would undo the edits since.
        if (!same(event.asked, state.values)) return state;
        return {
          ...state,
          values: event.completed,
          filled: event.completed,
          defaults: event.defaults,
          implied: event.implied ?? state.implied,
        };
    }
  }

  // Compared with what the widget was last known to hold, not with the widget itself: if those two differ, the user
  // has just changed it, and Dash has yet to say so.
  /** @type {Lab.FormStates["toDraw"]} */
  function toDraw(state, spec, widget) {
    const value = at(shown(state), spec.path);
    if (!hasWidgetValue(spec, value)) return undefined;
    const wanted = toWidget(spec, widget, value);
    return same(state.widgets[nameOf(spec, widget)], wanted) ? undefined : wanted;
  }

  /** @type {Lab.FormStates["isNews"]} */
  const isNews = (state, spec, widget, value) =>
    nameOf(spec, widget) in state.widgets && !same(state.widgets[nameOf(spec, widget)], value);

  return { start, next, shown, holds, toDraw, isNews, fits, isBlank, at, tidy, DEFAULT };
})();
