// The tracking form's controls, which depend on the columns of the visitor's file.
// components/pages/data/previews.py has the same labels, for messages that point at a control.
// A control outlives the parts of the form that it was drawn from, so it looks its part up when it changes.
"use strict";

{
  const { field, input, select, ticks } = lab.inputs;
  const LABELS = { deaths: "Deaths", cases: "Cases", admissions: "Admissions", hospital: "People in hospital" };
  const MOST_FILTERS = 8;

  /** @type {(names: string[]) => [string, string][]} */
  const same = (names) => names.map((name) => [name, name]);

  /** @type {(...parts: Node[]) => HTMLElement} */
  const grid = (...parts) => {
    const holder = lab.element("div", "", { class: "fields" });
    holder.append(...parts);
    return holder;
  };

  /** @type {(title: string, isOpen: boolean, parts: Node[]) => HTMLElement} */
  const folded = (title, isOpen, parts) => {
    const holder = lab.element("details", "", { class: "more", "data-key": title });
    holder.append(lab.element("summary", title), grid(...parts));
    holder.toggleAttribute("open", isOpen);
    return holder;
  };

  /**
   * @param {() => Lab.Values} holder has `where`
   * @param {Lab.Column} column
   * @param {string} label
   * @param {() => void} changed
   */
  function rowsBy(holder, { name, labels }, label, changed) {
    return ticks(label, labels, holder().where?.[name] ?? [], "All", (chosen) => {
      const { [name]: _, ...others } = holder().where ?? {};
      holder().where = chosen.length ? { ...others, [name]: chosen } : others;
      changed();
    });
  }

  /** @param {Lab.TrackView} view */
  function placeFields({ form, countries, changed }) {
    const { place } = form;
    const onCountry = (/** @type {string} */ country) => {
      Object.assign(form.place, { country, isCountryChosen: Boolean(country) });
      changed();
    };
    const pathogens = /** @type {[string, string][]} */ ([
      ["covid-19", "COVID-19"],
      ["influenza", "Influenza"],
    ]);
    const bind = binder(() => form.place, changed);
    return [
      field("Country", select([["", "Choose…"], ...same(countries)], place.country, onCountry)),
      field("Disease", select(pathogens, place.pathogen ?? "covid-19", bind("pathogen"))),
      field("Name", input("text", place.name, bind("name"), { maxlength: 80, placeholder: "The country's" })),
      field(
        "People",
        input("number", place.population, bind("population"), { min: 1000, placeholder: "Whole country" }),
      ),
    ];
  }

  /** @type {(holder: () => Lab.Values, changed: () => void) => (key: string, read?: (text: string) => unknown) => (text: string) => void} */
  const binder =
    (holder, changed) =>
    (key, read = String) =>
    (text) => {
      holder()[key] = text === "" ? undefined : read(text);
      changed();
    };

  /** @param {Lab.TrackView} view */
  function tableFields({ form, description, changed }) {
    const { columns = [], sheets = [], sheet } = description ?? {};
    const onSheet = (/** @type {string} */ chosen) => {
      Object.assign(form, { table: { sheet: chosen }, series: null, followed: null });
      changed();
    };
    const dates = columns.filter(({ role }) => role === "date").map(({ name }) => name);
    const onDate = binder(() => form.table, changed)("date");
    const filters = labelled(columns).filter(({ role }) => role !== "category");
    return [
      ...(sheets.length > 1 ? [field("Sheet", select(same(sheets), form.table.sheet ?? sheet, onSheet))] : []),
      ...(dates.length > 1
        ? [field("Date column", select([["", "Automatic"], ...same(dates)], form.table.date, onDate))]
        : []),
      ...filters.map((column) =>
        rowsBy(
          () => form.table,
          column,
          `Rows by ${column.name}`,
          () => {
            if (form.followed === column.name) form.followed = null;
            changed();
          },
        ),
      ),
    ];
  }

  /** @param {Lab.Column[]} columns */
  const labelled = (columns) =>
    columns.filter(({ distinct, role }) => distinct > 1 && role !== "date").slice(0, MOST_FILTERS);

  /**
   * A table may tell its series apart by a column of labels, so each series picks its own rows of those.
   * @param {Lab.TrackView} view
   * @param {Lab.Measure} measure
   */
  function seriesFields({ form, description, changed }, measure) {
    const { columns = [], layout, guesses = {} } = description ?? {};
    const own = form.series?.[measure];
    const current = () => form.series?.[measure] ?? {};
    const numbers = columns.filter(({ role }) => role === "number").map(({ name }) => name);
    const values = [...numbers, guesses[measure]?.value, own?.value, layout === "across" ? null : undefined];
    const keys = new Set(values.filter((value) => value !== undefined).map((value) => JSON.stringify(value)));
    const nameOf = (/** @type {string} */ key) => [JSON.parse(key) ?? "The table's numbers"].flat().join(" + ");
    const options = [...keys].map((key) => /** @type {[string, string]} */ ([key, nameOf(key)]));
    const onColumn = (/** @type {string} */ key) => {
      const { [measure]: _, ...others } = form.series ?? {};
      form.series = key ? { ...others, [measure]: { value: JSON.parse(key), where: current().where } } : others;
      changed();
    };
    const label = LABELS[measure];
    const chosen = own && JSON.stringify(own.value ?? null);
    const parts = [field(label, select([["", "Not in this file"], ...options], chosen, onColumn))];
    if (!own) return parts;
    if (measure !== "hospital") {
      const kinds = /** @type {[string, string][]} */ ([
        ["", "Automatic"],
        ["false", "New each day or week"],
        ["true", "Running totals"],
      ]);
      const onKind = binder(current, changed)("cumulative", JSON.parse);
      parts.push(named(field("The counts are", select(kinds, own.cumulative, onKind)), `${label}: the counts are`));
    }
    for (const column of labelled(columns).filter(({ role }) => role === "category")) {
      parts.push(rowsBy(current, column, `${label}: rows by ${column.name}`, changed));
    }
    return parts;
  }

  /** @type {(holder: HTMLElement, name: string) => HTMLElement} */
  function named(holder, name) {
    const control = /** @type {HTMLElement} */ (holder.querySelector("select"));
    control.ariaLabel = name;
    control.dataset.key = name;
    return holder;
  }

  /** @param {Lab.TrackView} view */
  function furtherFields({ form, mobility, changed }) {
    const { place } = form;
    const bind = binder(() => form.place, changed);
    /** @type {(label: string, key: string, hint?: string) => HTMLElement} */
    const percent = (label, key, hint) =>
      field(label, input("number", place[key], bind(key), { min: 0, max: 100, placeholder: hint ?? "100" }));
    const late = /** @type {[string, string][]} */ ([
      ["", "Leave those days out"],
      ["keep", "Keep them"],
    ]);
    return [
      lab.element("p", "Plans start from how open places are today. Say so here, or add a mobility report.", {
        class: "caption",
      }),
      percent("Schools open (%)", "school"),
      percent("Workplaces open (%)", "work"),
      percent("Other places open (%)", "other"),
      mobility,
      percent("Immune at the start (%)", "immune", "Automatic"),
      field("Late reports", select(late, place.late_reports, bind("late_reports"))),
      field("First day", input("date", place.start, bind("start"))),
      field("Last day", input("date", place.until, bind("until"))),
    ];
  }

  /** @param {Lab.TrackView} view */
  function rareFields({ form, changed }) {
    const { table } = form;
    const bind = binder(() => form.table, changed);
    /** @type {(label: string, key: string, options: Record<string, string>, read?: (text: string) => unknown) => HTMLElement} */
    const judged = (label, key, options, read) =>
      field(label, select([["", "Automatic"], ...Object.entries(options)], table[key], bind(key, read)));
    const weeks = {
      iso: "Monday to Sunday",
      mmwr: "Sunday to Saturday",
      ending: "End on their date",
      starting: "Start on their date",
    };
    const split = (/** @type {string} */ text) => text.split("|").map((part) => part.trim());
    return {
      date_order: judged("Order of dates", "date_order", { dmy: "Day first", mdy: "Month first", ymd: "Year first" }),
      weeks: judged("Weeks", "weeks", weeks),
      decimal: judged("Decimal mark", "decimal", { ".": "Point", ",": "Comma" }),
      repeats: judged("Repeated rows", "repeats", { last: "Keep the last", sum: "Add them up" }),
      find_totals: judged("Rows of totals", "find_totals", { false: "There are none" }, JSON.parse),
      header_row: field("Header row", input("number", table.header_row, bind("header_row", Number), { min: 1 })),
      missing: field(
        "Texts for no value",
        input("text", table.missing?.join(" | "), bind("missing", split)),
        "Separate them with |",
      ),
      encoding: field("Encoding", input("text", table.encoding, bind("encoding")), "Such as cp1250"),
    };
  }

  lab.trackFields = (view) => {
    const rare = rareFields(view);
    const blamed = view.blamed?.split(".").at(-1) ?? "";
    return [
      grid(...placeFields(view), ...tableFields(view)),
      ...(view.description ? lab.trackState.MEASURES.map((measure) => grid(...seriesFields(view, measure))) : []),
      folded("Restrictions, immunity and dates", false, furtherFields(view)),
      folded("If it was misread", blamed in rare, Object.values(rare)),
    ];
  };
}
