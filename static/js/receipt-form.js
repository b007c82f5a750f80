// The form for a receipt or a return. Its rows are posted as one JSON field, however many there are.

import { markUnsaved } from "./forms.js";

const DETAILS = ["batch", "warehouse", "comment"];

const form = document.getElementById("receipt-form");
const lines = new Map([...form.querySelectorAll("[data-line]")].map((line) => [line.dataset.line, line]));

const clone = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
const box = (row, name) => row.querySelector(`[data-name="${name}"]`);
const rowsOf = (line) => [...line.querySelectorAll(".receipt-row")];
const hasFigure = (row) => Boolean(box(row, "quantity").value || box(row, "amount").value);

function valuesOf(row) {
  const filled = [...row.querySelectorAll("[data-name]")].filter((input) => input.value.trim());
  return Object.fromEntries(filled.map((input) => [input.dataset.name, input.value.trim()]));
}

function addRow(line, values = {}) {
  const row = line.appendChild(clone("row-template"));
  if (DETAILS.some((name) => name in values)) toggleDetails(row);
  for (const input of row.querySelectorAll("[data-name]")) input.value = values[input.dataset.name] ?? "";
  return row;
}

// Built on demand, so that an order of thousands of lines opens quickly.
function toggleDetails(row) {
  const details = row.querySelector(".details");
  if (details) details.hidden = !details.hidden;
  else row.querySelector(".figures").after(clone("row-details-template"));

  row.querySelector("[data-expand]").ariaExpanded = String(!details?.hidden);
}

function addBatch(after) {
  const row = addRow(after.closest("[data-line]"), { batch: "", warehouse: valuesOf(after).warehouse });
  box(row, "batch").focus();
}

function fill(line) {
  const [row] = rowsOf(line);
  box(row, "quantity").value = line.dataset.rest === "0" ? "" : line.dataset.rest;
  box(row, "amount").value = "";
}

// Lines that a search hides, and figures that were typed, are left alone.
function fillAll() {
  for (const line of lines.values()) if (!line.hidden && !rowsOf(line).some(hasFigure)) fill(line);
}

function count() {
  const filled = [...lines.values()].filter((line) => line.toggleAttribute("data-filled", rowsOf(line).some(hasFigure)));
  form.querySelector("[data-count]").textContent = filled.length;
}

function find(text) {
  const words = text.toLowerCase().split(/\s+/);
  for (const line of lines.values()) {
    line.words ??= `${line.querySelector("strong").textContent} ${line.querySelector("[data-codes]").textContent}`.toLowerCase();
    line.hidden = !words.every((word) => line.words.includes(word));
  }
  form.querySelector("[data-none-found]").hidden = [...lines.values()].some((line) => !line.hidden);
}

function showProblem(row, { path, message }) {
  if (DETAILS.includes(path[2]) && !row.querySelector(".details")) toggleDetails(row);
  box(row, path[2])?.setAttribute("aria-invalid", "true");

  const error = row.querySelector(".error");
  error.textContent += `${message} `;
  error.hidden = false;
}

function onClick(button) {
  const { dataset } = button;
  const [line, row] = [button.closest("[data-line]"), button.closest(".receipt-row")];

  if ("expand" in dataset) {
    toggleDetails(row);
    return box(row, "batch").focus();
  }
  if ("add" in dataset) addBatch(row);
  if ("fill" in dataset) fill(line);
  if ("fillAll" in dataset) fillAll();
  if ("remove" in dataset) {
    box(row.previousElementSibling, "quantity").focus();
    row.remove();
  }
  markUnsaved(form);
  count();
}

// A scanner ends each code with Enter, which must move on and never send the form.
function onEnter(input) {
  const row = input.closest(".receipt-row");
  if (input.dataset.name === "batch" && input.value) {
    if (!hasFigure(row)) box(row, "quantity").value = "1";
    count();
    if (row.nextElementSibling) box(row.nextElementSibling, "batch")?.focus();
    else addBatch(row);
  } else if (row || "find" in input.dataset) {
    const boxes = [...form.querySelectorAll('[data-line]:not([hidden]) [data-name="quantity"]')];
    boxes[boxes.indexOf(row && box(row, "quantity")) + 1]?.select();
  }
}

function write() {
  const rows = [...lines].flatMap(([id, line]) =>
    rowsOf(line).map(valuesOf).filter((values) => Object.keys(values).length).map((values) => ({ order_line: id, ...values })),
  );
  form.elements.lines.value = JSON.stringify(rows);
}

const state = JSON.parse(document.getElementById("receipt-state").textContent);
const typed = state.rows.map((values) => lines.has(values.order_line) && addRow(lines.get(values.order_line), values));
for (const problem of state.problems) if (typed[problem.path[1]]) showProblem(typed[problem.path[1]], problem);
for (const line of lines.values()) if (!rowsOf(line).length) addRow(line);
count();

form.addEventListener("submit", write);
form.addEventListener("input", ({ target }) => ("find" in target.dataset ? find(target.value) : count()));
form.addEventListener("click", ({ target }) => {
  const button = target.closest('button[type="button"]');
  if (button) onClick(button);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches('input:not([type="file"])')) return;
  event.preventDefault();
  onEnter(event.target);
});
