// The order form. It does no arithmetic: every figure comes from the server's pricing.

import { CustomFields, CustomForm } from "./custom-fields.js";
import { markUnsaved } from "./forms.js";
import { Line } from "./line.js";

const PAUSE_MS = 250;
const LINES_AT_ONCE = 500;

class OrderForm {
  constructor(form, state) {
    Object.assign(this, { form, turn: 0, shown: 0, defaultTaxCode: state.default_tax_code });
    this.section = form.querySelector("#line-editor");
    this.list = this.part("lines");
    this.isAmending = "amending" in form.dataset;
    this.lookups = new Set();
    this.attributes = form.elements.custom_attributes.value;

    this.lines = state.rows.map((values) => new Line(values, this));
    this.customForms = state.custom_forms;
    this.followCustomForm();
    this.setProblems(this.lines, state.problems);
    this.showMore(Math.max(this.lines.findLastIndex((line) => line.problems.length) + 1, LINES_AT_ONCE));
    if (!this.lines.length) this.add();

    this.part("add-line").addEventListener("click", () => this.add().input("item").focus());
    this.part("show-more").addEventListener("click", () => this.showMore(LINES_AT_ONCE));
    form.elements.custom_form.addEventListener("change", () => this.followCustomForm());
    form.addEventListener("change", ({ target }) => target.name && this.onChange());
    form.addEventListener("keydown", (event) => this.onKey(event));
    form.addEventListener("submit", (event) => this.onSubmit(event));
    this.refresh();
  }

  part(name) {
    return this.section.querySelector(`[data-${name}]`);
  }

  get filled() {
    return this.lines.filter((line) => !line.isBlank);
  }

  followCustomForm() {
    const { form } = this;
    this.customForm = new CustomForm(this.customForms.find(({ code }) => code === form.elements.custom_form.value));

    this.custom = new CustomFields(this.customForm, "order", this.attributes, (text) => {
      this.attributes = text;
      this.onChange();
    });
    form.querySelector("#custom-form [data-custom-inputs]").replaceChildren(this.custom.inputs);
    form.querySelector("#other-fields").replaceChildren(this.custom.other);
    for (const line of this.lines) line.drawCustomFields();
  }

  showMore(count) {
    const more = this.lines.slice(this.shown, this.shown + count);
    this.list.append(...more.map((line) => line.render()));
    this.shown += more.length;
    this.part("show-more").hidden = this.shown === this.lines.length;
    this.number();
  }

  number() {
    [...this.list.children].forEach((row, index) => (row.querySelector(".position").textContent = index + 1));
  }

  add() {
    const line = new Line(this.defaultTaxCode ? { tax_code: this.defaultTaxCode } : {}, this);
    this.lines.push(line);
    this.showMore(Infinity);
    return line;
  }

  remove(line) {
    // Receipts and invoices may point at an issued line, so it stays, for nothing.
    if (this.isAmending && line.values.id) return line.zero();

    const index = this.lines.indexOf(line);
    this.lines.splice(index, 1);
    this.shown--;
    line.element.remove();
    this.showMore(1);

    (this.lines[index] ?? this.lines[index - 1] ?? this.add()).input("item").focus();
    this.onChange();
  }

