import { call, FHIR_JSON, resource } from "./api.js";
import { pathOf } from "./fhir.js";
import { type JsonObject, list, object, objects, stringify, text } from "./json.js";
import { findParentLink, parentLink } from "./links.js";
import { Refusal } from "./problem.js";

/** `crypto.randomUUID` exists only under HTTPS. */
function uuid(): string {
  const digit = () => (crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) % 16;
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => digit().toString(16));
}

const versionTag = (record: JsonObject) => `W/"${text(object(record.meta).versionId)}"`;

export type Save = (record: JsonObject) => Promise<unknown>;

/** Replaces the version that the record was read as, and no other. */
export const update: Save = (record) =>
  call(pathOf(record), {
    method: "PUT",
    body: stringify(record),
    headers: { "Content-Type": FHIR_JSON, "If-Match": versionTag(record) },
  });

/**
 * Creates one record, however often the user tries after a lost reply.
 *
 * @param children the records that name the new one as their parent, in the same transaction
 */
export function creation(children: string[] = []): Save {
  let key = uuid();
  let last: { record: string; body: JsonObject } | undefined;
  return async (record) => {
    if (last?.record !== stringify(record)) {
      const body = children.length > 0 ? await withChildren(record, children) : record;
      last = { record: stringify(record), body };
    }
    try {
      await call(children.length > 0 ? "" : text(record.resourceType), {
        method: "POST",
        body: stringify(last.body),
        headers: { "Content-Type": FHIR_JSON, "Idempotency-Key": key },
      });
    } catch (error) {
      if (error instanceof Refusal && error.status < 500) {
        key = uuid();
        last = undefined;
      }
      throw error;
    }
  };
}

async function withChildren(parent: JsonObject, children: string[]): Promise<JsonObject> {
  const fullUrl = `urn:uuid:${uuid()}`;
  const sex = text(objects(object(parent.sex).coding)[0]?.code);
  const updates = children.map(async (url) => {
    const child = await resource(url);
    if ((sex === "female" || sex === "male") && findParentLink(child, sex)) {
      throw new Error(`${text(child.name) || url} already has a link to such a parent.`);
    }
    child.extension = [...list(child.extension), parentLink(sex, fullUrl)];
    return { resource: child, request: { method: "PUT", url, ifMatch: versionTag(child) } };
  });
  const create = {
    fullUrl,
    resource: parent,
    request: { method: "POST", url: parent.resourceType },
  };
  return {
    resourceType: "Bundle",
    type: "transaction",
    entry: [create, ...(await Promise.all(updates))],
  };
}
