// The invoice form: its rows, its orders, and the live totals and match.

import { markUnsaved } from "./forms.js";
import { Row } from "./invoice-row.js";

const PAUSE_MS = 300;

const form = document.getElementById("invoice-form");
const part = (name) => form.querySelector(`[data-${name}]`);
const [editor, list, orderChoice] = [document.getElementById("line-editor"), part("lines"), part("add-order")];
const { facts, problems } = JSON.parse(document.getElementById("editor-state").textContent);

let rows = [];
let offered = [];
let timer;
let turn = 0;

function addRows(values) {
  const added = values.map((each) => new Row(each, facts[each.order_line]));
  rows = rows.concat(added);
  for (const row of added) list.append(row.element);
  return added;
}

function removeRows(isGoing) {
  for (const row of rows.filter(isGoing)) row.element.remove();
  rows = rows.filter((row) => !isGoing(row));
}

function rowAt(element) {
  return rows.find((row) => row.element.contains(element));
}

function writeLines() {
  form.elements.lines.value = JSON.stringify(rows.map((row) => row.values));
}

async function ask(path, more = {}) {
  writeLines();
  const body = new FormData(form);
  body.delete("attachment");
  for (const [name, value] of Object.entries(more)) body.set(name, value);

  try {
    const answer = await (await fetch(path, { method: "POST", body })).json();
    part("offline").hidden = true;
    return answer;
  } catch {
    part("offline").hidden = false;
    return null;
  }
}

function showOnRows({ lines = [], marks = [], problems = [] }) {
  const billed = rows.filter((row) => row.isBilled);
  for (const row of rows) if (!row.isBilled) row.show({});
  billed.forEach((row, index) => row.show({ position: index + 1, ...lines[index] }));

  for (const [index, message] of marks) billed[index]?.mark(message);
  for (const { path, message } of problems) billed[path[1]]?.mark(message, path[2]);
}

function offerOrders(orders) {
  // Drawing the same choices again would close the list under someone who has it open.
  if (JSON.stringify(orders) === JSON.stringify(offered)) return;
  offered = orders;
  orderChoice.replaceChildren(orderChoice.options[0], ...orders.map((each) => new Option(each.label, each.id)));
  orderChoice.hidden = !orders.length;
}

async function refresh() {
  const mine = ++turn;
  const answer = await ask("preview/");
  if (mine !== turn) return;

  editor.ariaBusy = "false";
  if (!answer) return;
  showOnRows(answer);
  offerOrders(answer.orders ?? []);
  part("totals").innerHTML = answer.totals ?? "";
  part("verdict").innerHTML = answer.verdict;

  const gist = [part("totals").querySelector(".total dd"), part("verdict").querySelector("h2")];
  part("gist").textContent = gist.flatMap((each) => each?.textContent.trim() ?? []).join(" · ");
}

function changed() {
  markUnsaved(form);
  editor.ariaBusy = "true";
  // An answer that is under way describes the rows as they were.
  turn++;
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
}

async function addOrder() {
  const order = offered.find((each) => each.id === orderChoice.value);
  orderChoice.value = "";
  if (!order) return;

  offerOrders(offered.filter((each) => each !== order));
  const answer = await ask("order/", { added: order.id });
  if (!answer) return;

  const chip = document.getElementById("order-template").content.firstElementChild.cloneNode(true);
  chip.querySelector("input").value = order.id;
  chip.querySelector("span").textContent = order.number;
  orderChoice.before(chip);

  Object.assign(facts, answer.facts);
  removeRows((row) => !row.facts && !row.isBilled);
  addRows(answer.rows)[0]?.boxes.quantity.focus();
  changed();
}

editor.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;

  if ("addLine" in button.dataset) {
    addRows([{ kind: button.dataset.addLine }])[0].boxes.description.focus();
  } else if ("remove" in button.dataset) {
    removeRows((row) => row.element.contains(button));
  } else if ("clearQuantities" in button.dataset) {
    for (const row of rows) if (row.facts) row.clear("quantity");
  } else if ("removeOrder" in button.dataset) {
    const chip = button.closest("[data-order]");
    removeRows((row) => row.values.order === chip.querySelector("input").value);
    chip.remove();
  }
  changed();
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.defaultPrevented) return;
  if (event.ctrlKey || event.metaKey) return form.requestSubmit();
  if (!event.target.matches("input:not([type=file])")) return;

  // A released invoice is fixed, so a stray Enter must not save it.
  event.preventDefault();
  const next = rows[rows.indexOf(rowAt(event.target)) + 1];
  const box = next?.boxes[event.target.dataset.box];
  if (box?.isConnected) box.select();
  else if (list.contains(event.target)) (next?.boxes.quantity ?? part("add-line")).focus();
});

orderChoice.addEventListener("change", addOrder);
form.addEventListener("input", changed);
form.addEventListener("change", ({ target }) => target.type === "hidden" && changed());
form.addEventListener("submit", writeLines);

addRows(JSON.parse(form.elements.lines.value));
showOnRows({ problems });
refresh();
