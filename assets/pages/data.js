// The Data page's views of a fit, and this browser's list of datasets.
"use strict";

// The server keeps no list of who owns what. The secret, which only this browser has, is what deletes a dataset.
lab.datasets = (() => {
  const KEY = "datasets";
  const EXAMPLE = "example"; // in place of an upload's key, as in lockdownlab/datasets
  const OWN = /^(fit|track)-[0-9a-f]{32}$/;
  const root = () => document.querySelector(".brand").pathname;

  function recall(key, fallback) {
    try {
      return JSON.parse(lab.recall(key)) ?? fallback;
    } catch {
      return fallback;
    }
  }
  const own = () => [recall(KEY, [])].flat().filter((entry) => OWN.test(entry?.dataset));
  const others = (ids) => own().filter((entry) => !ids.includes(entry.dataset));

  // What a form holds belongs to its tab: another tab would release its uploads.
  function draft(key) {
    try {
      return JSON.parse(sessionStorage.getItem(`lockdownlab.${key}`));
    } catch {
      return null;
    }
  }
  function keepDraft(key, value) {
    try {
      sessionStorage.setItem(`lockdownlab.${key}`, JSON.stringify(value));
    } catch {} // It then lasts until a reload.
  }

  // A dataset, and then each that it was made from by adding a download. Only the id is known of someone else's.
  function weeksOf(id, entries = own()) {
    const weeks = [];
    for (let next = id; next && !weeks.some((it) => it.dataset === next); next = weeks.at(-1).earlier) {
      weeks.push(entries.find((entry) => entry.dataset === next) ?? { dataset: next });
    }
    return weeks;
  }

  // Those that began as one dataset, each with its latest week first.
  function families() {
    const [entries, found] = [own(), new Map()];
    for (const entry of entries) {
      const first = weeksOf(entry.dataset, entries).at(-1).dataset;
      found.set(first, [entry, ...(found.get(first) ?? [])]);
    }
    return [...found.values()].map((weeks) => weeks.sort((a, b) => b.until.localeCompare(a.until)));
  }

  async function call(path, options) {
    const response = await fetch(`${root()}_data/${path}`, options).catch(() => null);
    const reply = await response?.json().catch(() => null);
    if (!response?.ok || !reply) throw new Error(reply?.error ?? "The server did not take this. Try again.");
    return reply;
  }

  async function upload(file) {
    if (file.size > 50 * 2 ** 20) throw new Error(`${file.name} is over 50 MB. Cut it down to the rows that you need.`);
    return (await call("uploads", { method: "POST", body: file })).upload;
  }
  const release = (key) => key && key !== EXAMPLE && call(`uploads/${key}`, { method: "DELETE" }).catch(() => {});
  const newSecret = () => [...crypto.getRandomValues(new Uint8Array(16))].map((it) => it.toString(16).padStart(2, "0")).join("");

  function add(entry) {
    if (!lab.remember(KEY, JSON.stringify([...others([entry.dataset]), entry]))) {
      lab.say("This browser cannot keep a list of datasets. Save the link to this one.");
    }
    draw();
  }

  const day = (date) => new Date(date).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  const label = ({ name, until }) => `${name}, ${day(until)}`;
  const counted = (weeks) => `${weeks.length} earlier ${weeks.length === 1 ? "week" : "weeks"}`;

  function confirmDelete(weeks) {
    const [{ name }, ...earlier] = weeks;
    const remove = async () => {
      dialog.close();
      try {
        // The oldest goes first, so that what a failure leaves is still one dataset.
        for (const { dataset, secret } of weeks.toReversed()) {
          await call(`datasets/${dataset}`, { method: "DELETE", headers: { "Dataset-Secret": secret } });
          lab.remember(KEY, JSON.stringify(others([dataset])));
          document.dispatchEvent(new CustomEvent("dataset-deleted", { detail: dataset }));
        }
        draw(`Deleted “${name}”.`);
        document.querySelector("#own-datasets button").focus();
      } catch (error) {
        draw(error.message);
      }
    };
    const what = earlier.length ? `“${name}”, with its ${counted(earlier)},` : `“${name}”`;
    const warning = lab.element("p", `${what} will be gone for good, and every link to it will stop working.`);
    const dialog = lab.dialog("Delete this dataset?", warning, lab.button("Delete for good", remove, "button primary"));
  }

  const importFile = () =>
    lab.chooseFile(".npz", async (file) => {
      if (file.size > 8 * 2 ** 20) return draw("That file is too large to be an exported dataset. Choose another.");
      await call("datasets", { method: "POST", body: file }).then(add, (error) => draw(error.message));
    });

  function row(weeks) {
    const [entry, ...earlier] = weeks;
    const page = ({ dataset }) => `${root()}data?dataset=${dataset}&v=1`;
    const link = (text, href) => lab.element("a", text, { href, class: "tool", "aria-label": `${text} ${entry.name}` });
    const remove = lab.button("Delete", () => confirmDelete(weeks), "tool");
    remove.ariaLabel = `Delete ${entry.name}`;
    const tools = lab.element("div", "", { class: "button-row" });
    const file = link("Export", `${root()}_data/datasets/${entry.dataset}/file`);
    tools.append(link("Open", page(entry)), file, remove);
    const item = document.createElement("li");
    const kind = entry.dataset.startsWith("track-") ? "tracked" : "fitted";
    item.append(lab.element("span", `${label(entry)} (${kind})`), tools);
    if (!earlier.length) return item;
    const list = lab.element("div", "", { class: "weeks" });
    list.append(...earlier.map((week) => lab.element("a", day(week.until), { href: page(week) })));
    const fold = lab.element("details", "", { class: "more" });
    fold.append(lab.element("summary", counted(earlier)), list);
    item.append(fold);
    return item;
  }

  function draw(message = "") {
    const top = lab.element("div", "", { class: "question" });
    top.append(lab.element("h2", "Your datasets"), lab.button("Import a dataset", importFile));
    const list = document.createElement("ul");
    list.append(...families().map(row));
    const hint = own().length ? "Only this browser lists these. Sharing a link shares that dataset." : "None yet.";
    const status = lab.element("p", message, { class: "notice", role: "status" });
    document.getElementById("own-datasets")?.replaceChildren(top, status, list, lab.element("p", hint, { class: "caption" }));
  }

  // Any page's dataset picker also offers this browser's datasets of its model's kind, and names one that came with a link.
  async function fillPicker(form) {
    const id = { form, path: "dataset", widget: "select" };
    const { data, value } = lab.props(id);
    const kind = lab.forms.values(form).model === "outbreak" ? "track-" : "fit-";
    const entries = families().map(([latest]) => latest).filter((entry) => entry.dataset.startsWith(kind));
    if (OWN.test(value) && !entries.some((entry) => entry.dataset === value)) {
      entries.push(await call(`datasets/${value}`).catch(() => ({})));
    }
    const named = entries.filter((entry) => entry.name).map((entry) => ({ value: entry.dataset, label: label(entry) }));
    const rest = data.filter((option) => !named.some((it) => it.value === option.value));
    if (named.length) lab.set(id, { data: [...named, ...rest] });
  }

  lab.afterDraw.push(() => {
    if (document.querySelector("#own-datasets:empty")) draw();
    const picker = document.querySelector(`.control.select[data-control*='"path": ["dataset"]']:not([data-named])`);
    if (!picker) return;
    picker.dataset.named = "";
    fillPicker(JSON.parse(picker.dataset.control).form);
  });
  window.addEventListener("storage", (event) => event.key?.endsWith(KEY) && draw());

  return { EXAMPLE, add, draft, keepDraft, newSecret, recall, release, upload, weeksOf };
})();

