// An OpenID provider on loopback for the tests. A token request may bring claims of its own.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, audience] = process.argv.slice(2);
const issuer = `http://127.0.0.1:${port}`;

function newKey() {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return { ...privateKey.export({ format: "jwk" }), kid: randomUUID() };
}

function providerOf(keys) {
  const made = new Provider(issuer, {
    jwks: { keys },
    cookies: { keys: [randomUUID()] },
    clients: [
      {
        client_id: "backend",
        client_secret: "test",
        grant_types: ["client_credentials"],
        redirect_uris: [],
        response_types: [],
      },
      {
        client_id: "kindred-page",
        token_endpoint_auth_method: "none",
        grant_types: ["authorization_code", "refresh_token"],
        // A native client's loopback addresses match on any port.
        application_type: "native",
        redirect_uris: ["http://127.0.0.1/"],
      },
    ],
    pkce: { required: () => true },
    clientBasedCORS: () => true,
    issueRefreshToken: () => true,
    // The provider's own pages would load a font from the internet.
    renderError(context, error) {
      context.body = error;
    },
    features: {
      devInteractions: { enabled: false },
      rpInitiatedLogout: {
        logoutSource(context, form) {
          context.body = `${form}<button form="op.logoutForm" name="logout" value="yes">End session</button>`;
        },
      },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        defaultResource: () => audience,
        useGrantedResource: () => true,
        getResourceServerInfo: (context) => ({
          scope: context.oidc.params.scope ?? "user/*.cruds",
          accessTokenFormat: "jwt",
        }),
      },
    },
    formats: {
      customizers: {
        jwt(context, _token, jwt) {
          Object.assign(jwt.payload, JSON.parse(context.get("Claims") || "{}"));
        },
      },
    },
    ttl: { ClientCredentials: 3600 },
  });
  // The library allows any port only for the redirect after signing in.
  const client = made.Client.prototype;
  client.postLogoutRedirectUriAllowed = client.redirectUriAllowed;
  return made;
}

// Asks one question in place of a password, and grants all that the client wants.
async function interact(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === "GET") {
    response.setHeader("Content-Type", "text/html");
    response.end(
      `<form method="post"><button>Allow</button><button formaction="?deny">Deny</button></form>`,
    );
  } else if (request.url.endsWith("?deny")) {
    await provider.interactionFinished(request, response, {
      error: "access_denied",
    });
  } else {
    const accountId = "clinician";
    const grant = new provider.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope("openid");
    grant.addResourceScope(audience, params.scope);
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }
}

let keys = [newKey()];
let provider = providerOf(keys);

const changes = {
  "/keys/add": () => [newKey(), ...keys],
  "/keys/withdraw-older": () => keys.slice(0, 1),
};

createServer((request, response) => {
  if (request.method === "POST" && Object.hasOwn(changes, request.url)) {
    keys = changes[request.url]();
    provider = providerOf(keys);
    response.end();
  } else if (request.url.startsWith("/interaction/")) {
    interact(request, response).catch((error) => response.end(error.message));
  } else {
    provider.callback()(request, response);
  }
}).listen(Number(port), "127.0.0.1");

// The tests' JVM holds the other end, so this process cannot outlive it.
process.stdin.on("end", () => process.exit()).resume();
