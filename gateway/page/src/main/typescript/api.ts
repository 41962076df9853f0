import { type JsonObject, parse } from "./json.js";
import { issuesOf, Refusal } from "./problem.js";
import { accessToken, renewToken } from "./sign-in.js";

export const FHIR_JSON = "application/fhir+json";

export interface Call {
  method?: string;
  body?: string | URLSearchParams;
  headers?: Record<string, string>;
}

/** Calls a path under the FHIR base, and throws a Refusal unless it succeeds. */
export async function call(path: string, request: Call = {}): Promise<Response> {
  let response = await send(path, request);
  if (response.status === 401 && (await renewToken())) {
    response = await send(path, request);
  }
  if (!response.ok) {
    const outcome = await response.json().catch(() => ({}));
    throw new Refusal(response.status, issuesOf(outcome ?? {}));
  }
  return response;
}

async function send(path: string, request: Call): Promise<Response> {
  const token = accessToken();
  const headers = new Headers({ Accept: `${FHIR_JSON}, */*;q=0.1`, ...request.headers });
  if (token) {
    headers.set("Authorization", `Bearer ${token}`);
  }
  try {
    // Relative, so that the page also works under a proxy's prefix.
    return await fetch(`fhir/${path}`, { ...request, headers, cache: "no-store" });
  } catch (cause) {
    throw new Error("The server cannot be reached.", { cause });
  }
}

export async function resource(path: string, request?: Call): Promise<JsonObject> {
  return parse(await (await call(path, request)).text());
}

/** By POST, which keeps names out of the logs of proxies. */
export function search(type: string, criteria: Record<string, string> | string[][]) {
  return resource(`${type}/_search`, { method: "POST", body: new URLSearchParams(criteria) });
}
