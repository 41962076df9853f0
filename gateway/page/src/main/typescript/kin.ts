/** Works out what a relative of a relative is to the patient, which is how FHIR records them. */
import type { JsonObject } from "./json.js";
import { parentLink, type Sex, siblingLink } from "./links.js";
import { childrenOf, type Pedigree, type Person, parentsOf, recordOf } from "./pedigree.js";

export interface Proposal {
  label: string;
  code: string;
  sex?: Sex;
  /** The new record's links to existing ones. */
  links: JsonObject[];
  /** The existing records that must name the new one as their parent. */
  children: string[];
}

/** Generations up from the patient to the nearest shared ancestor, and down from there. */
interface Position {
  up: number;
  down: number;
  side: string | undefined;
}

/** By "up down", the code of a woman and of a man. A star stands for the side's letter. */
const CODES: Record<string, [string, string]> = {
  "1 0": ["NMTH", "NFTH"],
  "2 0": ["*GRMTH", "*GRFTH"],
  "3 0": ["*GGRMTH", "*GGRFTH"],
  "0 1": ["DAU", "SON"],
  "0 2": ["GRNDDAU", "GRNDSON"],
  "1 1": ["NSIS", "NBRO"],
  "1 2": ["NIECE", "NEPHEW"],
  "2 1": ["*AUNT", "*UNCLE"],
  "2 2": ["*COUSN", "*COUSN"],
};

const SEXES: Sex[] = ["female", "male"];

function ancestors(pedigree: Pedigree, id: string): Map<string, number> {
  const steps = new Map([[id, 0]]);
  for (const [child, step] of steps) {
    for (const parent of parentsOf(pedigree, child).filter((one) => !steps.has(one.id))) {
      steps.set(parent.id, step + 1);
    }
  }
  return steps;
}

function positionOf(pedigree: Pedigree, person: Person): Position | undefined {
  const patients = ancestors(pedigree, pedigree.proband);
  const isParent = patients.get(person.id) === 1;
  const side = isParent ? { female: "maternal", male: "paternal" }[person.sex] : person.side;
  return [...ancestors(pedigree, person.id)]
    .flatMap(([id, down]) => {
      const up = patients.get(id);
      return up === undefined ? [] : [{ up, down, side }];
    })
    .sort((one, other) => one.up + one.down - other.up - other.down)[0];
}

function codeAt(position: Position | undefined, sex: Sex | undefined): string {
  if (!position) {
    return "FAMMEMB";
  }
  const codes = CODES[`${position.up} ${position.down}`];
  const letter = { maternal: "M", paternal: "P" }[position.side ?? ""];
  if (!codes || (codes[0].startsWith("*") && !letter)) {
    return "EXT";
  }
  // Where the code would state a sex that nobody has recorded, the user picks it.
  return sex ? codes[sex === "female" ? 0 : 1].replace("*", letter ?? "") : "";
}

const records = (people: Person[]) => people.flatMap((person) => recordOf(person) ?? []);

/** Whether codes alone say who this person's relatives are, so that no link is needed. */
const isPlain = (position: Position | undefined, mostUp: number) =>
  position !== undefined && position.down === 0 && position.up <= mostUp;

/** For someone whom the drawing added to connect others. */
export function recordingOf(pedigree: Pedigree, person: Person): Proposal {
  const position = positionOf(pedigree, person);
  const sex = SEXES.find((one) => one === person.sex);
  const children = isPlain(position, 2) ? [] : records(childrenOf(pedigree, person.id));
  return { label: "this person", code: codeAt(position, sex), sex, links: [], children };
}

function parents(pedigree: Pedigree, person: Person, at: Position | undefined): Proposal[] {
  return SEXES.flatMap((sex) => {
    const label = sex === "female" ? "mother" : "father";
    const known = parentsOf(pedigree, person.id);
    const present = known.find((parent) => parent.sex === sex);
    if (present || known.length === 2) {
      return present?.added ? [{ ...recordingOf(pedigree, present), label }] : [];
    }
    const code = codeAt(at?.down === 0 ? { ...at, up: at.up + 1 } : undefined, sex);
    const children = isPlain(at, 1) ? [] : records([person]);
    return isPlain(at, 1) || children.length > 0 ? [{ label, code, sex, links: [], children }] : [];
  });
}

function siblings(person: Person, at: Position | undefined): Proposal[] {
  const links = isPlain(at, 1) ? [] : records([person]).map(siblingLink);
  const isHalf = at?.up === 1 && at.down === 1 && person.degree !== 1;
  const position = at?.down === 0 ? { ...at, up: at.up + 1, down: 1 } : at;
  return SEXES.filter(() => isPlain(at, 1) || links.length > 0).map((sex) => ({
    label: sex === "female" ? "sister" : "brother",
    code: isHalf ? (sex === "female" ? "HSIS" : "HBRO") : codeAt(position, sex),
    sex,
    links,
    children: [],
  }));
}

function children(person: Person, at: Position | undefined): Proposal[] {
  const links = isPlain(at, 0) ? [] : records([person]).map((key) => parentLink(person.sex, key));
  return SEXES.filter(() => isPlain(at, 0) || links.length > 0).map((sex) => ({
    label: sex === "female" ? "daughter" : "son",
    // A partner's child may or may not be the patient's, so the user says which.
    code: at ? codeAt({ ...at, down: at.down + 1 }, sex) : "",
    sex,
    links,
    children: [],
  }));
}

export function proposalsFor(pedigree: Pedigree, person: Person): Proposal[] {
  const at = positionOf(pedigree, person);
  return [...parents(pedigree, person, at), ...siblings(person, at), ...children(person, at)];
}
