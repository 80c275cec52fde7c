// The tracking form as plain data: what it asks of the server, and what it takes from the server's guesses.
"use strict";

{
  const OF_THE_ROWS = ["name", "population"];

  /** @returns {Lab.TrackForm} */
  const empty = () => ({
    place: {},
    file: null,
    mobility: null,
    table: {},
    series: null,
    followed: null,
    guessed: null,
    isNew: true,
    layout: "",
    earlier: {},
  });

  /**
   * Takes from `place` what describes the rows that the visitor ticked.
   * @param {Lab.TrackForm} form
   * @param {Lab.Values} place
   * @returns {Lab.Choices}
   */
  function putAside({ table, series, guessed, followed }, place) {
    const { [followed ?? ""]: _, ...where } = table.where ?? {};
    const hasTicks = [where, ...Object.values(series ?? {}).map((own) => own.where ?? {})].some(
      (it) => Object.keys(it).length,
    );
    const region = Object.fromEntries(
      OF_THE_ROWS.filter((key) => hasTicks && key in place).map((key) => [key, place[key]]),
    );
    for (const key of Object.keys(region)) delete place[key];
    // With no disease that they were guessed for, the columns are guessed again.
    return { table: { ...table, where }, series, guessed: guessed && { ...guessed, pathogen: "" }, region };
  }

  /** What was chosen for a file comes back with any file of the same columns. @type {Lab.TrackStates["withFile"]} */
  function withFile(form, file, { columns = [], sheets = [] } = {}) {
    const place = { ...form.place };
    // A guess belongs to its file.
    if (!place.isCountryChosen) delete place.country;
    if (!place.isPathogenChosen) delete place.pathogen;
    const earlier = form.file ? { ...form.earlier, [form.layout]: putAside(form, place) } : {};
    const layout = JSON.stringify(columns.map(({ name }) => name).sort());
    const { region, ...choices } = structuredClone(earlier[layout] ?? { region: {} });
    const next = {
      ...empty(),
      ...choices,
      place: { ...place, ...region },
      mobility: form.mobility,
      file,
      layout,
      earlier,
    };
    if (!sheets.includes(next.table.sheet)) delete next.table.sheet;
    return next;
  }

  /** @type {Lab.TrackStates["request"]} */
  function request(form) {
    if (!form.file) return {};
    const { isCountryChosen: _, isPathogenChosen: __, ...fields } = form.place;
    const table = { ...form.table, file: form.file.name };
    for (const [measure, own] of Object.entries(form.series ?? {})) {
      fields[measure] = { ...table, ...own, where: { ...form.table.where, ...own.where } };
    }
    const uploads = { [form.file.name]: form.file.key };
    if (form.mobility) {
      // Two downloads may well have one name.
      const name = form.mobility.name === form.file.name ? `mobility ${form.mobility.name}` : form.mobility.name;
      fields.mobility = { file: name };
      uploads[name] = form.mobility.key;
    }
    return { fields, table, uploads };
  }

  /**
   * A file of many countries follows the chosen one, until the visitor picks that column's rows.
   * @param {Lab.TrackForm} form
   * @param {Record<string, Record<string, string>>} countries
   */
  function followCountry(form, countries) {
    const column = Object.keys(countries).find((name) => Object.keys(countries[name]).length > 1);
    if (!column || (form.table.where?.[column] && form.followed !== column)) return;
    const { [column]: _, ...where } = form.table.where ?? {};
    const labels = Object.keys(countries[column]).filter((label) => countries[column][label] === form.place.country);
    form.table.where = labels.length ? { ...where, [column]: labels.slice(0, 1) } : where;
    form.followed = column;
  }

  /**
   * Another disease may have other columns. Those that the visitor chose stay.
   * @param {Lab.TrackForm} form
   * @param {Lab.Values} guesses
   * @param {string | null} pathogen
   */
  function followDisease(form, guesses, pathogen) {
    if (form.series && (!form.guessed || form.guessed.pathogen === pathogen)) return;
    const [series, before] = [form.series ?? {}, form.series ? (form.guessed?.values ?? {}) : {}];
    const values = Object.fromEntries(Object.entries(guesses).map(([measure, { value }]) => [measure, value]));
    for (const measure of Object.keys({ ...before, ...values })) {
      const [own, was, now] = [series[measure]?.value, before[measure], values[measure]].map((it) =>
        JSON.stringify(it),
      );
      if (own !== was || own === now) continue;
      if (measure in values) series[measure] = { value: values[measure] };
      else delete series[measure];
    }
    Object.assign(form, { series, guessed: { pathogen, values } });
  }

  /** @type {Lab.TrackStates["adopt"]} */
  function adopt(before, found) {
    const { sheet: wanted = found.description?.sheet } = before.table;
    if (!found.description || wanted !== found.description.sheet) return before;
    const form = structuredClone(before);
    const { guesses, sheets, sheet } = found.description;
    const countries = found.countries ?? {};
    if (form.isNew) {
      const named = new Set(Object.values(countries).flatMap(Object.values));
      form.place.country ||= (named.size === 1 ? [...named][0] : found.country) ?? undefined;
      form.place = { ...found.suggested, ...form.place };
      form.isNew = false;
    }
    followDisease(form, guesses, found.guessed_for ?? null);
    if (sheets.length > 1) form.table.sheet ??= sheet;
    followCountry(form, countries);
    return form;
  }

  lab.trackState = { empty, withFile, request, adopt };
}
