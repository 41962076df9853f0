export const ROLE_CODES = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

/** The relationships on offer, from HL7's RoleCode. A record's own code is kept, whatever it is. */
export const ROLES: Record<string, Record<string, string>> = {
  Parents: {
    NMTH: "natural mother",
    NFTH: "natural father",
    MTH: "mother",
    FTH: "father",
  },
  Siblings: {
    NSIS: "natural sister",
    NBRO: "natural brother",
    SIB: "sibling",
    HSIS: "half-sister",
    HBRO: "half-brother",
    ITWIN: "identical twin",
    FTWIN: "fraternal twin",
    TWIN: "twin",
  },
  Descendants: {
    DAU: "natural daughter",
    SON: "natural son",
    CHILD: "child",
    GRNDDAU: "granddaughter",
    GRNDSON: "grandson",
  },
  "Mother's side": {
    MGRMTH: "maternal grandmother",
    MGRFTH: "maternal grandfather",
    MAUNT: "maternal aunt",
    MUNCLE: "maternal uncle",
    MCOUSN: "maternal cousin",
    MGGRMTH: "maternal great-grandmother",
    MGGRFTH: "maternal great-grandfather",
  },
  "Father's side": {
    PGRMTH: "paternal grandmother",
    PGRFTH: "paternal grandfather",
    PAUNT: "paternal aunt",
    PUNCLE: "paternal uncle",
    PCOUSN: "paternal cousin",
    PGGRMTH: "paternal great-grandmother",
    PGGRFTH: "paternal great-grandfather",
  },
  "Other relatives": {
    NIECE: "niece",
    NEPHEW: "nephew",
    AUNT: "aunt",
    UNCLE: "uncle",
    COUSN: "cousin",
    EXT: "extended family member",
    FAMMEMB: "family member",
  },
  "Not by blood": {
    WIFE: "wife",
    HUSB: "husband",
    DOMPART: "domestic partner",
    FMRSPS: "former spouse",
    ADOPTM: "adoptive mother",
    ADOPTF: "adoptive father",
    CHLDADOPT: "adopted child",
    STPMTH: "stepmother",
    STPFTH: "stepfather",
    STPSIB: "step sibling",
    STPCHLD: "step child",
    PRNFOST: "foster parent",
    CHLDFOST: "foster child",
    INLAW: "inlaw",
  },
};

export const OWN_ROLE = { "The patient": { ONESELF: "self" } };
export const SOCIAL_ROLES = {
  "Outside the family": { GUARD: "guardian", FRND: "unrelated friend", NBOR: "neighbor" },
};

const DISPLAYS: Record<string, string> = Object.assign(
  {},
  ...Object.values({ ...ROLES, ...OWN_ROLE }),
);

export function role(code: string) {
  return { coding: [{ system: ROLE_CODES, code, display: DISPLAYS[code] }] };
}
