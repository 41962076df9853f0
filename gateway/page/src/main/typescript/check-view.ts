import { resultsOf } from "./check-results.js";
import { button, type Child, fill, h, labelled, option } from "./dom.js";
import { select, textInput } from "./fields.js";
import { readFile } from "./pasted.js";
import { load, problem } from "./problem.js";
import { fetchProfiles, type Profile } from "./profiles.js";

const RELEASES = {
  "": "R5",
  "r4b/": "R4B",
  "r4/": "R4",
  "stu3/": "STU3",
  "dstu2/": "DSTU2",
  "dstu1/": "DSTU1",
  "0.5.0/": "0.5.0",
  "0.4.0/": "0.4.0",
};

export function checkView(): Child[] {
  const source = h("textarea", { rows: "10", spellcheck: "false", required: true });
  const file = h("input", { type: "file" });
  const profile = select({ "": "None: the base rules" }, "");
  const release = select(RELEASES, "");
  const patient = textInput();
  const results = h("div", { class: "stack" });
  const form = h(
    "form",
    { class: "card stack source" },
    labelled("Resource or Bundle", source, "JSON or XML. Paste it, or drop a file here."),
    h(
      "div",
      { class: "grid" },
      labelled("Or choose a file", file),
      labelled("Profile", profile),
      labelled("FHIR release", release),
      labelled("Patient to draw", patient, "Only if there are several, as in Patient/1."),
    ),
    h(
      "div",
      { class: "buttons" },
      h("button", { class: "primary" }, "Check"),
      button("Print", () => print()),
    ),
  );

  let profiles: Profile[] = [];
  fetchProfiles().then(
    (found) => {
      profiles = found;
      profile.append(...found.map((one) => option(one.canonical, `${one.title} (${one.type})`)));
    },
    (error) => form.append(problem("The profiles cannot be listed", error)),
  );

  const check = () => {
    const chosen = profiles.find((one) => one.canonical === profile.value);
    const wanted = {
      source: source.value,
      base: release.value,
      profile: chosen,
      patient: patient.value.trim(),
    };
    load(results, "Not checked", resultsOf(wanted));
  };
  const take = async (files?: FileList | null) => {
    try {
      if (files?.[0]) {
        if (files.length > 1) {
          throw new Error("Drop one file at a time.");
        }
        source.value = await readFile(files[0]);
        check();
      }
    } catch (error) {
      fill(results, problem("The file cannot be read", error));
    }
  };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check();
  });
  for (const choice of [profile, release]) {
    choice.addEventListener("change", () => source.value && check());
  }
  file.addEventListener("change", () => take(file.files));
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    form.addEventListener(type, (event) => {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        form.classList.toggle("over", type === "dragover");
        take(type === "drop" ? event.dataTransfer.files : null);
      }
    });
  }

  const lead = h(
    "p",
    { class: "lead screen-only" },
    "See its faults and its family. Nothing is stored.",
  );
  return [h("div", {}, h("h1", {}, "Check a file"), lead), form, results];
}
