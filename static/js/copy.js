// A button that copies the text of the box that it names.

for (const button of document.querySelectorAll("[data-copies]")) {
  button.addEventListener("click", async () => {
    const box = document.getElementById(button.dataset.copies);
    box.hidden = false;
    box.select();
    try {
      await navigator.clipboard.writeText(box.value);
      button.querySelector("span").textContent = button.dataset.done;
    } catch {
      // Without HTTPS there is no clipboard, and the selected text is there to be copied by hand.
    }
  });
}
