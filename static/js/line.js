// One row of the line editor. `values` is the truth, and is what gets posted; the inputs show it.

import { CustomFields, clone } from "./custom-fields.js";
import { Typeahead } from "./typeahead.js";

const IN_THE_ROW = ["id", "sku", "item_code", "description", "quantity", "unit", "unit_price", "discount_percent", "tax_code"];
const FROM_SKU = ["sku", "item_code", "part_number", "description", "unit", "pack_size", "unit_price", "tax_code", "account_code"];

function assign(values, name, text) {
  if (text) values[name] = text;
  else delete values[name];
}

export class Line {
  constructor(values, editor) {
    Object.assign(this, { values, editor, typed: new Set(), problems: [] });
  }

  get isBlank() {
    return Object.keys(this.values).every((name) => name === "tax_code");
  }

  input(name) {
    return this.element.querySelector(`[data-name="${name}"]:not(.allocation *)`);
  }

  // Built on demand, so that an order of thousands of lines opens quickly.
  render() {
    this.element = clone("line-template");
    this.element.line = this;
    this.element.addEventListener("input", ({ target }) => target.dataset.name && this.onInput(target));
    this.element.addEventListener("click", ({ target }) => this.onClick(target.closest("button")));

    const item = this.input("item");
    item.addEventListener("change", () => this.values.sku || this.lookUp());
    item.addEventListener("focus", () => this.offerSkus(item), { once: true });

    this.drawCustomFields();
    this.show();
    return this.element;
  }

  // Fields fold away with the line's details, unless one of them has to be filled in.
  drawCustomFields() {
    const { element, details, editor: { customForm } } = this;
    if (!element) return;

    const inRow = element.querySelector(":scope > [data-custom-inputs]");
    const inDetails = details?.querySelector(":scope > [data-custom-inputs]");
    const isNeeded = customForm.fieldsAt("line").some((field) => field.is_required);
    for (const place of [inRow, inDetails]) place?.replaceChildren();

    this.custom = isNeeded || details ? this.customFields("line", this.values) : null;
    (isNeeded ? inRow : inDetails)?.append(this.custom.inputs);
    if (!details) return;

    details.querySelector("[data-other-fields]").replaceChildren(this.custom.other);
    details.querySelector("[data-add-allocation]").hidden = !customForm.allows_allocations;
    for (const allocation of details.querySelectorAll(".allocation")) this.drawAllocationFields(allocation);
  }

  drawAllocationFields(allocation) {
    const custom = (allocation.custom = this.customFields("allocation", allocation.values));
    allocation.querySelector("[data-custom-inputs]").replaceChildren(custom.inputs, custom.other);
  }

  customFields(level, values) {
    return new CustomFields(this.editor.customForm, level, values.custom_attributes, (text) => {
      assign(values, "custom_attributes", text);
      this.editor.onChange();
    });
  }

  // `leftOut` gains the names of the custom attributes that the order's form has no place for.
  toPost(leftOut) {
    const onForm = (level, values) => ({
      ...values,
      custom_attributes: this.editor.customForm.toPost(level, values.custom_attributes, leftOut) || undefined,
    });
    return { ...onForm("line", this.values), allocations: this.values.allocations?.map((each) => onForm("allocation", each)) };
  }

  offerSkus(item) {
    new Typeahead(item, item.dataset.url, {
      onPick: (result) => {
        item.value = result.value;
        this.onInput(item);
        this.lookUp();
      },
    });
  }

  show() {
    const { values, element } = this;
    if (!element) return;

    for (const input of element.querySelectorAll("[data-name]:not(.allocation *)")) {
      const name = input.dataset.name;
      const text = (name === "item" ? values.sku || values.item_code : values[name]) ?? "";
      if (input.value !== text) input.value = text;
    }

    const pack = element.querySelector(".pack");
    pack.hidden = !values.pack_size;
    pack.textContent = `${pack.dataset.text} ${values.pack_size}`;
    element.toggleAttribute("data-removed", values.quantity === "0" && this.editor.isAmending);
    element.querySelector(".amount").textContent = this.amount ?? "";
    const hasDetails = Object.keys(values).some((name) => !IN_THE_ROW.includes(name));
    element.querySelector("[data-expand]").toggleAttribute("data-filled", hasDetails);
    this.showProblems();
  }

