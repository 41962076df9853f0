import { type Child, capitalised, h, muted, own, table } from "./dom.js";
import { findings } from "./facts.js";
import type { Finding } from "./pedigree.js";
import { notice } from "./problem.js";

/** The reply of $family-tree?format=json, as far as the page reads it. */
export interface Tree {
  root: string;
  truncated: boolean;
  people: Member[];
  links: Tie[];
  contradictions: Finding[];
  notes: Finding[];
}

export interface Member {
  id: string;
  name?: string;
  patient?: string;
  born?: string;
}

export interface Tie {
  from: string;
  to: string;
  relationship: string;
  current: boolean;
  record: string;
  period?: { start?: string; end?: string };
}

export function nameIn(tree: Tree, id: string): string {
  const member = tree.people.find((one) => one.id === id);
  return member?.name ?? member?.patient ?? "Unnamed person";
}

export function tiesTable(tree: Tree, name: (tie: Tie) => Child): HTMLElement {
  const rows = tree.links.map((tie) => {
    const { start, end } = tie.period ?? {};
    const period = [start && `from ${start}`, end && `until ${end}`, !tie.current && "not current"];
    return [
      name(tie),
      h("span", {}, own(capitalised(tie.relationship)), muted(" of "), own(nameIn(tree, tie.to))),
      tree.people.find((one) => one.id === tie.from)?.born,
      capitalised(period.filter(Boolean).join(", ")),
    ];
  });
  return table("Related persons", ["Name", "Relationship", "Born", "Period"], rows);
}

export function remarksOnTree(tree: Tree): Child[] {
  const name = (id: string) => nameIn(tree, id);
  return [
    findings("Contradictions", tree.contradictions, name),
    findings("Notes", tree.notes, name),
    tree.truncated &&
      notice("warning", "The tree goes on. Open a relative's own family to see more."),
  ];
}
