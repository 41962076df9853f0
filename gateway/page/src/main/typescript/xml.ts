interface Policy {
  createHTML(source: string): string;
}

declare const trustedTypes: { createPolicy(name: string, rules: Policy): Policy } | undefined;

const unchanged: Policy = { createHTML: (source) => source };

/** The one way from text to nodes that the content security policy leaves. Parsing runs nothing. */
const policy =
  typeof trustedTypes === "undefined" ? unchanged : trustedTypes.createPolicy("xml", unchanged);

export function parseXml(source: string): Element | undefined {
  const parsed = new DOMParser().parseFromString(policy.createHTML(source), "application/xml");
  return parsed.querySelector("parsererror") ? undefined : parsed.documentElement;
}
