// One box that ticks all the others in its form, and follows them.

const all = document.querySelector("[data-tick-all]");
const boxes = [...(all?.form.querySelectorAll('[name="documents"]') ?? [])];

all?.form.addEventListener("change", ({ target }) => {
  if (target === all) for (const box of boxes) box.checked = all.checked;
  all.checked = boxes.every((box) => box.checked);
});
