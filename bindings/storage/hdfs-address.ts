// Finds where a cluster serves WebHDFS.
import { userInfo } from "node:os";
import { mismatch } from "../support/error.js";
import { type HadoopConfig, hadoopConfig } from "./hadoop-config.js";
import { defaultStoreUrl, HDFS_SCHEMES, schemeOf, type StoreUrl } from "./store-url.js";

/** All that another machine needs to reach the same files, but for a token. */
export interface HdfsAddress {
  readonly kind: "hdfs";
  /** The scheme and authority, as users write them. */
  readonly url: string;
  /** One for each NameNode; `/webhdfs/v1` follows. */
  readonly endpoints: readonly string[];
  readonly user: string;
}

const USUAL_PORTS = { http: 9870, https: 9871 } as const;
const USUAL_RPC_PORT = 8020;

function splitAuthority(authority: string): { host: string; port: string | undefined } {
  const [, host = "", port] = /^(.*?)(?::(\d+))?$/s.exec(authority)!;
  return { host, port };
}

function sameNameNode(a: string, b: string): boolean {
  const full = (authority: string): string =>
    splitAuthority(authority).port ? authority : `${authority}:${USUAL_RPC_PORT}`;
  return full(a.toLowerCase()) === full(b.toLowerCase());
}

function endpointsInEnvironment(): string[] | undefined {
  if (!process.env.BLOCKFIT_WEBHDFS_URL) return undefined;
  return process.env.BLOCKFIT_WEBHDFS_URL.split(",").map((text) => {
    if (/^https?:\/\/[^@?#\s]+$/.test(text.trim()) && URL.canParse(text)) {
      return text.trim().replace(/(\/webhdfs\/v1)?\/*$/, "");
    }
    const wanted = "http://HOST:PORT or https://HOST:PORT, with commas between NameNodes";
    throw mismatch("INVALID_ARGUMENT", { where: "BLOCKFIT_WEBHDFS_URL", wanted, found: "something else" });
  });
}

/** For each name service of the configuration, the ends of its NameNodes' property names. */
function nameServices(config: HadoopConfig): Map<string, string[]> {
  const listed = (name: string): string[] => config.get(name)?.split(/\s*,\s*/) ?? [];
  return new Map(
    listed("dfs.nameservices").map((service) => {
      const nodes = listed(`dfs.ha.namenodes.${service}`).map((node) => `.${service}.${node}`);
      return [service.toLowerCase(), nodes.length > 0 ? nodes : [`.${service}`]];
    }),
  );
}

function findEndpoints({ scheme, authority }: StoreUrl): string[] {
  const config = hadoopConfig();
  const isSecure = scheme === "swebhdfs" || (scheme === "hdfs" && config.get("dfs.http.policy") === "HTTPS_ONLY");
  const protocol = isSecure ? "https" : "http";
  const { host, port } = splitAuthority(authority);
  const rpcAddress = (node: string): string => config.get(`dfs.namenode.rpc-address${node}`) ?? "";
  const endpointOf = (node: string): string => {
    const stated = splitAuthority(config.get(`dfs.namenode.${protocol}-address${node}`) ?? "0.0.0.0");
    // A NameNode that listens on every interface is reached where its other service is.
    const name = stated.host === "0.0.0.0" ? splitAuthority(rpcAddress(node)).host || host : stated.host;
    return `${protocol}://${name}:${stated.port ?? USUAL_PORTS[protocol]}`;
  };
  const services = nameServices(config);
  const service = services.get(authority);
  const direct = [`${protocol}://${host}:${(scheme !== "hdfs" && port) || USUAL_PORTS[protocol]}`];
  if (scheme !== "hdfs") return service?.map(endpointOf) ?? direct;

  const defaultUrl = defaultStoreUrl(["hdfs"]);
  const own = (!defaultUrl || sameNameNode(defaultUrl.authority, authority)) && endpointsInEnvironment();
  if (own) return own;
  if (service) return service.map(endpointOf);
  const node = ["", ...[...services.values()].flat()].find((suffix) => sameNameNode(rpcAddress(suffix), authority));
  if (node !== undefined) return [endpointOf(node)];
  // The plain property describes the configuration's own cluster, and no other.
  const configured = config.get("fs.defaultFS") ?? config.get("fs.default.name") ?? "";
  const isOwnCluster = schemeOf(configured) === "hdfs" && sameNameNode(configured.split("/")[2]!, authority);
  return isOwnCluster ? [endpointOf("")] : direct;
}

function userName(): string {
  try {
    return process.env.HADOOP_USER_NAME || userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return process.env.USER ?? "nobody";
  }
}

export function hdfsAddress(where: string, written: StoreUrl): HdfsAddress {
  const url = written.authority ? written : defaultStoreUrl(HDFS_SCHEMES);
  if (!url?.authority) {
    const remedy = `Write ${written.scheme}://HOST:PORT/PATH, or set BLOCKFIT_DEFAULT_FS to the cluster's URL.`;
    throw mismatch("INVALID_ARGUMENT", { where, wanted: "a NameNode", found: "a URL without one", remedy });
  }
  return { kind: "hdfs", url: `${url.scheme}://${url.authority}`, endpoints: findEndpoints(url), user: userName() };
}

/** The delegation token goes to the default file system's NameNodes, and to no other host that a URL names. */
export function hdfsToken({ endpoints }: HdfsAddress): string | undefined {
  const token = process.env.BLOCKFIT_HDFS_TOKEN;
  const url = token ? defaultStoreUrl(HDFS_SCHEMES) : undefined;
  const trusted = url ? findEndpoints(url) : [];
  return endpoints.every((endpoint) => trusted.includes(endpoint)) ? token : undefined;
}