  showProblems() {
    for (const input of this.element.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;

    const custom = this.problems.filter(({ path }) => path.includes("custom_attributes"));
    if (custom.length) this.openFor(custom);
    this.custom?.showProblems(custom.filter(({ path }) => path[2] !== "allocations"));
    this.element.querySelectorAll(".allocation").forEach((allocation, index) => {
      allocation.custom.showProblems(custom.filter(({ path }) => path[2] === "allocations" && path[3] === index));
    });

    const others = this.problems.filter((problem) => !custom.includes(problem));
    const messages = others.map(({ path: [, , name, index, part], message }) => {
      if (!this.details && !IN_THE_ROW.includes(name)) this.toggleDetails();
      const allocation = this.element.querySelectorAll(".allocation")[index];
      const input = allocation?.querySelector(`[data-name="${part}"]`) ?? this.input(name) ?? (name === "sku" && this.input("item"));
      if (!input) return message;

      input.ariaInvalid = "true";
      return `${input.closest("label").firstChild.textContent.trim()}: ${message}`;
    });

    const error = this.element.querySelector(":scope > .error");
    error.textContent = messages.join(" ");
    error.hidden = !messages.length;
  }

  // Drawing the details replaces the inputs in the row, so leave them be for a problem of their own.
  openFor(problems) {
    const isInRow = ({ path }) => this.custom?.boxes.has(path[3]) && !this.details?.contains(this.custom.inputs);
    if (!problems.every(isInRow) && (!this.details || this.details.hidden)) this.toggleDetails();
  }

  onInput(input) {
    const { values } = this;
    const name = input.dataset.name;
    const allocation = input.closest(".allocation");

    if (allocation) {
      assign(allocation.values, name, input.value);
    } else if (name === "item") {
      // The part number and the pack were the earlier SKU's.
      if (values.sku) for (const each of ["sku", "part_number", "pack_size"]) delete values[each];
      assign(values, "item_code", input.value);
      this.typed.clear();
    } else {
      if (name === "quantity") delete values.needed_quantity;
      assign(values, name, input.value);
      this.typed.add(name);
      this.element.removeAttribute("data-removed");
    }
    this.editor.onChange();
  }

  // Fixed sums go too, since they cannot be taken from nothing.
  zero() {
    this.values.quantity = "0";
    for (const name of ["needed_quantity", "discount_amount"]) delete this.values[name];

    const shares = this.values.allocations?.filter((each) => !each.amount);
    assign(this.values, "allocations", shares?.length && shares);
    for (const each of this.element.querySelectorAll(".allocation")) if (each.values.amount) each.remove();

    this.show();
    this.editor.onChange();
  }

  setTaxCode(code) {
    assign(this.values, "tax_code", code);
    this.show();
  }

  // A part number means something only to the vendor who gave it.
  renumberPart(numbers, hadVendor) {
    const { values } = this;
    if (values.sku && (hadVendor || !values.part_number)) assign(values, "part_number", numbers.get(values.sku));
    this.show();
  }

  // If the typed code is a SKU's, fill in whatever has not been typed since.
  async lookUp() {
    const code = this.values.item_code;
    if (!code || code === this.lookingUp) return;

    this.lookingUp = code;
    const row = await this.editor.prefill(code);
    this.lookingUp = null;
    if (!row || this.values.item_code !== code) return;

    for (const name of FROM_SKU) if (!this.typed.has(name)) assign(this.values, name, row[name]);
    this.show();
    if (this.element.contains(document.activeElement)) document.activeElement.select?.();
    this.editor.onChange();
  }

  onClick(button) {
    if (!button) return;
    const { dataset } = button;

    if ("remove" in dataset) this.editor.remove(this);
    if ("expand" in dataset) this.toggleDetails();
    if ("addAllocation" in dataset) {
      (this.values.allocations ??= []).push({});
      this.renderAllocation(this.values.allocations.at(-1)).querySelector("select").focus();
    }
    if ("removeAllocation" in dataset) this.removeAllocation(button.closest(".allocation"));
  }

  toggleDetails() {
    if (this.details) {
      this.details.hidden = !this.details.hidden;
    } else {
      this.details = this.element.appendChild(clone("line-details-template"));
      for (const allocation of this.values.allocations ?? []) this.renderAllocation(allocation);
      this.drawCustomFields();
      this.show();
    }
    this.element.querySelector("[data-expand]").ariaExpanded = String(!this.details.hidden);
  }

  renderAllocation(values) {
    const element = Object.assign(clone("allocation-template"), { values });
    for (const input of element.querySelectorAll("[data-name]")) input.value = values[input.dataset.name] ?? "";
    this.drawAllocationFields(element);
    return this.details.querySelector("[data-allocations]").appendChild(element);
  }

  removeAllocation(element) {
    const rest = this.values.allocations.filter((each) => each !== element.values);
    assign(this.values, "allocations", rest.length && rest);
    element.remove();
    this.details.querySelector("[data-add-allocation]").focus();
    this.editor.onChange();
  }
}
