// One row of the invoice form. Its values are the text in its boxes; the server does all arithmetic.

const template = document.getElementById("row-template").content.firstElementChild;

export class Row {
  // `facts` describe its order line, if it has one.
  constructor(values, facts) {
    Object.assign(this, { values, facts, element: template.cloneNode(true) });
    this.boxes = Object.fromEntries(this.all("[data-box]").map((box) => [box.dataset.box, box]));
    this.remark = this.element.querySelector("[data-remark]");
    this.position = this.element.querySelector("[data-position]");

    this.trim();
    for (const [name, box] of Object.entries(this.boxes)) box.value = values[name] ?? "";
    for (const cell of this.all("[data-fact]")) cell.textContent = facts?.[cell.dataset.fact] ?? "";
    this.element.addEventListener("input", ({ target }) => this.read(target));
  }

  all(selector) {
    return [...this.element.querySelectorAll(selector)];
  }

  // The template has the parts of every kind of row.
  trim() {
    const { description, unit_price: price, tax_code: tax } = this.boxes;
    const isCharge = this.values.kind === "charge";
    const remove = (selector) => this.all(selector).forEach((part) => part.remove());

    if (this.values.tax_code !== "entered") remove('[value="entered"]');
    if (this.values.note) this.element.querySelector("[data-note]").textContent = this.values.note;
    else remove("[data-note]");
    if (isCharge) description.placeholder = description.dataset.charge;
    else remove("[data-is-charge]");

    if (this.facts) {
      price.placeholder = this.facts.price;
      remove("[data-unordered]");
    } else if (!isCharge && this.values.tax_code !== "none") {
      // With no order line, the order's tax is no tax.
      tax.options[0].text = tax.querySelector('[value="none"]').text;
      remove('[value="none"]');
    }
  }

  read(box) {
    const name = box.dataset.box;
    this.values[name] = box.value;
    // An amount overrides a price, so only the one that was typed last stays.
    const rivals = { net: ["unit_price", "discount_percent"], unit_price: ["net"], discount_percent: ["net"] };
    if (box.value) for (const rival of rivals[name] ?? []) this.clear(rival);
  }

  clear(name) {
    this.values[name] = this.boxes[name].value = "";
  }

  // The same test as the server's, which numbers its answers by the rows that pass it.
  get isBilled() {
    const names = ["quantity", "net", "unit_price", ...(this.values.order_line ? [] : ["description"])];
    return names.some((name) => this.values[name]?.trim());
  }

  show({ position = "", net = "", quantity = "" }) {
    this.position.textContent = position;
    this.boxes.net.placeholder = net;
    this.boxes.quantity.placeholder = quantity;

    this.remark.hidden = true;
    this.remark.textContent = "";
    delete this.element.dataset.marked;
    for (const box of Object.values(this.boxes)) box.ariaInvalid = null;
  }

  // `box` names the one at fault. Without it, this is a discrepancy, which does not stop saving.
  mark(message, box) {
    this.remark.append(message, " ");
    this.remark.hidden = false;
    this.element.dataset.marked = box ? "problem" : "discrepancy";
    if (this.boxes[box]) this.boxes[box].ariaInvalid = "true";
  }
}
