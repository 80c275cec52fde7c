"""Readers of published data, and the recipes that turn it into the models' inputs.

Users' files are read through `model.data.reader`. Its functions take a file's bytes, its name and a `Selection`
(`model.data.types`), and raise `InputError` with `field` set to the key of `Selection` that would settle the matter.

    describe(content, name, selection)                  what was found, as a JSON-able `Description`
    read_series(content, name, selection, kind=, by_age=)   a `Series`: (day, band) values, NaN where not observed
    read_mobility(content, name, selection, normal_before=, schools_closed=)   `Mobility`: daily school, work, other
    read_population(content, name, selection)           a `Population` by age band
    read_contacts(content, name, selection)             a `ContactMatrix`

The tables of a dataset file are read through `model.data.dataset_file.reading`, which joins their files:

    read_counts(role, table, open_file, by_age=, until=)    role: deaths, cases, admissions or hospital
    opened = OpenTable(role, table, open_file, pathogen=)   parses the files once, for any number of these:
    opened.places(column, until=)                           the labels of a column
    opened.counts(until=, where={column: place})            a `Series`, with ages summed unless `by_age`
    opened.raw_mobility(schools_closed, until=, where=)     `Mobility` in which no day rests on a later one

- Periods are kept. `Series.spans` says how many days each value covers, ending on its day: 7 for a weekly count, whose
  other days are NaN with a span of 0. `Series.spread()` gives daily values. Zeros between weekly reports stay zeros.
- `until` reads a file as it stood on that day. Later rows, weeks that end later and later releases are removed before
  anything is guessed. `NoValuesError`, an `InputError`, means that there is no number yet.
- `Series.incomplete_from` is the first day whose reports still seem to be coming in. Nothing is left out for it.
- `opened.counts(country=)` reads only the rows of that country and of the `pathogen`, where a file has others too.
- `Selection.unit` says what the values are. Only people are ever added up. A share or an index is read as samples.
- `warnings` are those of the `notes` that belong beside a result. `Mobility.country` is that of a Google report,
  and `other_country(mobility, country)` words the warning if it is not the dataset's.

A file passes through `cells` (a grid), `tables` (dated records with labels), `totals` (nothing counted twice) and
`counts` (which column, and one value for each day or week). `parse` reads single texts.
"""
