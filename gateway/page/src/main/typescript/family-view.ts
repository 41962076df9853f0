import { openDialog } from "./dialog.js";
import { button, type Child, capitalised, fill, h, lines, own, section } from "./dom.js";
import { openDownloads, pedigreeDownloads, treeDownload } from "./downloads.js";
import { drawing } from "./drawing.js";
import { conditionsTable, lifeOf, relativesTable, remarksOn } from "./facts.js";
import { FamilyEditing } from "./family-editing.js";
import { fetchGraph, type Operation } from "./graph.js";
import { linkTo, operationOn } from "./patient.js";
import { isEditable, type Pedigree, type Person, titleOf } from "./pedigree.js";
import { load } from "./problem.js";
import { nameIn, remarksOnTree, type Tie, type Tree, tiesTable } from "./tree.js";

/** A button that gets the focus back when the page is drawn anew. */
function action(key: string, label: Child, run: () => unknown, style = "link"): HTMLElement {
  return button(label, run, { class: style, "data-focus": key });
}

export function familyView(patient: string): Child[] {
  const operation =
    (name: string): Operation =>
    (query) =>
      operationOn(patient, name, query);
  const title = h("div", {}, h("h1", {}, own(patient)));
  const biological = h("div", { class: "stack" });
  const social = h("div", { class: "stack" });
  const editing = new FamilyEditing(patient, refresh);

  async function pedigreeCards(): Promise<Child[]> {
    const { facts, picture, omissions } = await fetchGraph<Pedigree>(operation("pedigree"));
    const person = (id?: string) => facts.people.find((one) => one.id === id);
    const show = (chosen?: Person) => chosen && editing.showPerson(facts, chosen);
    const proband = person(facts.proband);
    if (proband) {
      fill(title, ...heading(patient, proband));
    }
    const leftOut = facts.leftOut.map(({ record = "", reason }) => {
      const edit = () => editing.editRelative(facts, record);
      return h(
        "span",
        {},
        isEditable(record) ? action(record, record, edit) : record,
        `: ${reason}`,
      );
    });
    return [
      section(
        "Pedigree",
        action("add relative", "Add a relative", () => editing.addRelative(facts), "primary"),
        h(
          "p",
          { class: "hint screen-only" },
          "Choose a person to edit them or to add their relatives.",
        ),
        ...remarksOn(facts),
        omissions,
        drawing("Pedigree drawing", picture, (data) => show(person(data.person))),
      ),
      section(
        "Relatives",
        undefined,
        relativesTable(facts, (one) => action(one.id, own(titleOf(one)), () => show(one))),
        leftOut.length > 0 &&
          h("details", {}, h("summary", {}, "Records left out"), lines(leftOut)),
      ),
      facts.conditions.length > 0 &&
        section("Conditions in the family", undefined, conditionsTable(facts)),
    ];
  }

  async function treeCards(): Promise<Child[]> {
    const { facts, picture, omissions } = await fetchGraph<Tree>(operation("family-tree"));
    const name = (tie: Tie) =>
      action(tie.record, own(nameIn(facts, tie.from)), () => showMember(facts, tie.from));
    const content =
      facts.links.length > 0
        ? [
            drawing("Family tree drawing", picture, (data) => showMember(facts, data.person ?? "")),
            tiesTable(facts, name),
          ]
        : [h("p", { class: "muted" }, "No related persons are recorded.")];
    const add = action("add related", "Add a related person", () => editing.addRelatedPerson(), "");
    return [section("Family tree", add, ...remarksOnTree(facts), omissions, ...content)];
  }

  function showMember(tree: Tree, id: string): void {
    const choice = (run: () => unknown, ...label: Child[]) =>
      button(h("span", {}, ...label), () => {
        dialog.close();
        run();
      });
    const edits = tree.links
      .filter((tie) => tie.from === id)
      .map((tie) =>
        choice(
          () => editing.editRelatedPerson(tie.record),
          "Edit as ",
          own(tie.relationship),
          " of ",
          own(nameIn(tree, tie.to)),
        ),
      );
    const theirs = tree.people.find((one) => one.id === id)?.patient;
    const dialog = openDialog(
      own(nameIn(tree, id)),
      h(
        "div",
        { class: "buttons" },
        ...edits,
        id === tree.root && choice(() => editing.addRelatedPerson(), "Add a related person"),
      ),
      id !== tree.root &&
        theirs &&
        h("p", {}, h("a", { href: linkTo(theirs) }, "Open this patient's own family")),
    );
  }

  async function refresh(): Promise<void> {
    const focused = document.activeElement?.getAttribute("data-focus");
    await Promise.all([
      load(biological, "The pedigree cannot be shown", pedigreeCards()),
      load(social, "The family tree cannot be shown", treeCards()),
    ]);
    if (focused && document.activeElement === document.body) {
      document.querySelector<HTMLElement>(`[data-focus="${CSS.escape(focused)}"]`)?.focus();
    }
  }

  const downloads = [
    ...pedigreeDownloads(operation("pedigree")),
    treeDownload(operation("family-tree")),
    {
      label: "All records (FHIR)",
      file: "family-history.json",
      operation: operation("family-history"),
    },
  ];
  const tools = h(
    "div",
    { class: "buttons" },
    button("Download", () => openDownloads(downloads)),
    button("Print", () => print()),
  );
  refresh();
  return [h("div", { class: "card-head" }, title, tools), biological, social];
}

function heading(patient: string, proband: Person): Child[] {
  const sex = proband.sex === "unknown" ? "" : capitalised(proband.sex);
  const facts = [sex, lifeOf(proband), proband.name && patient].filter(Boolean);
  return [h("h1", {}, own(proband.name ?? patient)), h("p", { class: "lead" }, facts.join(" · "))];
}