  onKey(event) {
    const { target } = event;
    const preview = this.form.querySelector("[data-preview]");
    if (preview && event.altKey && !event.ctrlKey && event.code === "KeyP") {
      event.preventDefault();
      this.form.requestSubmit(preview);
    }
    if (event.key !== "Enter" || event.defaultPrevented || event.isComposing) return;

    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      const submit = event.shiftKey && this.form.querySelector('[data-then="submit"]');
      this.form.requestSubmit(submit || this.form.querySelector('[data-then=""]'));
    } else if (target.closest(".line-cells label") && !event.shiftKey) {
      event.preventDefault();
      this.moveOn(target.closest(".line").line, target);
    } else if (target.matches("input, select")) {
      // Enter in a box must never submit an order by accident.
      event.preventDefault();
    }
  }

  moveOn(line, from) {
    if (from.dataset.name === "item") return line.input("description").focus();
    if (from.dataset.name === "description") return line.input("quantity").focus();

    const index = this.lines.indexOf(line) + 1;
    if (index === this.shown) this.showMore(LINES_AT_ONCE);
    (this.lines[index] ?? this.add()).input("item").focus();
  }

  async onSubmit(event) {
    this.form.elements.then.value = event.submitter?.dataset.then ?? "";
    this.write();

    // A code typed a moment ago may still be turning into a SKU with its price.
    const typing = document.activeElement;
    typing.blur();
    if (event.submitter?.formTarget) typing.focus();
    if (this.lookups.size) {
      event.preventDefault();
      await Promise.allSettled(this.lookups);
      setTimeout(() => this.form.requestSubmit(event.submitter));
    }
  }

  write(lines = this.filled) {
    const [{ elements }, leftOut] = [this.form, new Set()];
    elements.custom_attributes.value = this.customForm.toPost("order", this.attributes, leftOut);
    elements.lines.value = JSON.stringify(lines.map((line) => line.toPost(leftOut)));

    const notice = this.form.querySelector("[data-left-out]");
    notice.querySelector("strong").textContent = [...leftOut].join(", ");
    notice.hidden = !leftOut.size;
  }

  async post(path, extra = {}) {
    const body = new FormData(this.form);
    for (const [name, value] of Object.entries(extra)) body.set(name, value);
    try {
      const response = await fetch(`${path}/${location.search}`, { method: "POST", body });
      return await response.json();
    } catch {
      return null;
    }
  }

  async prefill(sku) {
    const request = this.post("prefill", { sku, lines: "[]" });
    this.lookups.add(request);
    const answer = await request;
    this.lookups.delete(request);
    return answer?.row;
  }

  onChange() {
    markUnsaved(this.form);
    this.turn++;
    this.section.ariaBusy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), PAUSE_MS);
  }

  async refresh() {
    const [turn, lines, vendor] = [++this.turn, this.filled, this.form.elements.vendor.value];
    this.write(lines);
    const answer = await this.post("preview");

    if (answer?.vendor_defaults && vendor === this.form.elements.vendor.value) this.followVendor(answer);
    if (turn !== this.turn) return;

    this.section.ariaBusy = "false";
    this.part("offline").hidden = Boolean(answer);
    if (answer) this.showFigures(lines, answer);
  }

  showFigures(lines, answer) {
    this.part("totals").innerHTML = answer.totals ?? "";
    this.form.querySelector("[data-budget]").innerHTML = answer.budget ?? "";
    this.form.querySelector("[data-terms]").innerHTML = answer.terms;
    if (answer.verdict) this.form.querySelector("[data-verdict]").innerHTML = answer.verdict;

    for (const line of this.lines) line.amount = "";
    answer.lines?.slice(0, lines.length).forEach(({ amount, quantity }, index) => {
      lines[index].amount = amount;
      if (lines[index].values.needed_quantity) lines[index].values.quantity = quantity;
    });

    this.setProblems(lines, answer.problems);
    for (const line of this.lines) line.show();
  }

  setProblems(lines, problems) {
    for (const line of this.lines) line.problems = [];
    for (const problem of problems) if (problem.path[0] === "lines") lines[problem.path[1]].problems.push(problem);
    this.custom.showProblems(problems.filter(({ path }) => path[0] === "custom_attributes"));
  }

  followVendor({ vendor_defaults: { values, addresses, part_numbers: partNumbers }, default_tax_code: taxCode }) {
    const { elements } = this.form;
    if (elements.defaults_of.value === values.defaults_of) return;

    const [numbers, hadVendor] = [new Map(partNumbers), Boolean(elements.defaults_of.value)];
    for (const line of this.lines) line.renumberPart(numbers, hadVendor);

    elements.vendor_address.replaceChildren(...addresses.map(([value, label]) => new Option(label, value)));
    elements.vendor_address.nextElementSibling.hidden = true;
    for (const [name, value] of Object.entries(values)) elements[name].value = value;

    // New lines that still have the earlier vendor's default take this one's.
    for (const line of this.lines) {
      const isChosen = line.values.id || line.values.sku || line.typed.has("tax_code");
      if (!isChosen && (line.values.tax_code ?? "") === this.defaultTaxCode) line.setTaxCode(taxCode);
    }
    this.defaultTaxCode = taxCode;
    this.refresh();
  }
}

new OrderForm(document.getElementById("order-form"), JSON.parse(document.getElementById("editor-state").textContent));
