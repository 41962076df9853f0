import { resource } from "./api.js";
import { changes, conflictTable, merged } from "./conflict.js";
import { cancel, openDialog } from "./dialog.js";
import { announce, button, type Child, fill, h } from "./dom.js";
import { pathOf } from "./fhir.js";
import { type Field, group } from "./fields.js";
import { type JsonObject, stringify } from "./json.js";
import { hasStatus, notice, problem } from "./problem.js";
import { type Save, update } from "./saving.js";

export interface Editing {
  title: Child;
  record: JsonObject;
  form: (record: JsonObject) => Field[];
  /** How to store a record that is new. */
  create?: Save;
  saved: () => Promise<void>;
}

export function openEditor({ title, record, form: fieldsOf, create, saved }: Editing): void {
  let opened = record;
  let draft = record;
  let fields = group(h("div"), fieldsOf(draft));
  let saving = false;

  const messages = h("div", { tabindex: "-1" });
  const actions = h(
    "div",
    { class: "actions" },
    button("Cancel", () => cancel(dialog)),
    h("button", { class: "primary" }, "Save"),
  );
  const form = h("form", {}, messages, fields.element, actions);
  const dialog = openDialog(title, form);
  dialog.classList.add("wide");

  const edited = () => {
    const copy = structuredClone(draft);
    fields.write(copy);
    return copy;
  };
  const isChanged = () => {
    try {
      return stringify(edited()) !== stringify(opened);
    } catch {
      return true;
    }
  };
  const tell = (message: HTMLElement) => {
    fill(messages, message);
    messages.focus();
    dialog.scrollTo(0, 0);
  };

  function showConflict(mine: JsonObject, theirs: JsonObject): void {
    const versions = { opened, mine, theirs };
    [opened, draft] = [theirs, merged(versions)];
    const next = group(h("div"), fieldsOf(draft));
    fields.element.replaceWith(next.element);
    fields = next;
    const advice = h(
      "p",
      {},
      "The form now holds their version, with your changes where they made none. Check it, then save again.",
    );
    const message = notice(
      "warning",
      "Not saved: someone else has changed this record",
      advice,
      conflictTable(versions),
    );
    message.setAttribute("role", "alert");
    tell(message);
  }

  async function save(): Promise<void> {
    if (create || isChanged()) {
      const mine = edited();
      try {
        await (create ?? update)(mine);
      } catch (error) {
        if (create || !hasStatus(error, 404, 410, 412)) {
          throw error;
        }
        const theirs = await resource(pathOf(opened)).catch((gone) => {
          throw hasStatus(gone, 404, 410)
            ? new Error("Someone else has deleted this record.")
            : gone;
        });
        // They are alike if this edit was stored before, and its reply was lost.
        if (changes(mine, theirs).length > 0) {
          return showConflict(mine, theirs);
        }
      }
    }
    dialog.close();
    await saved();
    announce("Saved");
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!saving) {
      saving = true;
      await save().catch((error) => tell(problem("Not saved", error)));
      saving = false;
    }
  });
  dialog.addEventListener("cancel", (event) => {
    if (saving || (isChanged() && !confirm("Discard your changes?"))) {
      event.preventDefault();
    }
  });
  const warn = (event: Event) => isChanged() && event.preventDefault();
  addEventListener("beforeunload", warn);
  dialog.addEventListener("close", () => removeEventListener("beforeunload", warn));
}
