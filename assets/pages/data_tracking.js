// Tracking on the Data page: a file is dropped, confirmed and shown, all without leaving the page.
"use strict";

{
  const { EXAMPLE, draft, keepDraft, release } = lab.datasets;
  const SAVED = "track-draft";
  const { empty, withFile, request, adopt } = lab.trackState;
  const RESULT_PARTS = ["context", "actions", "carried", "answer", "body", "workings", "limits"];
  const looker = new lab.Waiter("look");
  const previewer = new lab.Waiter("preview");
  const tracker = new lab.Waiter("track");
  const viewer = new lab.Waiter("tracked");
  const root = document.documentElement;

  const form = empty();
  /** @type {Lab.Values} */
  let found = {};
  let onLooked = (/** @type {Lab.Values} */ _look) => {};
  let isStarted = false;
  let isTracking = false;
  let tracksWhenReady = false; // for the example, and for a click that came while a change was being checked

  const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const shownId = () => new URLSearchParams(location.search || location.hash.slice(1)).get("dataset");

  /** @type {(id: string, text: string, isError?: boolean) => void} */
  function tell(id, text, isError = false) {
    byId(id).textContent = text;
    byId(id).classList.toggle("error", isError);
  }

  /** @type {(file: File, statusId: string) => Promise<Lab.Upload | null>} */
  async function upload(file, statusId) {
    try {
      tell(statusId, "Uploading…");
      const key = await lab.datasets.upload(file);
      tell(statusId, "");
      return { name: file.name, key };
    } catch (error) {
      tell(statusId, /** @type {Error} */ (error).message, true);
      return null;
    }
  }

  /** @type {(label: string, look: string, onChosen: (files: File[]) => unknown) => HTMLElement[]} */
  function picker(label, look, onChosen) {
    const input = /** @type {HTMLInputElement} */ (lab.element("input", "", { type: "file", hidden: "" }));
    input.addEventListener("change", () => {
      if (input.files?.length) onChosen([...input.files]);
      input.value = ""; // or the same file, once corrected, could not be chosen again
    });
    return [input, lab.button(label, () => input.click(), look)];
  }

  function changed() {
    if (found.description) Object.assign(form, adopt(form, found));
    keepDraft(SAVED, form);
    tracksWhenReady &&= form.file?.key === EXAMPLE;
    lab.set("track-status", { children: null });
    previewer.ask(structuredClone(request(form)));
  }

  /** `known` is what has already been found in its file. @param {Lab.TrackForm} next */
  function restart(next, known = {}) {
    const kept = [next.file?.key, next.mobility?.key];
    [form.file?.key, form.mobility?.key].filter((key) => !kept.includes(key)).forEach(release);
    Object.assign(form, next);
    [found, tracksWhenReady] = [known, false];
    lab.set("track-preview", { children: null });
    tell("track-file-status", "");
    draw();
    changed();
  }

  /** The form changes only once a file is known to be of use. @type {(sent: Lab.Upload) => Promise<string>} */
  async function offer(sent) {
    const current = () => (form.file?.key === EXAMPLE ? empty() : form);
    /** @type {Lab.Values} */
    const look = await new Promise((resolve) => {
      onLooked = resolve;
      looker.ask(request({ ...empty(), file: sent }));
    });
    if (look.problem && (form.file || !look.may_mend)) {
      release(sent.key);
      return look.problem + (form.file ? ` The form still has ${form.file.name}.` : "");
    }
    if (!look.is_mobility) restart(withFile(current(), sent, look.description ?? undefined), look);
    else setMobility(sent);
    if (form.file) byId("track-check").focus({ preventScroll: true });
    return "";
  }

  /** One of counts, and one of mobility. @param {File[]} files */
  async function useFiles(files) {
    const [problems, taken] = [/** @type {string[]} */ ([]), /** @type {Lab.Upload[]} */ ([])];
    for (const file of files) {
      const sent = await upload(file, "track-file-status");
      if (!sent) return;
      const problem = await offer(sent);
      if (problem) problems.push(problem);
      else taken.push(sent);
    }
    const unused = taken.filter(({ key }) => key !== form.file?.key && key !== form.mobility?.key);
    problems.push(
      ...unused.map(({ name }) => `${name} is not used: the form takes one file of counts, and one of mobility.`),
    );
    const mobility = taken.filter(({ key }) => key === form.mobility?.key);
    const said = mobility.map(({ name }) => `${name} is used for mobility.${form.file ? "" : " Now add the counts."}`);
    tell("track-file-status", [...problems, ...said].join(" "), problems.length > 0);
  }

  /** @param {Lab.Upload | null} mobility */
  function setMobility(mobility) {
    release(form.mobility?.key);
    form.mobility = mobility;
    draw();
    changed();
  }

  /** @param {string} label */
  function mobilityField(label) {
    const row = lab.element("div", "", { class: "button-row" });
    const onChosen = async (/** @type {File[]} */ [file]) => {
      const sent = await upload(file, "track-file-status");
      if (sent) setMobility(sent);
    };
    if (!form.mobility) row.append(...picker("Add a report", "button", onChosen));
    else
      row.append(
        form.mobility.name,
        lab.button("Remove", () => setMobility(null), "tool"),
      );
    const holder = lab.element("div", "", { class: "field" });
    holder.append(lab.element("span", label), row);
    return holder;
  }

  function draw() {
    root.toggleAttribute("data-has-file", Boolean(form.file));
    const chooser = picker(
      form.file ? "Choose another" : "Choose a file",
      form.file ? "button" : "button primary",
      useFiles,
    );
    chooser[0].toggleAttribute("multiple");
    const name = form.file ? [lab.element("strong", form.file.name)] : [];
    const clear = form.file ? [lab.button("Start again", () => restart(empty()), "tool")] : [];
    lab.inputs.redraw("track-file", [...name, ...chooser, ...clear]);
    const { controls } = lab.props("track-choices")?.data ?? {};
    const { description, field: blamed } = found;
    const view = { form, controls, description, blamed, upload: mobilityField, changed };
    lab.inputs.redraw("track-fields", form.file ? lab.trackFields(view) : []);
    // Not by drawing them again, which would lose what is being typed.
    const blanks = { Name: found.name, People: found.people && Math.round(found.people).toLocaleString("en-GB") };
    for (const [label, text] of Object.entries(blanks)) {
      byId("track-fields")
        .querySelector(`input[data-key="${label}"]`)
        ?.setAttribute("placeholder", text ?? "");
    }
    drawButton();
  }

  function drawButton() {
    const confirm = () => {
      if (previewer.unanswered || found.ticket) tracksWhenReady = true;
      else if (found.ready && !isTracking) track(request(form));
    };
    const button = lab.button(isTracking ? "Tracking…" : "Track this data", confirm, "button primary");
    button.dataset.key = "track";
    button.ariaDisabled = String(!found.ready || isTracking); // A disabled button would drop the keyboard's focus.
    lab.inputs.redraw("track-button", [button]);
  }

  /** @param {Lab.Values} what */
  function track(what) {
    isTracking = true;
    drawButton();
    tracker.ask({ ...what, secret: lab.datasets.newSecret() });
  }

  /** @param {File[]} files */
  async function addDownloads(files) {
    const earlier = shownId();
    /** @type {Record<string, string>} */
    const uploads = {};
    lab.set("update-status", { children: null });
    for (const file of files) {
      const sent = await upload(file, "update-file-status");
      if (!sent) return Object.values(uploads).forEach(release);
      uploads[sent.name] = sent.key;
    }
    track({ earlier, uploads });
  }

  function showResult() {
    const dataset = shownId();
    if (dataset) viewer.ask({ dataset, last_plan: lab.lastPlan(dataset) });
  }

  function followAddress() {
    const dataset = shownId();
    root.toggleAttribute("data-tracked", Boolean(dataset));
    root.removeAttribute("data-no-result");
    lab.shown = () => null;
    lab.set("update-status", { children: null });
    tell("update-file-status", "");
    if (dataset) showResult();
    else if (!previewer.serial) changed();
  }

  lab.callbacks.lookReplied = (state) => looker.receive(state) && !state.ticket && onLooked(state);

  lab.callbacks.previewReplied = (state) => {
    if (!previewer.receive(state)) return;
    // The controls stay while a file cannot be described, as once its upload has expired.
    const { description, countries, guessed_for } = state.description ? state : found;
    found = state.ticket ? { ...found, ticket: state.ticket } : { ...state, description, countries, guessed_for };
    if (state.ticket) return;
    root.toggleAttribute("data-no-uploads", Boolean(state.closed));
    if (!lab.same(request(adopt(form, found)), request(form)) || (state.description && !form.series)) return changed();
    draw();
    if (tracksWhenReady && found.ready) track(request(form));
    tracksWhenReady = false;
  };

  lab.callbacks.trackReplied = (state) => {
    if (!tracker.receive(state) || state.ticket) return;
    const { secret, earlier, uploads } = tracker.question ?? {};
    isTracking = false;
    drawButton();
    if (earlier) Object.values(uploads).forEach(release);
    if (!state.kept) return;
    lab.datasets.add({ ...state.kept, secret, earlier });
    keepDraft(SAVED, null); // The form stays in this tab, for the Back button, but is not offered again.
    if (!earlier) {
      for (const part of RESULT_PARTS) lab.set(`tracked-${part}`, { children: null });
      lab.set("tracked-headline", { children: "Working it out…" });
    }
    history.pushState(null, "", `?dataset=${state.kept.dataset}&v=1`);
    followAddress();
    if (earlier) tell("update-file-status", "The download was added. Links to the earlier dataset still work.");
    scrollTo(0, 0);
    byId("headline").focus({ preventScroll: true });
  };

  lab.callbacks.trackedReplied = (state) => {
    if (!viewer.receive(state)) return;
    root.toggleAttribute("data-no-result", !state.done);
    lab.shown = () => (state.done ? { choice: { dataset: viewer.question?.dataset } } : null);
  };

  lab.actions["add-download"] = () => {
    const [input] = picker("", "", addDownloads);
    input.toggleAttribute("multiple");
    input.click();
  };

  lab.actions["track-example"] = () => {
    const file = { name: lab.props("track-choices")?.data.example, key: EXAMPLE };
    restart({ ...empty(), place: { name: "Synthetic example", pathogen: "covid-19" }, file });
    tracksWhenReady = true;
  };

  // The whole page takes a file: one dropped beside the box would otherwise be opened by the browser.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const { dataTransfer } = /** @type {DragEvent} */ (event);
      if (!isStarted || !dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      root.toggleAttribute("data-dragging", type === "dragover");
      if (type === "drop" && dataTransfer.files[0]) (shownId() ? addDownloads : useFiles)([...dataTransfer.files]);
    });
  }

  window.addEventListener("popstate", () => isStarted && followAddress());
  // A plan may have been made since, in another tab or before the Back button.
  window.addEventListener("pageshow", ({ persisted }) => isStarted && persisted && showResult());
  window.addEventListener("storage", ({ key }) => isStarted && key?.includes(".plan.") && showResult());
  document.addEventListener("dataset-deleted", () => isStarted && followAddress());

  lab.afterDraw.push(() => {
    if (isStarted || !document.getElementById("track-button") || !lab.props("track-choices")) return;
    isStarted = true;
    Object.assign(form, draft(SAVED));
    draw();
    followAddress();
  });
}
