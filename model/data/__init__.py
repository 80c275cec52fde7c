"""Readers of published data, and the recipes that turn it into the models' inputs.

Users' files are read through `model.data.reader`. Its functions take a file's bytes, its name and a `Selection`
(`model.data.types`), and raise `InputError` with `field` set to the key of `Selection` that would settle the matter.

    describe(content, name, selection)                  what was found, as a JSON-able `Description`
    read_series(content, name, selection, kind=, by_age=)   a `Series`: (day, band) values, NaN where not observed
    read_mobility(content, name, selection, normal_before=, schools_closed=)   `Mobility`: daily school, work, other
    read_population(content, name, selection)           a `Population` by age band
    read_contacts(content, name, selection)             a `ContactMatrix`

A file passes through `grid` (cells), `table` (dated records), `records` (the chosen numbers and their labels), `totals`
and `doubts` (nothing counted twice) and `series` (one value a day).
"""
