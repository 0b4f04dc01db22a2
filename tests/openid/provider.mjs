// An institution's sign-in service on 127.0.0.1. The arguments are its port and the return address.
// Its own development pages load a font from the internet, so signing in is done by a plain form.
import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, returnAddress] = process.argv.slice(2);
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
const accounts = new Map();

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "desk", client_secret: "s3cret +/%:", redirect_uris: [returnAddress] }],
  jwks: { keys: [key] },
  cookies: { keys: ["for the tests"] },
  claims: { email: ["email", "email_verified"] },
  features: { devInteractions: { enabled: false } },
  findAccount: (context, accountId) => ({ accountId, claims: () => accounts.get(accountId) }),
});

async function interact(request, response) {
  const claims = new URL(request.url, provider.issuer).searchParams.get("claims");
  if (claims === null) {
    response.setHeader("content-type", "text/html");
    return response.end('<form><input name="claims" aria-label="Claims"></form>');
  }
  const account = JSON.parse(claims);
  if (!account.sub) {
    const refusal = { error: "access_denied", error_description: "The user cancelled" };
    return provider.interactionFinished(request, response, refusal);
  }
  accounts.set(account.sub, account);
  const grant = new provider.Grant({ accountId: account.sub, clientId: "desk" });
  grant.addOIDCScope("openid email");
  const result = { login: { accountId: account.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const answer = provider.callback();
createServer((request, response) =>
  (request.url.startsWith("/interaction/") ? interact : answer)(request, response),
).listen(port, "127.0.0.1");
