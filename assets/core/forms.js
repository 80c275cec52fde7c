// Keeps the widgets of components/elements/controls.py and their form's values in step.
"use strict";

lab.forms = (() => {
  const WEEKS_BETWEEN_NEW_ROWS = 4;
  const LET_REQUEST_LEAVE_MS = 40; // the other widgets can catch up while the server works
  const DEFAULT = "<default>"; // as in components/elements/blocks.py
  const specs = new WeakMap();
  const edited = new Map(); // form name -> values, once they differ from those that the page came with
  const filled = new Map(); // form name -> the last values that the server completed with defaults
  const defaults = new Map(); // form name -> the defaults that depend on other fields
  const known = new Map(); // widget -> the value that was last given to it, or heard from it
  const listeners = [];
  const nameOf = ({ form, path, widget }) => `${form} ${path} ${widget}`;

  const specOf = (element) => {
    if (specs.get(element)?.text !== element.dataset.control) {
      specs.set(element, { text: element.dataset.control, ...JSON.parse(element.dataset.control) });
    }
    return specs.get(element);
  };
  const controlsOf = (form) =>
    [...document.querySelectorAll("[data-control]")].filter((element) => specOf(element).form === form);
  const at = (values, path) => path.reduce((value, key) => value?.[key], values);
  const contains = (actual, wanted) =>
    wanted && typeof wanted === "object"
      ? actual?.length === wanted.length && Object.entries(wanted).every(([key, it]) => contains(actual?.[key], it))
      : actual === wanted;
  const tidy = (number) => Number(number.toPrecision(12));

  const values = (form) => edited.get(form) ?? lab.props({ values: form }).data;
  // While the server has yet to fill in a field that was reset, its widget keeps the old value.
  const shown = (form) => ({ ...lab.props({ values: form }).data, ...filled.get(form), ...values(form) });

  function toWidget(spec, value) {
    if (spec.kind === "enable") return value !== null;
    if (spec.kind === "number") return typeof value === "number" ? tidy(value * spec.scale) : value;
    if (spec.kind === "select") return String(value);
    return spec.kind === "chips" ? value.map(String) : value;
  }

  function fromWidget(spec, value) {
    if (spec.kind === "enable") return value ? spec.initial : null;
    if (spec.kind === "number") return tidy(Number(value) / spec.scale);
    if (spec.kind === "select") return spec.numeric ? Number(value) : value;
    return spec.kind === "chips" ? value.map(Number).sort((a, b) => a - b) : value;
  }

  function replace(form, next) {
    edited.set(form, next);
    listeners.forEach((listener) => listener(form));
    setTimeout(() => draw(form), LET_REQUEST_LEAVE_MS);
  }

  function edit(spec, value) {
    const [top, ...rest] = spec.path;
    const next = { ...values(spec.form), [top]: rest.length ? structuredClone(shown(spec.form)[top]) : value };
    if (rest.length) at(next, spec.path.slice(0, -1))[spec.path.at(-1)] = value;
    spec.resets.forEach((key) => delete next[key]);
    for (const key of spec.refreshes) {
      const [field, part] = key.split(".");
      const usual = defaults.get(spec.form)?.[key];
      if (usual === undefined || !contains(at(next, key.split(".")), usual)) continue;
      if (part) delete (next[field] = { ...next[field] })[part];
      else delete next[field];
    }
    replace(spec.form, next);
  }

  function draw(form) {
    const current = shown(form);
    for (const element of controlsOf(form)) {
      const spec = specOf(element);
      const value = at(current, spec.path);
      element.hidden = Object.entries(spec.shownWhen ?? {}).some(([key, allowed]) => !allowed.includes(current[key]));
      if (spec.kind === "enable") element.querySelector(".when-on").hidden = value === null;
      if (spec.kind === "list") drawRows(element, spec, value);
      else if (spec.kind !== "group" && value !== undefined && (value !== null || spec.kind === "enable")) {
        drawValue(element, spec, value);
      }
    }
  }

  function drawValue(element, spec, value) {
    const wanted = toWidget(spec, value);
    const prop = typeof wanted === "boolean" ? "checked" : "value";
    for (const widget of spec.widgets ?? [spec.kind]) {
      const id = { form: spec.form, path: spec.path.join("/"), widget };
      const props = lab.props(id);
      // If it differs all the same, the user has just changed it, and Dash has yet to say so.
      if (!props || lab.same(known.get(nameOf(id)), wanted)) continue;
      known.set(nameOf(id), wanted);
      if (!lab.same(props[prop], wanted)) lab.set(id, { [prop]: wanted });
    }
    const live = element.querySelector(":scope > .help > .live-value");
    if (!live) return;
    const number = tidy(Number(value ?? spec.initial) * spec.scale);
    const text = number.toLocaleString("en-GB", { maximumSignificantDigits: 6 }) + (spec.scale === 100 ? "%" : "");
    if (live.textContent !== text) live.textContent = text;
  }

  function drawRows(element, spec, rows) {
    element.querySelector('[data-action="add-row"]').disabled = rows.length >= (spec.most ?? Infinity);
    const id = { form: spec.form, list: spec.path[0], part: "redraw" };
    const drawn = lab.props(id).data?.rows.length ?? element.querySelectorAll(".row").length;
    if (drawn !== rows.length) lab.set(id, { data: { rows } });
  }

  lab.callbacks.rowsRedrawn = () => {
    for (const [id, reply] of lab.triggers()) {
      const request = { ...id, part: "redraw" };
      if (!reply || !lab.same(reply.rows, lab.props(request).data.rows)) continue;
      const rows = shown(id.form)[id.list];
      if (lab.same(rows, reply.rows)) lab.set({ ...id, part: "rows" }, { children: reply.children });
      else lab.set(request, { data: { rows } });
    }
  };

  function showProblem(form, problem) {
    const path = problem?.field?.split(".") ?? [];
    const holders = controlsOf(form).filter((element) => specOf(element).path.every((key, i) => key === path[i]));
    const blamed = holders.at(-1);
    for (const element of controlsOf(form)) {
      const line = element.querySelector(":scope > .problem");
      const text = element === blamed ? problem.message[0].toUpperCase() + problem.message.slice(1) : "";
      if (line.textContent !== text) line.textContent = text;
    }
    blamed?.closest("details")?.setAttribute("open", "");
  }

  lab.callbacks.widgetChanged = () => {
    for (const [id, value] of lab.triggers()) {
      known.set(nameOf(id), value);
      const spec = controlsOf(id.form)
        .map(specOf)
        .find((it) => it.path.join("/") === id.path && (it.widgets ?? [it.kind]).includes(id.widget));
      const current = spec && at(shown(id.form), spec.path);
      if (current === undefined || (current === null && spec.kind !== "enable")) continue;
      if (value === null || value === undefined || (value === "" && spec.kind !== "text")) draw(id.form);
      else if (!lab.same(value, toWidget(spec, current))) edit(spec, fromWidget(spec, value));
    }
  };

  function later(moment) {
    const days = 7 * WEEKS_BETWEEN_NEW_ROWS;
    if (typeof moment === "number") return moment + days;
    return new Date(Date.parse(moment) + days * 86400e3).toISOString().slice(0, 10);
  }

  function editRows(button, change) {
    const element = button.closest(".control.list");
    const spec = specOf(element);
    edit(spec, change(at(shown(spec.form), spec.path), spec));
    return element;
  }

  lab.actions["add-row"] = (button) =>
    editRows(button, (rows, { initial, orderedBy }) => {
      const last = rows.at(-1);
      return [...rows, last ? { ...last, [orderedBy]: later(last[orderedBy]) } : initial];
    });

  lab.actions["remove-row"] = (button) =>
    editRows(button, (rows) => rows.filter((_, index) => index !== Number(button.dataset.row)))
      .querySelector('[data-action="add-row"]')
      .focus();

  lab.afterDraw.push(() => {
    const fresh = [...document.querySelectorAll("[data-control]:not([data-drawn])")];
    fresh.forEach((element) => (element.dataset.drawn = ""));
    new Set(fresh.map((element) => specOf(element).form)).forEach(draw);
  });

  return {
    values,
    replace,
    showProblem,
    // By tab, the options that are not at their defaults. Null if there are none.
    changedOptions() {
      const changed = [...document.querySelectorAll("[data-defaults]")]
        .map(({ dataset }) => {
          const usual = JSON.parse(dataset.defaults);
          const entries = Object.entries(values(dataset.tab)).filter(([key, value]) => !lab.same(value, usual[key]));
          return [dataset.tab, Object.fromEntries(entries)];
        })
        .filter(([, options]) => Object.keys(options).length);
      return changed.length ? Object.fromEntries(changed) : null;
    },
    onChange: (listener) => listeners.push(listener),
    change(form, fields) {
      const entries = Object.entries({ ...values(form), ...fields });
      replace(form, Object.fromEntries(entries.filter(([, value]) => value !== DEFAULT)));
    },
    // Whether applying `fields` would change nothing.
    holds: (form, fields) =>
      Object.entries(fields).every(([key, wanted]) =>
        contains(values(form)[key], wanted === DEFAULT ? defaults.get(form)?.[key] : wanted),
      ),
    // Take over what the server filled in, without counting it as a change.
    complete(form, completed, dependentDefaults) {
      defaults.set(form, dependentDefaults);
      filled.set(form, completed);
      edited.set(form, completed);
      draw(form);
    },
  };
})();

// Carries out an Action of components/elements/blocks.py, from a button or a chart.
lab.change = (action, source) => {
  const { scenario, options } = JSON.parse(action);
  if (Object.keys(options).length) lab.forms.change(source.closest("[data-tab]").dataset.tab, options);
  if (Object.keys(scenario).length) lab.forms.change("scenario", scenario);
};
lab.actions.change = (button) => lab.change(button.dataset.change, button);
