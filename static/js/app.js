// What every page does. Behavior is attached by data attributes, so templates hold no script.

import { setUpForms } from "./forms.js";
import { setUpNoteForm } from "./notes.js";
import { setUpTickAll } from "./tick-all.js";
import { setUpPicker } from "./typeahead.js";

function openDialog(button) {
  const dialog = document.getElementById(button.dataset.opens);
  const carried = button.form?.elements[button.dataset.carries]?.value;
  if (carried) dialog.querySelector("textarea").value = carried;

  closeMenus();
  dialog.showModal();
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu !== except) menu.open = false;
  }
}

document.addEventListener("click", (event) => {
  if (event.target.isConnected) closeMenus(event.target.closest("details.menu"));

  const button = event.target.closest("button");
  if (!button) return;
  if ("opens" in button.dataset) openDialog(button);
  if ("closes" in button.dataset) button.closest("dialog").close();
  if ("goBack" in button.dataset) history.back();
  if ("toggles" in button.dataset) button.ariaExpanded = String(button.ariaExpanded !== "true");
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus();

  const isTyping = event.target.closest("input, textarea, select, [contenteditable]");
  if (event.key === "/" && !isTyping && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    // A list's own search box comes after the one in the sidebar.
    [...document.querySelectorAll("[data-search]")].at(-1)?.select();
  }
});

document.querySelectorAll("[data-typeahead]").forEach(setUpPicker);
document.querySelectorAll("[data-note-form]").forEach(setUpNoteForm);
document.querySelectorAll("[data-tick-all]").forEach(setUpTickAll);
setUpForms();
