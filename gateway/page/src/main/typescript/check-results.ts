import { resource } from "./api.js";
import { type Child, capitalised, count, h, own, section, table } from "./dom.js";
import { drawing } from "./drawing.js";
import { relativesTable, remarksOn } from "./facts.js";
import { fetchGraph, type Operation } from "./graph.js";
import { type Contents, contentsOf, posting } from "./pasted.js";
import { type Pedigree, titleOf } from "./pedigree.js";
import { type Issue, issuesOf, notice, problem } from "./problem.js";
import type { Profile } from "./profiles.js";
import { nameIn, remarksOnTree, type Tree, tiesTable } from "./tree.js";

export interface Check {
  source: string;
  /** The release's base under /fhir, with its slash. */
  base: string;
  profile: Profile | undefined;
  /** Whose family to draw, if the records are of several patients. */
  patient: string;
}

const SEVERITIES = ["fatal", "error", "warning", "information"];

export async function resultsOf(check: Check): Promise<Child[]> {
  const contents = contentsOf(check.source);
  const holds = (...types: string[]) =>
    [contents.type, ...contents.entryTypes].some((type) => types.includes(type));
  const card = async (title: string, content: Promise<Child[]>) =>
    section(
      title,
      undefined,
      ...(await content.catch((error) => [problem("Not possible", error)])),
    );
  const hasHistory = holds("FamilyMemberHistory", "List");
  return Promise.all([
    card("Faults", faults(check, contents)),
    hasHistory && card("Pedigree", pedigree(check)),
    (holds("RelatedPerson") || (holds("Patient") && !hasHistory)) &&
      card("Family tree", tree(check)),
  ]);
}

async function faults({ source, base, profile }: Check, contents: Contents): Promise<Child[]> {
  const validate = async (body: string, query: Record<string, string> = {}) =>
    issuesOf(await resource(`${base}$validate?${new URLSearchParams(query)}`, posting(body)));
  if (!profile || contents.type !== "Bundle" || profile.type === "Bundle") {
    return report(await validate(source, profile ? { profile: profile.canonical } : {}));
  }
  // A profile of a resource is meant for the entries. The text as pasted goes too, since writing
  // it anew hides faults such as a repeated property.
  const bodies = [source, contents.claiming(profile.type, profile.canonical)];
  const issues = (await Promise.all(bodies.map((body) => validate(body)))).flat();
  const entries = contents.entryTypes.filter((type) => type === profile.type).length;
  return [
    entries === 0 &&
      notice("warning", `The profile was not applied: the Bundle has no ${profile.type}`),
    ...report([...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()]),
  ];
}

function report(all: Issue[]): Child[] {
  const rank = (issue: Issue) => SEVERITIES.indexOf(issue.severity);
  const issues = all
    .filter((issue) => issue.severity !== "information" || issue.where !== "")
    .sort((one, other) => rank(one) - rank(other));
  const errors = issues.filter((issue) => rank(issue) < 2).length;
  const warnings = issues.filter((issue) => issue.severity === "warning").length;
  const tally = `${count(errors, "error")}, ${count(warnings, "warning")}`;
  const rows = issues.map(({ severity, where, text }) => [
    capitalised(severity),
    where && h("code", {}, where),
    own(text.startsWith(`${where}: `) ? text.slice(where.length + 2) : text),
  ]);
  const verdict =
    errors + warnings === 0
      ? notice("good", "No faults found")
      : notice(errors > 0 ? "error" : "warning", tally);
  verdict.setAttribute("role", "status");
  return [verdict, rows.length > 0 && table("Faults", ["Severity", "Where", "What"], rows)];
}

function posted({ base, patient }: Check, name: string): Operation {
  return (query) =>
    `${base}$${name}?${new URLSearchParams(patient ? { ...query, patient } : query)}`;
}

async function pedigree(check: Check): Promise<Child[]> {
  const { facts, picture, omissions } = await fetchGraph<Pedigree>(
    posted(check, "pedigree"),
    posting(check.source),
  );
  return [
    ...remarksOn(facts),
    omissions,
    drawing("Pedigree drawing", picture),
    relativesTable(facts, (person) => own(titleOf(person))),
  ];
}

async function tree(check: Check): Promise<Child[]> {
  const { facts, picture, omissions } = await fetchGraph<Tree>(
    posted(check, "family-tree"),
    posting(check.source),
  );
  return [
    ...remarksOnTree(facts),
    omissions,
    drawing("Family tree drawing", picture),
    facts.links.length > 0 && tiesTable(facts, (tie) => own(nameIn(facts, tie.from))),
  ];
}
