// Finds a container's endpoint, and the credential that was given for it. There is no default chain of credentials.
import { mismatch } from "../support/error.js";
import { hadoopConfig } from "./hadoop-config.js";
import { BLOB_SCHEMES, defaultStoreUrl, type StoreUrl } from "./store-url.js";

/** All that another machine needs to reach the same blobs, but for a credential. */
export interface BlobAddress {
  readonly kind: "blob";
  /** The scheme and authority, as users write them. */
  readonly url: string;
  readonly account: string;
  readonly container: string;
  /** The account's, without the container. */
  readonly endpoint: string;
}

export interface BlobCredential {
  readonly key?: string | undefined;
  readonly sas?: string | undefined;
}

interface Account extends BlobCredential {
  readonly account: string;
  readonly endpoint: string;
  /** What a URL calls it. */
  readonly host: string;
}

const USUAL_SUFFIX = "core.windows.net";

function parseConnectionString(text: string): Account {
  const pairs = text.split(";").map((pair) => /^\s*(\w+)=(.*?)\s*$/s.exec(pair) ?? []);
  const settings = new Map(pairs.map(([, name, value]) => [name?.toLowerCase(), value]));
  const [named, stated] = [settings.get("accountname")?.toLowerCase(), settings.get("blobendpoint")];
  const suffix = settings.get("endpointsuffix") ?? USUAL_SUFFIX;
  const endpoint = stated ?? `${settings.get("defaultendpointsprotocol") ?? "https"}://${named}.blob.${suffix}`;
  if (!(named ?? stated) || !/^https?:\/\/[^@?#\s]+$/.test(endpoint) || !URL.canParse(endpoint)) {
    const wanted = "AccountName=NAME or BlobEndpoint=URL, with AccountKey=KEY or SharedAccessSignature=TOKEN";
    throw mismatch("INVALID_ARGUMENT", { where: "AZURE_STORAGE_CONNECTION_STRING", wanted, found: "something else" });
  }
  const { hostname, pathname } = new URL(endpoint);
  // An emulator has the account in the path.
  const account = named ?? (pathname.split("/")[1] || hostname.split(".")[0]!);
  return {
    account,
    endpoint: endpoint.replace(/\/+$/, ""),
    host: hostname.startsWith(`${account}.blob.`) ? hostname : `${account}.blob.${suffix}`,
    key: settings.get("accountkey"),
    sas: settings.get("sharedaccesssignature"),
  };
}

/** By the variables that Azure's own command line reads. */
function accountsInEnvironment(): Account[] {
  const { AZURE_STORAGE_CONNECTION_STRING: connection, AZURE_STORAGE_ACCOUNT: account } = process.env;
  const { AZURE_STORAGE_KEY: key, AZURE_STORAGE_SAS_TOKEN: sas } = process.env;
  const host = `${account}.blob.${USUAL_SUFFIX}`;
  return [
    ...(connection ? [parseConnectionString(connection)] : []),
    ...(account ? [{ account, host, endpoint: `https://${host}`, key, sas }] : []),
  ];
}

function defaultContainer(where: string, scheme: string): Pick<StoreUrl, "scheme" | "authority"> {
  const url = defaultStoreUrl(BLOB_SCHEMES);
  if (url?.authority) return url;
  const [container, [account]] = [process.env.AZURE_STORAGE_CONTAINER, accountsInEnvironment()];
  if (container && account) return { scheme, authority: `${container}@${account.host}` };
  throw mismatch("INVALID_ARGUMENT", {
    where,
    wanted: `a default container for ${scheme}:///`,
    found: "none",
    remedy: `Write ${scheme}://CONTAINER@ACCOUNT.blob.${USUAL_SUFFIX}/PATH, or set BLOCKFIT_DEFAULT_FS to such a URL, or set AZURE_STORAGE_CONTAINER beside the account's credentials.`,
  });
}

/** A Data Lake account serves the same files at its Blob endpoint. Every scheme uses TLS. */
export function blobAddress(where: string, written: StoreUrl): BlobAddress {
  const { scheme, authority } = written.authority ? written : defaultContainer(where, written.scheme);
  const [container, named] = authority.split("@") as [string, string];
  const host = named.includes(".") ? named.replace(".dfs.", ".blob.") : `${named}.blob.${USUAL_SUFFIX}`;
  const known = accountsInEnvironment().find((account) => account.host === host);
  const [account, endpoint] = [known?.account ?? host.split(".")[0]!, known?.endpoint ?? `https://${host}`];
  return { kind: "blob", url: `${scheme}://${authority}`, account, container, endpoint };
}

/** Only a credential that was given for this very endpoint. With none, requests are anonymous. */
export function blobCredential({ endpoint, container }: BlobAddress): BlobCredential {
  const known = accountsInEnvironment().find((given) => given.endpoint === endpoint && (given.key || given.sas));
  if (known) return { key: known.key, sas: known.sas };
  const config = hadoopConfig();
  const { host } = new URL(endpoint);
  const setting = (prefix: string): string | undefined =>
    config.get(`${prefix}.${host}`) ?? config.get(`${prefix}.${host.replace(".blob.", ".dfs.")}`);
  const sas = setting(`fs.azure.sas.${container}`) ?? setting("fs.azure.sas.fixed.token");
  if (sas) return { sas };
  const provider = setting("fs.azure.account.keyprovider");
  if (provider && !provider.endsWith(".SimpleKeyProvider")) {
    throw mismatch("UNSUPPORTED", {
      where: `fs.azure.account.key.${host} in ${config.where}`,
      wanted: "a plain key",
      found: `one that ${provider} must decrypt`,
      remedy: "Set AZURE_STORAGE_CONNECTION_STRING.",
    });
  }
  return { key: setting("fs.azure.account.key") };
}
