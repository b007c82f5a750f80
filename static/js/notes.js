// The rich-text box for notes. The server sanitizes whatever it produces.

export function setUpNoteForm(form) {
  const box = form.querySelector("[contenteditable]");
  const files = form.elements.files;

  for (const button of form.querySelectorAll("[data-format]")) {
    // A click would otherwise take the selection away from the text.
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => {
      box.focus();
      document.execCommand(button.dataset.format);
    });
  }

  files.addEventListener("change", () => {
    const chosen = [...files.files];
    const isTooLarge = chosen.some((file) => file.size > Number(files.dataset.maxBytes));
    form.querySelector("[data-file-names]").textContent = chosen.map((file) => file.name).join(", ");
    files.setCustomValidity(isTooLarge ? files.dataset.tooLarge : "");
    files.reportValidity();
  });

  form.addEventListener("submit", () => (form.elements.body.value = box.innerHTML));
}
