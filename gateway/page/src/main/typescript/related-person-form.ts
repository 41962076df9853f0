import {
  coded,
  dateInput,
  type Field,
  field,
  grid,
  primitive,
  select,
  textInput,
} from "./fields.js";
import { GENDERS } from "./history-form.js";
import { type JsonObject, list, object, objects, put, text } from "./json.js";
import { ROLE_CODES, ROLES, SOCIAL_ROLES } from "./roles.js";

/** The form of a RelatedPerson. It shows the first name and the first relationship. */
export function relatedPersonForm(record: JsonObject): Field[] {
  const roles = { system: ROLE_CODES, groups: { ...ROLES, ...SOCIAL_ROLES } };
  const end = (label: string, name: string) =>
    field(
      label,
      textInput(),
      text(object(record.period)[name]),
      (owner, date) => {
        const period = object(owner.period);
        put(period, name, date);
        put(owner, "period", period);
      },
      "YYYY or YYYY-MM-DD",
    );
  return [
    grid(...nameFields(objects(record.name)[0] ?? {})),
    grid(
      coded(
        "Relationship to the patient",
        roles,
        list(record.relationship)[0],
        (owner, concept) => putFirst(owner, "relationship", concept),
        true,
      ),
      primitive(
        "Gender",
        select({ "": "Not recorded", ...GENDERS }, text(record.gender)),
        record,
        "gender",
      ),
      primitive("Born", dateInput(), record, "birthDate"),
    ),
    grid(end("Related since", "start"), end("Related until", "end")),
  ];
}

function nameFields(name: JsonObject): Field[] {
  const part = (label: string, value: string, write: (to: JsonObject, value: string) => void) =>
    field(label, textInput(), value, (owner, typed) => {
      const first = objects(owner.name)[0] ?? {};
      write(first, typed);
      putFirst(owner, "name", first);
    });
  const given = part("Given names", list(name.given).map(text).join(" "), (to, typed) => {
    const names = typed.split(/\s+/).filter(Boolean);
    // Extensions on given names go by position.
    if (to._given && names.length !== list(to._given).length) {
      throw new Error("The given names carry extensions, so their number cannot change here.");
    }
    put(to, "given", names);
  });
  const family = part("Family name", text(name.family), (to, typed) => put(to, "family", typed));
  const whole = part("Name as written", text(name.text), (to, typed) => put(to, "text", typed));
  return name.text ? [given, family, whole] : [given, family];
}

function putFirst(owner: JsonObject, name: string, first: JsonObject): void {
  const rest = list(owner[name]).slice(1);
  put(owner, name, Object.keys(first).length > 0 ? [first, ...rest] : rest);
}
