import assert from "node:assert/strict";
import { test } from "node:test";

globalThis.lab = {};
await import("../../assets/pages/data_track_state.js");
const { empty, withFile, request, adopt } = lab.trackState;

const FILE = { name: "all.csv", key: "upload-1" };
const found = (countries = {}, guesses = { deaths: { value: "dead" } }) => ({
  description: { guesses, sheets: [] },
  countries,
});
const MANY = found({ land: { ES: "Spain", PT: "Portugal" } });
const inCountry = (form, country) => ({ ...form, place: { country, isCountryChosen: true } });

test("a file's one country and its guessed columns are taken, once", () => {
  const form = adopt(withFile(empty(), FILE), found({ land: { PT: "Portugal" } }));
  assert.deepEqual(request(form).fields, {
    country: "Portugal",
    deaths: { file: "all.csv", value: "dead", where: {} },
  });
  assert.deepEqual(adopt({ ...form, series: {} }, found()).series, {});
});

test("a guessed country goes with its file, and a chosen one stays", () => {
  const guessed = adopt(withFile(empty(), FILE), found({ land: { PT: "Portugal" } }));
  assert.equal(withFile(guessed, FILE).place.country, undefined);
  assert.equal(withFile(inCountry(guessed, "Spain"), FILE).place.country, "Spain");
});

test("a file of many countries follows the chosen one until rows are picked", () => {
  const unchosen = adopt(withFile(empty(), FILE), MANY);
  assert.equal(unchosen.place.country, undefined);
  const spain = adopt(inCountry(unchosen, "Spain"), MANY);
  assert.deepEqual(request(spain).fields.deaths.where, { land: ["ES"] });
  assert.deepEqual(adopt(inCountry(spain, "Portugal"), MANY).table.where, { land: ["PT"] });
  assert.deepEqual(adopt(inCountry({ ...spain, followed: null }, "Portugal"), MANY).table.where, { land: ["ES"] });
});

test("what the server suggests is taken, unless the visitor has chosen", () => {
  const suggesting = { ...found(), suggested: { pathogen: "influenza" } };
  const chosen = { pathogen: "rsv", isPathogenChosen: true };
  const pathogen = (place) => adopt(withFile({ ...empty(), place }, FILE), suggesting).place.pathogen;
  assert.deepEqual([{}, { pathogen: "rsv" }, chosen].map(pathogen), ["influenza", "influenza", "rsv"]);
});

test("ticked rows, and their name and people, go with a file's columns and come back with them", () => {
  const columns = (...names) => ({ columns: names.map((name) => ({ name })) });
  const form = adopt(withFile(empty(), FILE, columns("state", "dead")), found());
  Object.assign(form, { table: { where: { state: ["CA"] } }, place: { name: "California", population: { total: 5 } } });
  const other = adopt(withFile(form, FILE, columns("dead")), found());
  assert.deepEqual([other.place.name, other.place.population, other.table.where], [undefined, undefined, undefined]);
  const { fields } = request(adopt(withFile(other, FILE, columns("dead", "state")), found()));
  assert.deepEqual(
    [fields.name, fields.population, fields.deaths.where],
    ["California", { total: 5 }, { state: ["CA"] }],
  );
});

test("the guesses for one sheet are not taken for another", () => {
  const form = { ...withFile(empty(), FILE), table: { sheet: "Cases" } };
  const ofSheet = (sheet) => ({ description: { ...found().description, sheets: ["Deaths", "Cases"], sheet } });
  assert.equal(adopt(form, ofSheet("Deaths")).series, null);
  assert.deepEqual(adopt(form, ofSheet("Cases")).series, { deaths: { value: "dead" } });
});
