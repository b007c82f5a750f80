// A dialog that adds a record without leaving the form that needs it.

// Resolves to the new record as a type-ahead's result, or to null if the dialog is closed.
export async function askForNew(dialog, name) {
  function show(html) {
    dialog.innerHTML = html;
    if (!dialog.open) dialog.showModal();
    const empty = [...dialog.querySelectorAll(".field input")].find((input) => !input.value);
    (dialog.querySelector('[aria-invalid="true"]') ?? empty)?.focus();
  }

  const blank = await fetch(`${dialog.dataset.url}?${new URLSearchParams({ name })}`);
  if (!blank.ok || blank.redirected) return null;
  show(await blank.text());

  let added = null;
  dialog.onsubmit = async (event) => {
    event.preventDefault();
    const answer = await fetch(event.target.action, { method: "POST", body: new FormData(event.target) });
    if (answer.status === 400) return show(await answer.text());

    if (answer.headers.get("Content-Type") === "application/json") added = (await answer.json()).results[0];
    dialog.close();
  };
  await new Promise((resolve) => (dialog.onclose = resolve));
  dialog.replaceChildren();
  return added;
}
