import { resource } from "./api.js";
import { openDialog } from "./dialog.js";
import { button, type Child, capitalised, h, own } from "./dom.js";
import { openEditor } from "./editor.js";
import { conditionsOf, kinshipOf, lifeOf, proceduresOf } from "./facts.js";
import type { Field } from "./fields.js";
import { GENDER_CODES, GENDERS, historyForm } from "./history-form.js";
import { type JsonObject, put } from "./json.js";
import { type Proposal, proposalsFor, recordingOf } from "./kin.js";
import { referenceTo } from "./patient.js";
import { isEditable, type Pedigree, type Person, titleOf } from "./pedigree.js";
import { problem } from "./problem.js";
import { relatedPersonForm } from "./related-person-form.js";
import { role } from "./roles.js";
import { creation } from "./saving.js";

const ANYONE: Proposal = { label: "a relative", code: "", links: [], children: [] };

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** The dialogs that change one patient's family. */
export class FamilyEditing {
  private readonly patient: string;
  private readonly saved: () => Promise<void>;

  constructor(patient: string, saved: () => Promise<void>) {
    this.patient = patient;
    this.saved = saved;
  }

  showPerson(pedigree: Pedigree, person: Person): void {
    const act = (label: string, action: () => unknown, style?: string) => {
      const run = () => {
        dialog.close();
        action();
      };
      return button(label, run, { class: style });
    };
    const keys = person.records ?? [];
    const edits = keys
      .filter(isEditable)
      .map((key, index, all) =>
        act(
          all.length > 1 ? `Edit record ${index + 1}` : "Edit",
          () => this.editRelative(pedigree, key),
          "primary",
        ),
      );
    if (person.added) {
      edits.push(
        act(
          "Record this person",
          () => this.addRelative(pedigree, recordingOf(pedigree, person)),
          "primary",
        ),
      );
    } else if (person.id === pedigree.proband && keys.length === 0) {
      const self = { ...ANYONE, label: "the patient's own history", code: "ONESELF" };
      edits.push(act("Record own conditions", () => this.addRelative(pedigree, self), "primary"));
    }
    const additions = proposalsFor(pedigree, person).map((proposal) =>
      act(`Add ${proposal.label}`, () => this.addRelative(pedigree, proposal, person)),
    );
    const dialog = openDialog(
      own(titleOf(person)),
      details(person),
      !keys.every(isEditable) &&
        h("p", { class: "hint" }, "A record inside a List cannot be edited here."),
      h("div", { class: "buttons" }, ...edits),
      additions.length > 0 && h("h3", {}, "Add a relative of this person"),
      h("div", { class: "buttons pairs" }, ...additions),
    );
  }

  addRelative(pedigree: Pedigree, proposal = ANYONE, of?: Person): void {
    const { label, code, sex, links, children } = proposal;
    const record: JsonObject = {
      resourceType: "FamilyMemberHistory",
      status: "completed",
      patient: referenceTo(this.patient),
      date: today(),
    };
    put(record, "extension", links);
    put(record, "relationship", code && role(code));
    put(
      record,
      "sex",
      sex && { coding: [{ system: GENDER_CODES, code: sex, display: GENDERS[sex] }] },
    );
    openEditor({
      title: of ? h("span", {}, `Add ${label} of `, own(titleOf(of))) : `Add ${label}`,
      record,
      form: (draft) => historyForm(draft, pedigree),
      create: creation(children),
      saved: this.saved,
    });
  }

  editRelative(pedigree: Pedigree, key: string): Promise<void> {
    return this.edit("Edit relative", key, (draft) => historyForm(draft, pedigree));
  }

  addRelatedPerson(): void {
    openEditor({
      title: "Add a related person",
      record: { resourceType: "RelatedPerson", patient: referenceTo(this.patient) },
      form: relatedPersonForm,
      create: creation(),
      saved: this.saved,
    });
  }

  editRelatedPerson(key: string): Promise<void> {
    return this.edit("Edit related person", key, relatedPersonForm);
  }

  private async edit(title: string, key: string, form: (record: JsonObject) => Field[]) {
    try {
      openEditor({ title, record: await resource(key), form, saved: this.saved });
    } catch (error) {
      openDialog(title, problem("The record cannot be opened", error));
    }
  }
}

function details(person: Person): HTMLElement {
  const relationship = [capitalised(person.relationship ?? ""), kinshipOf(person)];
  const facts: [string, Child][] = [
    ["Relationship", relationship.filter(Boolean).join(" · ")],
    ["Record", person.added && "None: drawn to connect other relatives"],
    ["Sex", capitalised(person.sex)],
    ["Life", lifeOf(person)],
    ["Conditions", conditionsOf(person)],
    ["Procedures", proceduresOf(person)],
  ];
  return h(
    "dl",
    {},
    ...facts.flatMap(([name, value]) => (value ? [h("dt", {}, name), h("dd", {}, value)] : [])),
  );
}
