// The types of what scripts share through `lab`. A script that adds to `lab` declares its addition here.

declare namespace Lab {
  type Values = Record<string, any>;
  type DashId = string | Record<string, string>;

  /** An element's `data-control`, from components/elements/controls.py. */
  interface Control {
    form: string;
    path: string[];
    kind: string;
    scale: number;
    initial?: unknown;
    json?: boolean;
    /** The values of a logarithmic slider, which holds a position among them. */
    stops?: number[];
    /** Where a field is a number or a list, the one that this control edits. */
    shape?: "number" | "list";
    /** Fields that go back to their defaults when this one is edited. */
    resets: string[];
    /** The same, but only those that the user has left at their defaults. */
    refreshes: string[];
    /** It is one row's ticks, and each row keeps those of the rows before. */
    accumulates?: boolean;
  }

  interface FormState {
    /** What the page came with. */
    readonly initial: Values;
    /** What to send to the server. A field that is left out takes its default. */
    readonly values: Values;
    /** The last values that the server completed with defaults. */
    readonly filled: Values;
    /** The defaults that depend on other fields. */
    readonly defaults: Values;
    /** What the last result used for fields that stay null, such as the beds of a user's dataset. */
    readonly implied: Values;
    /** By widget, the value that was last given to it, or heard from it. */
    readonly widgets: Record<string, unknown>;
    /** How often the user has changed the values. */
    readonly edits: number;
  }

  type FormEvent =
    | { type: "heard" | "drawn"; spec: Control; widget: string; value: unknown }
    | { type: "edited"; spec: Control; value: unknown }
    | { type: "replaced"; values: Values }
    | { type: "changed"; fields: Values }
    | { type: "answered"; asked: Values; completed: Values; defaults: Values; implied?: Values };

  interface FormStates {
    start(values: Values): FormState;
    next(state: FormState, event: FormEvent): FormState;
    shown(state: FormState): Values;
    /** Whether applying `fields` would change nothing. */
    holds(state: FormState, fields: Values): boolean;
    /** The value to give a widget, or undefined if it is to be left alone. */
    toDraw(state: FormState, spec: Control, widget: string): unknown;
    /** Whether a widget holds something other than what was last given to it or heard from it. */
    isNews(state: FormState, spec: Control, widget: string, value: unknown): boolean;
    fits(spec: Control, value: unknown): boolean;
    isBlank(spec: Control, widgetValue: unknown): boolean;
    at(values: any, path: string[]): any;
    tidy(number: number): number;
    DEFAULT: string;
  }

  interface Dates {
    /** The ISO date that typed text means, or null if there is no such date. */
    read(text: string): string | null;
    /** An ISO date as "5 Nov 2020". Any other text stays as it is. */
    write(text: string): string;
  }

  interface Forms {
    values(form: string): Values;
    replace(form: string, values: Values): void;
    change(form: string, fields: Values): void;
    holds(form: string, fields: Values): boolean;
    complete(form: string, completed: Values, defaults: Values, asked?: Values, implied?: Values): void;
    showProblem(form: string, problem?: { field?: string; message: string } | null): void;
    catchUp(): void;
    changedOptions(): Record<string, Values> | null;
    onChange(listener: (form: string) => void): void;
  }

  interface Waiter {
    readonly name: string;
    readonly serial: number;
    readonly question: Values | null;
    readonly unanswered: boolean;
    ask(question: Values): void;
    send(extra: Values): void;
    sendLater(delayMs: number): void;
    abandon(): void;
    fail(): void;
    receive(reply: Values | null | undefined): boolean;
    showBusy(busy: boolean): void;
  }

  type Upload = { name: string; key: string };
  type Column = { name: string; role: string; labels: string[]; distinct: number };
  type Description = { columns?: Column[]; sheets?: string[]; sheet?: string; layout?: string; guesses?: Values };
  type Part = HTMLElement | "";
  type Drawn = [Spec, Part];

  /** A key of a dataset file, from components/pages/data/form.py. */
  interface Spec {
    /** A dotted path. */
    key: string;
    type: "text" | "number" | "boolean" | "date" | "list" | "group" | "file";
    label: string;
    /** The label in full, with its series. */
    name: string;
    help: string;
    /** The title of its fold, if it is in one. */
    section: string | null;
    scale: number;
    choices: string[][] | null;
    initial: string;
    attributes: Values;
  }

  /** Each of `series` is its table, and then that table's own keys. */
  type Controls = { place: Spec[]; series: Record<string, Spec[]>; table: Record<string, Spec> };

