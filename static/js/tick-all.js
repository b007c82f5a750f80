// One box that ticks all the others in its form, and follows them.

export function setUpTickAll(all) {
  const boxes = [...all.form.elements].filter((box) => box.name === all.dataset.tickAll);
  const count = all.form.querySelector("[data-ticked]");

  function follow() {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    if (count) count.textContent = ticked;
  }

  all.addEventListener("change", () => {
    for (const box of boxes) box.checked = all.checked;
    follow();
  });
  for (const box of boxes) box.addEventListener("change", follow);
  // Going back restores the ticks, and tells nobody.
  window.addEventListener("pageshow", follow);
}
