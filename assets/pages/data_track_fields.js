// The tracking form: its declared controls, and those that depend on the columns of the visitor's file.
"use strict";

{
  const { control, sheetAndDate, labelled, rowsBy, grid, folds } = lab.fields;
  const MOST_SOURCES = 12;

  /** @type {(view: Lab.TrackView, spec: Lab.Spec) => HTMLElement} */
  function columnOf({ form, description, changed }, { key: measure, label }) {
    const { columns = [], layout, guesses = {} } = description ?? {};
    const own = form.series?.[measure];
    const numbers = columns.filter(({ role }) => role === "number").map(({ name }) => name);
    const values = [...numbers, guesses[measure]?.value, own?.value, layout === "across" ? null : undefined];
    const keys = new Set(values.filter((value) => value !== undefined).map((value) => JSON.stringify(value)));
    const options = [...keys].map((key) => [key, [JSON.parse(key) ?? "The table's numbers"].flat().join(" + ")]);
    const onColumn = (/** @type {string} */ key) => {
      const { [measure]: before, ...others } = form.series ?? {};
      form.series = key ? { ...others, [measure]: { value: JSON.parse(key), where: before?.where } } : others;
      changed();
    };
    const chosen = own && JSON.stringify(own.value ?? null);
    return lab.inputs.field(label, lab.inputs.select([["", "Not in this file"], ...options], chosen, onColumn));
  }

  /** Imported cases are in a column of numbers, or under a label. @type {(spec: Lab.Spec, found: Lab.Values) => Lab.Spec} */
  function withSources(spec, { columns = [] }) {
    if (spec.key !== "cases.imported") return spec;
    /** @type {string[]} */
    const names = [];
    for (const { role, name, labels, distinct } of columns) {
      if (role === "number" || (role === "category" && distinct <= MOST_SOURCES)) names.push(name, ...labels);
    }
    const offered = [...new Set(names)].filter(Boolean).map((name) => [name, name]);
    return { ...spec, choices: [["", spec.attributes.placeholder], ["false", "None"], ...offered] };
  }

  lab.trackFields = (view) => {
    const { form, controls, description, changed } = view;
    const onKey = (/** @type {string} */ key) => {
      if (key === "country") form.place.isCountryChosen = Boolean(form.place.country);
      if (key === "pathogen") form.place.isPathogenChosen = Boolean(form.place.pathogen);
      if (key === "sheet")
        Object.assign(form, { table: { sheet: form.table.sheet }, series: null, followed: null, isNew: true });
      changed();
    };
    const onRows = (/** @type {string} */ column) => {
      if (form.followed === column) form.followed = null;
      changed();
    };
    /** @type {Lab.Drawn[]} */
    const folded = [];
    /** Gives the controls that are in no fold. @type {(specs: Lab.Spec[], holder: () => Lab.Values) => Lab.Part[]} */
    const draw = (specs, holder) =>
      specs.flatMap((spec) => {
        const part = spec.type === "file" ? view.upload(spec.label) : control(spec, holder, onKey);
        // A link may ask for a key, which then comes out of its fold.
        if (!spec.section || location.hash === `#${spec.key}`) return [part];
        folded.push([spec, part]);
        return [];
      });
    const rows = controls.table.where.label;
    // A table may tell its series apart by a column of labels, so each series picks its own rows of those.
    const ticked = Object.assign({}, form.table.where, ...Object.values(form.series ?? {}).map(({ where }) => where));
    const ofSeries = labelled(description ?? {}, ticked).filter(({ role }) => role === "category");
    const ofTable = labelled(description ?? {}, ticked).filter(({ role }) => role !== "category");
    const top = [
      ...draw(controls.place, () => form.place),
      ...draw(sheetAndDate(controls.table, description ?? {}), () => form.table),
      ...ofTable.map((column) => rowsBy(rows, column, () => form.table, onRows)),
    ];
    const series = Object.values(description ? controls.series : {}).map(([spec, ...own]) => {
      if (!form.series?.[spec.key]) return [columnOf(view, spec)];
      const [label, current] = [`${spec.label}: ${rows.toLowerCase()}`, () => form.series?.[spec.key] ?? {}];
      const filters = ofSeries.map((column) => rowsBy(label, column, current, changed));
      const keys = own.map((key) => withSources(key, description ?? {}));
      return [columnOf(view, spec), ...draw(keys, () => form.series ?? {}), ...filters];
    });
    const rare = Object.values(controls.table).filter(({ section }) => section);
    draw(rare, () => form.table);
    return [...[top, ...series].map(grid), ...folds(folded, view.blamed)];
  };
}
