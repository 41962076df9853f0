import { button, type Child, h, newId } from "./dom.js";

/** A modal dialog. Its close button acts like Escape, so one "cancel" listener can stop both. */
export function openDialog(title: Child, ...content: Child[]): HTMLDialogElement {
  const heading = h("h2", { id: newId(), tabindex: "-1", autofocus: true }, title);
  const close = button("×", () => cancel(dialog), { class: "quiet close", "aria-label": "Close" });
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-labelledby": heading.id },
    h("div", { class: "card-head" }, heading, close),
    ...content,
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function cancel(dialog: HTMLDialogElement): void {
  if (dialog.dispatchEvent(new Event("cancel", { cancelable: true }))) {
    dialog.close();
  }
}
