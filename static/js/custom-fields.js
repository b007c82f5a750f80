// The custom fields of an order, a line or an allocation.
// Their truth is one text of "name: value" entries, which is what gets posted; the inputs show it.

import { reveal } from "./forms.js";

const OPEN_FORM = { accepts_other_fields: true, allows_allocations: true, fields: [] };
const INPUT_MODES = { integer: "numeric", number: "decimal" };

export function clone(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

// An indented line continues the entry before it.
function entriesOf(text = "") {
  return text.split(/\n(?! {2})/).filter((entry) => entry.trim()).map((entry) => {
    const [name, ...rest] = entry.split(entry.includes(": ") ? ": " : ":");
    return { entry, name: name.trim(), value: rest.join(": ").trim().replaceAll("\n  ", "\n") };
  });
}

function textOf(entries) {
  return entries.map(({ entry }) => entry).join("\n");
}

export class CustomForm {
  constructor(definition) {
    Object.assign(this, definition ?? OPEN_FORM);
  }

  fieldsAt(level) {
    return this.fields.filter((field) => field.level === level);
  }

  // The entries that are this form's fields, and the others.
  sort(level, text) {
    const names = new Set(this.fieldsAt(level).map(({ name }) => name));
    const entries = entriesOf(text);
    return [entries.filter(({ name }) => names.has(name)), entries.filter(({ name }) => !names.has(name))];
  }

  // What the form has no place for stays in the page, in case its own form is chosen again.
  toPost(level, text, leftOut) {
    if (this.accepts_other_fields || !text) return text;

    const [own, others] = this.sort(level, text);
    for (const { name } of others) leftOut.add(name);
    return others.length ? textOf(own) : text;
  }
}

// `inputs` and `other` are for the caller to place.
export class CustomFields {
  constructor(form, level, text, onChange) {
    const [own, others] = form.sort(level, text);
    Object.assign(this, { onChange, values: new Map(own.map(({ name, value }) => [name, value])) });

    this.boxes = new Map(form.fieldsAt(level).map((field) => [field.name, this.box(field)]));
    this.inputs = Object.assign(document.createElement("div"), { className: "fields custom-fields", hidden: !this.boxes.size });
    this.inputs.append(...this.boxes.values());

    this.other = clone("other-fields-template");
    this.other.hidden = !form.accepts_other_fields;
    this.otherText = Object.assign(this.other.querySelector("textarea"), { value: textOf(others) });
    this.otherText.addEventListener("input", () => this.report());
  }

  box(field) {
    const box = clone("custom-field-template");
    const input = field.type === "boolean" ? clone("yes-no-template") : document.createElement(field.type === "list" ? "select" : "input");
    Object.assign(box, { field, input });
    box.querySelector("[data-label]").textContent = field.label;
    box.querySelector(".required").hidden = !field.is_required;
    box.querySelector("label").append(input);

    input.ariaRequired = String(field.is_required);
    if (field.type === "date") input.type = "date";
    if (field.type in INPUT_MODES) Object.assign(input, { inputMode: INPUT_MODES[field.type], className: "number" });
    input.addEventListener("input", () => this.onInput(box));
    this.show(box);
    return box;
  }

  options(field) {
    const parent = field.depends_on ? this.values.get(field.depends_on) : "";
    return new Map(field.options).get(parent) ?? [];
  }

  show({ field, input }) {
    const value = this.values.get(field.name) ?? "";
    if (field.type === "list") {
      // A value that has left the list stays in sight, with its error.
      const options = new Set(["", ...this.options(field), value]);
      input.replaceChildren(...[...options].map((each) => new Option(each, each)));
      input.disabled = options.size === 1;
    }
    input.value = field.type === "boolean" && value ? String(/^[ty]/i.test(value)) : value;
  }

  onInput({ field, input }) {
    this.values.set(field.name, input.value);

    // A list depends on an earlier one, so one pass reaches the end of a chain.
    const changed = new Set([field.name]);
    for (const [name, box] of this.boxes) {
      if (!changed.has(box.field.depends_on)) continue;
      if (!this.options(box.field).includes(this.values.get(name))) this.values.delete(name);
      changed.add(name);
      this.show(box);
    }
    this.report();
  }

  report() {
    const own = [...this.values].filter(([, value]) => value.trim());
    const entries = own.map(([name, value]) => `${name}: ${value}`.replaceAll("\n", "\n  "));
    this.onChange([...entries, this.otherText.value.trim()].filter(Boolean).join("\n"));
  }

  // A problem's path ends with its field's name, unless it is about them all.
  showProblems(problems) {
    const boxOf = ({ path }) => (path.at(-2) === "custom_attributes" && this.boxes.get(path.at(-1))) || this.other;

    for (const box of [...this.boxes.values(), this.other]) {
      const messages = problems.filter((problem) => boxOf(problem) === box).map(({ message }) => message);
      Object.assign(box.querySelector(".error"), { textContent: messages.join(" "), hidden: !messages.length });
      box.querySelector("input, select, textarea").ariaInvalid = messages.length ? "true" : null;
      if (messages.length) {
        box.hidden = false;
        reveal(box);
      }
    }
  }
}
