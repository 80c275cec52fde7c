// Keeps the widgets of components/elements/controls.py in step with their form's state, which form_state.js computes.
"use strict";

lab.forms = (() => {
  const WEEKS_BETWEEN_NEW_ROWS = 4;
  const LET_REQUEST_LEAVE_MS = 40; // the other widgets can catch up while the server works
  const { at, tidy } = lab.formState;
  const specs = new WeakMap();
  const states = new Map(); // by form name
  const listeners = [];

  const specOf = (element) => {
    if (specs.get(element)?.text !== element.dataset.control) {
      specs.set(element, { text: element.dataset.control, ...JSON.parse(element.dataset.control) });
    }
    return specs.get(element);
  };
  const controlsOf = (form) =>
    [...document.querySelectorAll("[data-control]")].filter((element) => specOf(element).form === form);

  // Until a form is edited or answered, it follows the values that Dash last drew it with.
  function stateOf(form) {
    const initial = lab.props({ values: form })?.data;
    const state = states.get(form) ?? lab.formState.start(initial);
    return { ...state, initial, values: state.values === state.initial && !state.edits ? initial : state.values };
  }
  const values = (form) => stateOf(form).values;
  const shown = (form) => lab.formState.shown(stateOf(form));

  function dispatch(form, event) {
    const before = stateOf(form);
    states.set(form, lab.formState.next(before, event));
    if (states.get(form).edits === before.edits) return;
    listeners.forEach((listener) => listener(form));
    setTimeout(() => draw(form), LET_REQUEST_LEAVE_MS);
  }

  function draw(form) {
    const current = shown(form);
    const known = { ...shown("scenario"), ...current }; // A tab's option may depend on the scenario.
    for (const element of controlsOf(form)) {
      const spec = specOf(element);
      const value = at(current, spec.path);
      const matches = (when) => Object.entries(when ?? {}).map(([key, listed]) => listed.includes(known[key]));
      const fits = lab.formState.fits(spec, value);
      const isReplaced = spec.shownIf && Boolean(at(current, spec.shownIf.path)) !== spec.shownIf.isSet;
      element.hidden = !fits || isReplaced || matches(spec.shownWhen).includes(false) || matches(spec.hiddenWhen).includes(true);
      if (!fits) continue;
      if (spec.kind === "enable") element.querySelector(".when-on").hidden = value === null;
      if (spec.kind === "list") drawRows(element, spec, value);
      else if (spec.kind !== "group" && value !== undefined && (value !== null || spec.kind === "enable" || spec.json)) {
        drawValue(element, spec, value);
      }
    }
  }

  function drawValue(element, spec, value) {
    for (const widget of spec.widgets ?? [spec.kind]) {
      const id = { form: spec.form, path: spec.path.join("/"), widget };
      const props = lab.props(id);
      const wanted = lab.formState.toDraw(stateOf(spec.form), spec, widget);
      if (!props || wanted === undefined) continue;
      dispatch(spec.form, { type: "drawn", spec, widget, value: wanted });
      const prop = typeof wanted === "boolean" ? "checked" : "value";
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
    const blamed = holders.findLast((element) => !element.hidden);
    for (const element of controlsOf(form)) {
      const line = element.querySelector(":scope > .problem");
      const text = element === blamed ? problem.message[0].toUpperCase() + problem.message.slice(1) : "";
      if (line.textContent !== text) line.textContent = text;
    }
    blamed?.closest("details")?.setAttribute("open", "");
  }

  lab.callbacks.widgetChanged = () => {
    for (const [id, value] of lab.triggers()) {
      const spec = controlsOf(id.form)
        .map(specOf)
        .find((it) => it.path.join("/") === id.path && (it.widgets ?? [it.kind]).includes(id.widget));
      if (!spec) continue;
      dispatch(id.form, { type: "heard", spec, widget: id.widget, value });
      if (lab.formState.isBlank(spec, value)) draw(id.form);
    }
  };

  // Hears at once what a box that has just been left holds. Dash would say so a moment later.
  function catchUp() {
    for (const spec of [...document.querySelectorAll("[data-control]")].map(specOf)) {
      const widget = { number: "box", date: "date", text: "text" }[spec.kind];
      const props = widget && lab.props({ form: spec.form, path: spec.path.join("/"), widget });
      if (props && lab.formState.isNews(stateOf(spec.form), spec, widget, props.value)) {
        dispatch(spec.form, { type: "heard", spec, widget, value: props.value });
      }
    }
  }

  function setDate(element, date) {
    const { form, path } = specOf(element.closest(".control.date"));
    if (date) lab.set({ form, path: path.join("/"), widget: "date" }, { value: lab.dates.write(date) });
  }

  // A typed date waits for Enter, since half of it may be another date. A pasted one is whole.
  document.addEventListener("input", ({ target, data }) => {
    if (data?.length > 1 && target.matches(".control.date input")) setDate(target, lab.dates.read(target.value));
  });

  lab.actions.calendar = (button) => {
    const element = button.closest(".control");
    element.querySelector('[type="date"]')?.remove();
    const calendar = lab.element("input", "", { type: "date", tabindex: -1, "aria-hidden": true });
    calendar.value = lab.dates.read(element.querySelector("input").value) ?? "";
    calendar.addEventListener("change", () => setDate(element, calendar.value));
    button.closest(".mantine-Input-wrapper").append(calendar);
    calendar.getBoundingClientRect(); // The calendar opens where its input was last laid out.
    calendar.showPicker();
  };

  function later(moment, key) {
    const days = 7 * WEEKS_BETWEEN_NEW_ROWS;
    if (typeof moment === "number") return moment + (key.endsWith("week") ? WEEKS_BETWEEN_NEW_ROWS : days);
    if (!lab.dates.read(moment)) return moment;
    return new Date(Date.parse(moment) + days * 86400e3).toISOString().slice(0, 10);
  }

  function editRows(button, change) {
    const element = button.closest(".control.list");
    const spec = specOf(element);
    const rows = at(shown(spec.form), spec.path);
    const value = change(rows, spec);
    if (value.length || !spec.shape) dispatch(spec.form, { type: "edited", spec, value });
    else dispatch(spec.form, { type: "changed", fields: { [spec.path[0]]: lab.formState.DEFAULT } });
    return element;
  }

  lab.actions.vary = (button) => {
    const element = button.closest(".control");
    const spec = specOf(element);
    const first = { ...spec.initial, [spec.varies]: at(shown(spec.form), spec.path) };
    const { orderedBy } = specOf(element.nextElementSibling);
    const value = [first, { ...first, [orderedBy]: later(first[orderedBy], orderedBy) }];
    dispatch(spec.form, { type: "edited", spec, value });
    draw(spec.form);
    element.nextElementSibling.querySelector('[data-action="add-row"]').focus();
  };

  lab.actions["add-row"] = (button) =>
    editRows(button, (rows, { initial, orderedBy }) => {
      const last = rows.at(-1);
      return [...rows, last ? { ...last, [orderedBy]: later(last[orderedBy], orderedBy) } : initial];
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
    replace: (form, next) => dispatch(form, { type: "replaced", values: next }),
    showProblem,
    catchUp,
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
    change: (form, fields) => dispatch(form, { type: "changed", fields }),
    // Whether applying `fields` would change nothing.
    holds: (form, fields) => lab.formState.holds(stateOf(form), fields),
    // Take over what the server filled in for the values `asked`, without counting it as a change.
    complete(form, completed, defaults, asked = values(form), implied = undefined) {
      dispatch(form, { type: "answered", asked, completed, defaults, implied });
      new Set([...document.querySelectorAll("[data-control]")].map((element) => specOf(element).form)).forEach(draw);
    },
  };
})();

// For the logarithmic sliders of components/elements/widgets.py.
window.dashMantineFunctions = {
  stop: (position, { stops }) => stops[position],
  grouped: (number) => number.toLocaleString("en-GB"),
};

// Typing in a list that can be searched starts a new search.
document.addEventListener("click", ({ target }) => target.matches(".mantine-Select-input:not([readonly])") && target.select());

// Carries out an Action of components/elements/blocks.py, from a button or a chart.
lab.change = (action, source) => {
  const { scenario, options } = JSON.parse(action);
  if (Object.keys(options).length) lab.forms.change(source.closest("[data-tab]").dataset.tab, options);
  if (Object.keys(scenario).length) lab.forms.change("scenario", scenario);
};
lab.actions.change = (button) => lab.change(button.dataset.change, button);
