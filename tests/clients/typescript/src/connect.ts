import { LosslessNumber, parse, stringify } from "lossless-json";
import createClient from "openapi-fetch";
import type { paths } from "../target/kindred.js";

/** A plain number, unless that would be written with other digits, as 1.50 would. */
function keepDigits(text: string): number | LosslessNumber {
  return String(Number(text)) === text
    ? Number(text)
    : new LosslessNumber(text);
}

/** A client that gives each decimal back with the digits that it had. */
export function connect(baseUrl: string, token?: string) {
  const client = createClient<paths>({
    baseUrl,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    bodySerializer: (body) => stringify(body),
  });
  client.use({
    async onResponse({ response }) {
      if (response.body === null) {
        return response;
      }
      const bytes = await response.arrayBuffer();
      const exact = new Response(bytes, response);
      // openapi-fetch calls json() only if it knows the length.
      exact.headers.set("Content-Length", String(bytes.byteLength));
      return Object.assign(exact, {
        json: async () => parse(await exact.text(), null, keepDigits),
      });
    },
  });
  return client;
}
