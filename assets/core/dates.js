// Dates as people type them. The day comes first, unless the year does or the month is a word.
"use strict";

lab.dates = (() => {
  const MONTHS = "January February March April May June July August September October November December".split(" ");
  const FORMS = [
    /^(?<year>\d{4}) (?<month>\d\d?|[a-z]{3,}) (?<day>\d\d?)$/,
    /^(?<day>\d\d?)(?:st|nd|rd|th)? (?<month>\d\d?|[a-z]{3,}) (?<year>\d{4})$/,
    /^(?<month>[a-z]{3,}) (?<day>\d\d?)(?:st|nd|rd|th)? (?<year>\d{4})$/,
  ];

  /** @type {Lab.Dates["read"]} */
  function read(text) {
    const spaced = text.toLowerCase().replace(/[\s,./-]+/g, " ");
    const parts = FORMS.map((form) => spaced.trim().match(form)?.groups).find(Boolean);
    if (!parts) return null;
    const month = Number(parts.month) || MONTHS.findIndex((name) => name.toLowerCase().startsWith(parts.month)) + 1;
    const iso = [parts.year, month, parts.day].map((part) => String(part).padStart(2, "0")).join("-");
    // JavaScript carries 31 February over into March.
    return new Date(iso).toJSON()?.startsWith(iso) ? iso : null;
  }

  /** @type {Lab.Dates["write"]} */
  function write(text) {
    const [year, month, day] = read(text)?.split("-") ?? [];
    return year ? `${Number(day)} ${MONTHS[Number(month) - 1].slice(0, 3)} ${year}` : text;
  }

  return { read, write };
})();