{
  const FORM = "data";
  const viewer = new lab.Waiter("data");

  function ask() {
    const choice = lab.forms.values(FORM);
    viewer.ask({ choice, options: lab.props({ values: choice.tab }) ? lab.forms.values(choice.tab) : {} });
  }

  function offerBacktest(dates) {
    const holder = document.getElementById("another-backtest");
    if (!holder || holder.dataset.dates === String(dates)) return;
    holder.dataset.dates = String(dates);
    holder.replaceChildren();
    if (!dates) return;
    const input = lab.element("input", "", { type: "date", min: dates[0], max: dates[1], required: "" });
    input.value = lab.forms.values(FORM).tested ?? dates[1];
    const label = lab.element("label", "Try another: fit to ");
    label.append(input);
    const form = lab.element("form", "", { class: "button-row" });
    form.append(label, lab.element("button", "Run this backtest", { class: "button" }));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      lab.forms.change(FORM, { tested: input.value });
    });
    holder.append(form);
  }

  lab.callbacks.dataReplied = (state) => {
    if (!viewer.receive(state)) return;
    viewer.showBusy(false); // While a job runs, what is on screen is still true.
    viewer.previewing = true;
    document.documentElement.toggleAttribute("data-no-result", !state.done);
    if (state.link) history.replaceState(null, "", location.pathname + state.link);
    lab.shown = () => (state.done && !viewer.unanswered ? viewer.question : null);
    offerBacktest(state.dates);
  };

  lab.callbacks.dataTabOpened = (tab) => lab.forms.change(FORM, { tab });

  lab.forms.onChange((form) => {
    if (!document.getElementById("data-answer")) return;
    // Asking to refit one dataset is not asking to refit the next.
    if (form === FORM && lab.forms.values("updating").refit) lab.forms.change("updating", { refit: false });
    else ask();
  });

  lab.afterDraw.push(() => viewer.serial === 0 && document.querySelector(".data [data-tab]") && ask());
}
