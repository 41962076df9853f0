import { call } from "./api.js";
import { openDialog } from "./dialog.js";
import { button, type Child, h } from "./dom.js";
import { type Operation, omissions } from "./graph.js";
import { load, notice } from "./problem.js";

export interface Download {
  label: string;
  file: string;
  operation: Operation;
  /** A FHIR Bundle has no format to choose, and no anonymous form. */
  format?: string;
}

export function pedigreeDownloads(operation: Operation): Download[] {
  return [
    { label: "Pedigree (SVG)", file: "pedigree.svg", operation, format: "svg" },
    { label: "Pedigree (JSON)", file: "pedigree.json", operation, format: "json" },
    { label: "PED", file: "pedigree.ped", operation, format: "ped" },
    { label: "CanRisk", file: "canrisk.txt", operation, format: "canrisk" },
    { label: "Phenopacket", file: "phenopacket.json", operation, format: "phenopacket" },
  ];
}

export function treeDownload(operation: Operation): Download {
  return { label: "Family tree (SVG)", file: "family-tree.svg", operation, format: "svg" };
}

export function openDownloads(downloads: Download[]): void {
  const anonymous = h("input", { type: "checkbox" });
  const result = h("div", { "aria-live": "polite" });
  const buttons = downloads.map((download) => {
    const start = () => load(result, "Not downloaded", fetchFile(download, anonymous.checked));
    const element = button(download.label, start);
    anonymous.addEventListener("change", () => {
      element.disabled = anonymous.checked && !download.format;
    });
    return element;
  });
  openDialog(
    "Download",
    h("label", { class: "check" }, anonymous, "Leave out names and dates"),
    h("div", { class: "buttons pairs" }, ...buttons),
    result,
  );
}

async function fetchFile(
  { file, operation, format }: Download,
  anonymous: boolean,
): Promise<Child[]> {
  const query: Record<string, string> = format ? { format, anonymous: `${anonymous}` } : {};
  const reply = await call(operation(query));
  const leftOut = format && (await omissions(reply, operation({ ...query, report: "true" })));
  const href = URL.createObjectURL(await reply.blob());
  h("a", { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return [notice("good", `Downloaded ${file}`), leftOut];
}
