import assert from "node:assert/strict";
import { test } from "node:test";

globalThis.lab = {};
await import("../../assets/core/dates.js");
const { read, write } = lab.dates;

test("the day comes first, unless the year does or the month is a word", () => {
  const forms = ["05/11/2020", "5.11.2020", "2020-11-05", " 5 nov 2020", "5th November 2020", "Nov 5, 2020"];
  for (const text of forms) assert.equal(read(text), "2020-11-05", text);
  assert.equal(write("2020-11-05"), "5 Nov 2020");
});

test("a date that does not exist, or is not whole, is not guessed", () => {
  const wrong = ["31 Feb 2020", "29/02/2021", "11/25/2020", "0/1/2020", "5/11/20", "5 Nov", "5 Nvm 2020", "2020", ""];
  for (const text of wrong) assert.deepEqual([read(text), write(text)], [null, text]);
});