  interface Fields {
    control(spec: Spec, holder: () => Values, changed: (key: string) => void): Part;
    among(spec: Spec, names: string[]): Spec;
    sheetAndDate(specs: Controls["table"], description: Description): Spec[];
    /** The columns to choose rows by: those with several labels, and those that are `ticked`. */
    labelled(description: Description, ticked?: Values): Column[];
    rowsBy(label: string, column: Column, holder: () => Values, changed: (column: string) => void): HTMLElement;
    grid(parts: Part[]): HTMLElement;
    /** One for each section. That of the blamed key is open. */
    folds(drawn: Drawn[], blamed?: string): HTMLElement[];
  }

  interface TrackForm {
    /** Keys of a dataset file. */
    place: Values;
    file: Upload | null;
    mobility: Upload | null;
    /** How to read the file, for all of its series. */
    table: Values;
    /** Each chosen series' own keys. Null until the server has guessed them. */
    series: Record<string, Values> | null;
    /** The column whose rows follow the chosen country. */
    followed: string | null;
    /** The columns that were last guessed, and for which disease. */
    guessed: { pathogen: string | null; values: Values } | null;
    /** Whether the file's country and disease are still to be guessed. */
    isNew: boolean;
    /** The file's columns, and by those what was chosen for the files before it. */
    layout: string;
    earlier: Record<string, Choices>;
  }

  /** `region` has the keys of `place` that describe the ticked rows. */
  type Choices = Partial<Pick<TrackForm, "table" | "series" | "guessed">> & { region: Values };

  interface TrackStates {
    empty(): TrackForm;
    withFile(form: TrackForm, file: Upload, description?: Description): TrackForm;
    request(form: TrackForm): Values;
    /** The form with what a preview has found in its file. */
    adopt(form: TrackForm, found: Values): TrackForm;
  }

  interface TrackView {
    form: TrackForm;
    controls: Controls;
    description?: Description;
    blamed?: string;
    upload(label: string): HTMLElement;
    changed(): void;
  }

  interface Inputs {
    field(label: string, control: HTMLElement, hint?: string, fullName?: string): HTMLElement;
    input(type: string, value: unknown, onChange: (text: string) => void, attributes?: Values): HTMLElement;
    select(options: string[][], value: unknown, onChange: (key: string) => void): HTMLElement;
    ticks(
      label: string,
      names: string[],
      chosen: string[],
      whenNone: string,
      onChange: (chosen: string[]) => void,
      isWhole?: boolean,
    ): HTMLElement;
    redraw(id: string, parts: HTMLElement[]): void;
  }

  interface Datasets {
    add(entry: Values): void;
    EXAMPLE: string;
    /** Gives the upload's key. */
    upload(file: File): Promise<string>;
    release(key: unknown): void;
    newSecret(): string;
    recall(key: string, fallback: unknown): Values;
    /** As `recall`, but for this tab alone. */
    draft(key: string): Values | null;
    keepDraft(key: string, value: unknown): void;
    /** A dataset's entry, and then those of the datasets that it was made from. */
    weeksOf(dataset: string): Values[];
  }

  interface Shared {
    callbacks: Record<string, (...values: any[]) => unknown>;
    actions: Record<string, (element: HTMLElement) => unknown>;
    afterDraw: (() => void)[];
    shown: () => Values | null;
    set(id: DashId, props: Values): void;
    props(id: DashId): Values | undefined;
    same(a: unknown, b: unknown): boolean;
    element(tag: string, text: string, attributes?: Record<string, string>): HTMLElement;
    recall(key: string): string | null;
    remember(key: string, text: string): boolean;
    writeAddress(link: string, view: Values): void;
    triggers(): [Record<string, string>, any][];
    button(label: string, onClick: () => unknown, look?: string): HTMLButtonElement;
    dialog(title: string, ...parts: (Node | string)[]): HTMLDialogElement;
    say(...parts: (Node | string)[]): void;
    copy(text: string): Promise<boolean>;
    download(name: string, content: BlobPart): void;
    chooseFile(accept: string, onChosen: (file: File) => unknown): void;
    change(action: string, source: Element): void;
    dates: Dates;
    formState: FormStates;
    forms: Forms;
    inputs: Inputs;
    fields: Fields;
    datasets: Datasets;
    lastPlan(dataset: string): Values | null;
    trackState: TrackStates;
    trackFields(view: TrackView): HTMLElement[];
    Waiter: { new (name: string): Waiter; all: Record<string, Waiter>; WINDOW: string };
  }
}

declare const lab: Lab.Shared;
