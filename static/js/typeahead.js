// A text box with suggestions from the server: the ARIA combobox pattern.

import { askForNew } from "./new-record.js";

const PAUSE_MS = 120;
let lists = 0;

export class Typeahead {
  // With `picksFirst`, Tab and Enter take the best match even if the arrows were not used.
  // `lastOption` gives one more suggestion for what was typed, or none.
  constructor(input, url, { onPick, picksFirst = false, lastOption = () => null }) {
    Object.assign(this, { input, url, onPick, picksFirst, lastOption, results: [], active: -1, turn: 0 });

    this.list = document.createElement("ul");
    Object.assign(this.list, { id: `suggestions-${++lists}`, className: "suggestions", role: "listbox" });
    this.list.tabIndex = -1;
    input.after(this.list);
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list" });
    input.setAttribute("aria-controls", this.list.id);
    this.close();

    input.addEventListener("input", () => this.searchSoon());
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("blur", () => this.close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    this.list.addEventListener("click", (event) => {
      event.preventDefault();
      this.pick([...this.list.children].indexOf(event.target.closest("li")));
    });
  }

  searchSoon() {
    // Suggestions for the earlier text must not be picked for this one.
    this.activate(-1);
    this.turn++;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.input.value.trim() ? this.search() : this.close()), PAUSE_MS);
  }

  async find(text) {
    try {
      const response = await fetch(`${this.url}?${new URLSearchParams({ q: text })}`);
      return (await response.json()).results;
    } catch {
      return [];
    }
  }

  async search() {
    const turn = ++this.turn;
    const found = await this.find(this.input.value);
    if (turn !== this.turn) return;

    const results = [...found, this.lastOption(this.input.value.trim(), found)].filter(Boolean);
    this.results = results;
    this.list.replaceChildren(...results.map((result, index) => this.option(result, index)));
    this.list.hidden = !results.length;
    this.input.ariaExpanded = String(!this.list.hidden);
    this.activate(this.picksFirst && results.length ? 0 : -1);
  }

  option(result, index) {
    const item = Object.assign(document.createElement("li"), { id: `${this.list.id}-${index}`, role: "option" });
    const detail = Object.assign(document.createElement("span"), { className: "hint", textContent: result.detail });
    item.append(result.label, detail);
    return item;
  }

  activate(index) {
    this.active = index;
    [...this.list.children].forEach((item, at) => (item.ariaSelected = String(at === index)));

    const item = this.list.children[index];
    item?.scrollIntoView({ block: "nearest" });
    if (item) this.input.setAttribute("aria-activedescendant", item.id);
    else this.input.removeAttribute("aria-activedescendant");
  }

  onKey(event) {
    const count = this.list.hidden ? 0 : this.results.length;

    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      const from = Math.max(this.active, event.key === "ArrowUp" ? 0 : -1);
      if (count) this.activate((from + count + (event.key === "ArrowDown" ? 1 : -1)) % count);
      else this.search();
    } else if (event.key === "Escape" && count) {
      event.stopPropagation();
      this.close();
    } else if ((event.key === "Enter" || event.key === "Tab") && count && this.active >= 0) {
      if (event.key === "Enter") event.preventDefault();
      this.pick(this.active);
    }
  }

  pick(index) {
    const result = this.results[index];
    this.close();
    if (result) this.onPick(result);
  }

  close() {
    clearTimeout(this.timer);
    this.turn++;
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
    this.activate(-1);
  }
}

function nextAfter(input) {
  const visible = [...input.form.elements].filter((each) => each.checkVisibility());
  return visible[visible.indexOf(input) + 1];
}

// A form field that shows a record's name and posts its code.
export function setUpPicker(input) {
  const code = Object.assign(document.createElement("input"), { type: "hidden", name: input.name, value: input.value });
  input.removeAttribute("name");
  input.value = input.dataset.label || input.value;
  input.before(code);

  let isPicked = true;
  async function onPick(result) {
    if (result.isNew) {
      isPicked = true;
      result = await askForNew(dialog, input.value.trim());
      (result ? nextAfter(input) : input).focus();
      if (!result) return;
    }
    [input.value, code.value, isPicked] = [result.label, result.value, true];
    code.dispatchEvent(new Event("change", { bubbles: true }));
  }

  const dialog = document.querySelector(`dialog[data-adds="${code.name}"]`);
  function lastOption(text, found) {
    const isKnown = found.some(({ label, value }) => [label, value].some((each) => each.toLowerCase() === text.toLowerCase()));
    return dialog && text && !isKnown ? { isNew: true, label: `+ ${text}`, detail: dialog.dataset.label } : null;
  }
  const typeahead = new Typeahead(input, input.dataset.typeahead, { onPick, picksFirst: true, lastOption });

  input.addEventListener("input", () => ([code.value, isPicked] = [input.value, false]));
  // Someone who types faster than the suggestions come still gets the only match.
  input.addEventListener("change", async () => {
    const text = input.value;
    const found = isPicked || !text.trim() ? [] : await typeahead.find(text);
    if (found.length === 1 && input.value === text) onPick(found[0]);
  });
}
