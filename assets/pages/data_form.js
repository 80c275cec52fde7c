// The form that fits a visitor's own data. It holds the fields of a dataset file, and survives a reload.
"use strict";

{
  const ROLES = ["deaths", "hospital", "mobility", "population", "contacts"];
  const PLACES = ["home", "school", "work", "other"];
  const { EXAMPLE, recall } = lab.datasets;
  const { field, input, ticks } = lab.inputs;
  const { control, among, sheetAndDate, labelled, rowsBy, folds } = lab.fields;
  const controls = () => lab.props("form-controls").data;
  const reader = new lab.Waiter("form");
  const fitter = new lab.Waiter("fit");
  const empty = () => ({ place: { closures: [["", ""]] }, tables: {}, uploads: {}, guessed: {} });
  const messages = {}; // role -> how its upload is going
  let form = null;
  let reply = {};
  let pending = null; // the fit under way: its secret, and its job once the server has accepted it
  let kept = null; // the id of the fit that has just finished

  const without = (entries, isEmpty = (value) => value === "" || value == null) =>
    Object.fromEntries(Object.entries(entries).filter(([, value]) => !isEmpty(value)));

  function request() {
    const { closures, total, ...place } = form.place;
    const population = without({ ...form.tables.population, total });
    const { population: own, ...tables } = form.tables;
    // A closure with no last day lasts to the end of the data.
    const schools_closed = closures.filter(([first]) => first).map(([first, last]) => [first, last || "2099-12-31"]);
    return { fields: { ...without(place), ...tables, population, schools_closed }, uploads: form.uploads };
  }

  function changed() {
    lab.datasets.keepDraft("fit-form", form);
    reply.ready = false;
    drawButton();
    reader.ask(structuredClone(request()));
  }

  function restart(next) {
    const old = ROLES.flatMap((role) => Object.values(form.uploads[role] ?? {}));
    [form, reply] = [next, {}];
    release(old);
    drawAll();
    changed();
  }

  function release(keys) {
    const used = ROLES.flatMap((role) => Object.values(form.uploads[role] ?? {}));
    for (const key of new Set(keys)) if (!used.includes(key)) lab.datasets.release(key);
  }

  function setFiles(role, uploads) {
    const old = Object.values(form.uploads[role] ?? {});
    const names = Object.keys(uploads ?? {});
    const named = (place) => names.find((name) => name.toLowerCase().includes(place));
    const isFour = role === "contacts" && names.length > 1;
    const table = isFour ? without(Object.fromEntries(PLACES.map((place) => [place, named(place)]))) : { file: names };
    form.uploads = without({ ...form.uploads, [role]: uploads });
    form.tables = without({ ...form.tables, [role]: uploads && table });
    delete form.guessed[role];
    delete reply.descriptions?.[role];
    release(old);
    drawTable(role);
    changed();
  }

  async function upload(role, files) {
    const say = (text) => ((messages[role] = text), drawTable(role));
    if (files.length > 6) return say("Choose up to six files.");
    say("Uploading…");
    const uploads = {};
    try {
      for (const file of files) uploads[file.name] = await lab.datasets.upload(file);
    } catch (error) {
      release(Object.values(uploads));
      return say(error.message);
    }
    messages[role] = "";
    setFiles(role, uploads);
  }

  function drawPlace() {
    const { place } = form;
    const bind = (holder, key) => (value) => ((holder[key] = value), changed());
    const declared = controls().place.map((spec) => control({ ...spec, key: spec.key.split(".").at(-1) }, () => form.place, changed));
    const closures = place.closures.flatMap((closure, index) => [
      field(index ? `Closure ${index + 1}: first day` : "Schools closed from", input("date", closure[0], bind(closure, 0))),
      field(index ? `Closure ${index + 1}: last day` : "Schools closed until", input("date", closure[1], bind(closure, 1)), "Empty: to the end."),
    ]);
    const another = lab.button("Add a school closure", () => (place.closures.push(["", ""]), drawPlace()), "tool");
    lab.inputs.redraw("place-fields", [...declared.filter(Boolean), ...closures, another]);
  }

  function drawTable(role) {
    const names = Object.keys(form.uploads[role] ?? {});
    const picker = lab.element("input", "", { type: "file", hidden: "", accept: ".csv,.tsv,.txt,.xlsx,.xls,.xlsm,.parquet" });
    picker.multiple = role !== "population";
    picker.addEventListener("change", () => picker.files.length && upload(role, [...picker.files]));
    const tool = (text, onClick, look) => Object.assign(lab.button(text, onClick, look), { ariaLabel: `${text}: ${role}` });
    const files = lab.element("div", "", { class: "button-row files" });
    files.append(picker, tool("Choose a file", () => picker.click()), lab.element("span", names.join(", ")));
    if (names.length) files.append(tool("Remove", () => setFiles(role, null), "tool"));
    else if (role === "hospital" && form.uploads.deaths) {
      files.append(tool("Use the file of deaths", () => setFiles(role, form.uploads.deaths), "tool"));
    }
    const status = lab.element("p", messages[role] ?? "", { class: "notice", role: "status" });
    const hasChoices = names.length && role !== "contacts";
    lab.inputs.redraw(`${role}-fields`, [files, status, ...(hasChoices ? choices(role) : [])]);
  }

  // The keys of the reader's `Selection`, for the columns that it found.
  function choices(role) {
    const [specs, table, found] = [controls().table, () => form.tables[role], reply.descriptions?.[role] ?? {}];
    const onKey = (key) => {
      if (key === "sheet") {
        form.tables[role] = { file: table().file, sheet: table().sheet };
        delete form.guessed[role];
      }
      changed();
    };
    const draw = (spec) => control(spec, table, onKey);
    const shown = sheetAndDate(specs, found).map(draw);
    const numbers = (found.columns ?? []).filter((column) => column.role === "number").map(({ name }) => name);
    if (role !== "mobility" && numbers.length) {
      const onTick = (names) => ((table().value = names.length ? names : undefined), changed());
      shown.push(ticks(specs.value.label, numbers, [table().value ?? found.guesses?.[role]?.value ?? []].flat(), "Choose…", onTick));
    }
    if (role === "deaths" && found.columns?.length) shown.push(draw(specs.cumulative));
    const filters = labelled(found);
    if (["deaths", "population"].includes(role) && filters.length) shown.push(draw(among(specs.age, filters.map(({ name }) => name))));
    const onRows = (name) => {
      if (form.guessed[role] === name) delete form.guessed[role];
      changed();
    };
    shown.push(...filters.map((column) => rowsBy(specs.where.label, column, table, onRows)));
    return [...shown, ...folds(Object.values(specs).map((spec) => [spec, draw(spec)]), reply.blamed?.[role])];
  }

  // A file of many countries follows the chosen one until the visitor picks its rows: `form.guessed` names that column.
  // A workbook starts on the sheet that was described.
  function adoptGuesses(role, { columns, sheets, sheet }) {
    const table = form.tables[role];
    const before = JSON.stringify(table);
    const isCountry = (label) => label.replaceAll("_", " ").toLowerCase() === form.place.country?.toLowerCase();
    const column = columns.find(({ labels }) => labels.length > 1 && labels.some(isCountry));
    if (role in form.guessed || (column && !table.where)) {
      const { [form.guessed[role]]: outdated, ...chosen } = table.where ?? {};
      table.where = chosen;
      if (column && !(column.name in chosen)) {
        table.where[column.name] = [column.labels.find(isCountry)];
        form.guessed[role] = column.name;
      }
    }
    if (sheets.length > 1) table.sheet ??= sheet;
    return JSON.stringify(table) !== before;
  }

  function drawButton() {
    const button = lab.button("Fit this data", startFit, kept ? "button" : "button primary");
    button.disabled = !reply.ready;
    lab.inputs.redraw("fit-button", pending ? [] : [button]);
  }

  function drawAll() {
    drawPlace();
    ROLES.forEach(drawTable);
    drawButton();
    if (form.uploads.population || form.uploads.contacts) document.getElementById("own-people").open = true;
  }

  function setPending(next) {
    pending = next;
    lab.remember("fit-pending", JSON.stringify(next));
    drawButton();
  }

  function startFit() {
    kept = null;
    setPending({ secret: lab.datasets.newSecret(), ...request() });
    fitter.ask(pending);
  }

  lab.callbacks.formReplied = (state) => {
    if (!reader.receive(state)) return;
    reply = state;
    document.getElementById("fit-form").hidden = Boolean(state.closed);
    const adopted = Object.entries(state.descriptions ?? {}).filter(([role, found]) => found && adoptGuesses(role, found));
    if (adopted.length) return changed();
    ROLES.forEach(drawTable);
    drawButton();
  };

  lab.callbacks.fitReplied = (state) => {
    if (!fitter.receive(state)) return;
    if (state.kept) lab.datasets.add({ ...state.kept, secret: pending.secret });
    kept = state.kept?.dataset;
    const next = state.ticket ? { secret: pending.secret, job: state.ticket.job } : null;
    if (!lab.same(next, pending)) setPending((fitter.question = next));
  };

  lab.actions["clear-form"] = () => restart(empty());

  lab.actions["use-example"] = () => {
    const place = { name: "Synthetic example", country: "Portugal", start: "2020-03-01", lockdown: "2020-03-19" };
    const example = { ...empty(), place: { ...place, closures: [["2020-03-16", "2020-06-08"]] } };
    for (const role of ROLES.slice(0, 3)) {
      example.tables[role] = { file: [`synthetic-${role}.csv`] };
      example.uploads[role] = { [`synthetic-${role}.csv`]: EXAMPLE };
    }
    restart(example);
  };

  document.addEventListener("dataset-deleted", ({ detail }) => detail === kept && lab.set("fit-status", { children: null }));

  lab.afterDraw.push(() => {
    if (form || !document.getElementById("fit-button") || !lab.props("form-controls")) return;
    form = { ...empty(), ...lab.datasets.draft("fit-form") };
    pending = recall("fit-pending", null);
    drawAll();
    changed();
    if (!pending) return;
    fitter.ask(pending);
    document.getElementById("fit-button").scrollIntoView({ block: "center" });
  });
}
