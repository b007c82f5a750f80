// Errors, unsaved changes, and rows that can be added and removed.

export function reveal(element) {
  element.closest("details")?.setAttribute("open", "");
}

export function markUnsaved(form) {
  form.dataset.warnUnsaved = "now";
}

function warnBeforeLeaving(form) {
  form.addEventListener("input", () => markUnsaved(form));
  form.addEventListener("submit", ({ submitter }) => {
    // A preview opens in another tab, and saves nothing.
    if (!submitter?.formTarget) form.dataset.warnUnsaved = "";
  });
  window.addEventListener("beforeunload", (event) => {
    if (form.dataset.warnUnsaved === "now") event.preventDefault();
  });
}

function setUpFormset(section) {
  const total = section.querySelector(`[name="${section.dataset.formset}-TOTAL_FORMS"]`);
  const template = section.querySelector("template");

  section.addEventListener("click", (event) => {
    if (event.target.closest("[data-add-row]")) {
      template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value));
      total.value = Number(total.value) + 1;
      template.previousElementSibling.querySelector("input, select").focus();
    } else if (event.target.closest("[data-remove-row]")) {
      const row = event.target.closest(".formset-row");
      row.querySelector('[name$="-DELETE"]').value = "on";
      row.hidden = true;
      markUnsaved(total.form);
    }
  });
}

function guessTimeZone(select) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const isKnown = [...select.options].some((option) => option.value === zone);
  if (isKnown && select.value === "UTC") select.value = zone;
}

export function setUpForms() {
  document.querySelectorAll("[data-warn-unsaved]").forEach(warnBeforeLeaving);
  document.querySelectorAll("[data-formset]").forEach(setUpFormset);
  document.querySelectorAll("[data-guess-timezone]").forEach(guessTimeZone);
  document.querySelectorAll('[aria-invalid="true"]').forEach(reveal);

  const first = document.querySelector("[data-warn-unsaved] .field input:not([type=hidden])");
  (document.querySelector("[data-focus]") ?? (first?.value ? null : first))?.focus();

  document.addEventListener("change", ({ target }) => {
    if (target.matches("[data-address]")) target.nextElementSibling.hidden = target.value !== "*";
  });

  // Keep a list's address short enough to share.
  document.querySelector("[data-tidy-query]")?.addEventListener("formdata", ({ formData }) => {
    for (const [name, value] of [...formData]) if (!value) formData.delete(name);
  });
}
