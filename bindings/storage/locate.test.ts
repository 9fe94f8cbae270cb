// Finding a store makes no request, so these hosts are never contacted.
import { beforeEach, describe, expect, test } from "@jest/globals";
import { inspect } from "node:util";
import { scratchFolder } from "../../tests/support/scratch.js";
import { hadoopConfig } from "./hadoop-config.js";
import { credentialsFor, defaultStorage, locate, storageFor } from "./locate.js";
import { urlOf } from "./storage.js";

const scratch = scratchFolder();

function configure(properties) {
  const xml = Object.entries(properties).map(
    ([name, value]) => `<property>\n<name>${name}</name><value>${value}</value></property>`,
  );
  scratch.write(
    "core-site.xml",
    `<configuration><!-- <property><name>fs.defaultFS</name><value>x</value></property> -->${xml.join("")}</configuration>`,
  );
  process.env.HADOOP_CONF_DIR = scratch.root;
}

const addressOf = (url) => JSON.parse(locate(url).storage.id);
const credentialOf = (url) => Object.values(credentialsFor([locate(url).storage.id]))[0];

beforeEach(() => {
  for (const name of Object.keys(process.env))
    if (/^(HADOOP|AZURE_STORAGE|BLOCKFIT_(DEFAULT|WEBHDFS|HDFS))_/.test(name))
      Reflect.deleteProperty(process.env, name);
  process.env.HADOOP_USER_NAME = "analyst";
});

test("Hadoop's configuration has entities, literal sections and references", () => {
  configure({
    a: " x&amp;y&#33;&#x21; ",
    b: "<![CDATA[&amp;]]>",
    c: "${a}-${env.HADOOP_USER_NAME}-${none}",
    loop: "${loop}",
  });
  expect(["a", "b", "c", "loop", "fs.defaultFS"].map(hadoopConfig().get)).toEqual([
    "x&y!!",
    "&amp;",
    "x&y!!-analyst-${none}",
    "${loop}",
    undefined,
  ]);
});

test("a URL's path is literal, and its id finds the store again", () => {
  const location = locate("HDFS://NN.invalid:8020/a//b/../100% #1?.csv");
  expect(urlOf(location)).toBe("hdfs://nn.invalid:8020/a/100% #1?.csv");
  expect(storageFor(location.storage.id)).toBe(location.storage);
});

test.each([
  ["s3://key:secret@bucket/a", "found a URL of the scheme s3."],
  ["hdfs://me:secret@nn.invalid/a", "wanted hdfs://HOST:PORT/PATH, found a URL of another form."],
  ["wasbs://data@acct.invalid/a?sv=1&sig=secret", "found a URL with a token in it."],
  ["webhdfs://nn.invalid/a?delegation=secret", "found a URL with a token in it."],
  ["wasbs://acct.invalid/secret", "wanted wasbs://CONTAINER@ACCOUNT.blob.core.windows.net/PATH"],
  ["hdfs:///secret", "wanted a NameNode, found a URL without one."],
  ["wasb:///secret", "wanted a default container for wasb:///, found none."],
])("%s is refused, and not repeated", (url, message) => {
  expect(() => locate(url)).toThrow(message);
  expect(() => locate(url)).not.toThrow("secret");
});

describe("HDFS", () => {
  const HA = {
    "fs.defaultFS": "hdfs://prod",
    "dfs.nameservices": "prod, other",
    "dfs.ha.namenodes.prod": "one,two",
    "dfs.namenode.rpc-address.prod.one": "a.invalid:8020",
    "dfs.namenode.rpc-address.prod.two": "b.invalid:8020",
    "dfs.namenode.http-address.prod.one": "a.invalid:1",
    "dfs.namenode.http-address.prod.two": "0.0.0.0:2",
    "dfs.namenode.http-address.other": "c.invalid:3",
  };
  const SINGLE = { "fs.defaultFS": "hdfs://nn.invalid", "dfs.namenode.http-address": "0.0.0.0:50070" };

  test.each([
    ["hdfs://nn.invalid:8020/", ["http://nn.invalid:9870"], {}],
    ["webhdfs://nn.invalid:14000/", ["http://nn.invalid:14000"], SINGLE],
    ["swebhdfs://nn.invalid/", ["https://nn.invalid:9871"], {}],
    ["hdfs://nn.invalid:8020/", ["http://nn.invalid:50070"], SINGLE],
    ["hdfs://another.invalid/", ["http://another.invalid:9870"], SINGLE],
    ["hdfs:///", ["https://nn.invalid:9871"], { ...SINGLE, "dfs.http.policy": "HTTPS_ONLY" }],
    ["hdfs:///", ["http://a.invalid:1", "http://b.invalid:2"], HA],
    ["webhdfs://prod/", ["http://a.invalid:1", "http://b.invalid:2"], HA],
    ["hdfs://b.invalid/", ["http://b.invalid:2"], HA],
    ["hdfs://other/", ["http://c.invalid:3"], HA],
  ])("%s is served at %j", (url, endpoints, properties) => {
    configure(properties);
    expect(addressOf(url).endpoints).toEqual(endpoints);
  });

  test("the environment overrules the configuration, and speaks of the default cluster alone", () => {
    configure(SINGLE);
    process.env.BLOCKFIT_DEFAULT_FS = "hdfs://mine.invalid:9000";
    process.env.BLOCKFIT_WEBHDFS_URL = "https://gate.invalid/path/webhdfs/v1/";
    process.env.BLOCKFIT_HDFS_TOKEN = "secret";
    expect(urlOf(locate("a.csv", defaultStorage()))).toBe("hdfs://mine.invalid:9000/user/analyst/a.csv");
    expect([addressOf("hdfs:///").endpoints, credentialOf("hdfs:///")]).toEqual([
      ["https://gate.invalid/path"],
      { token: "secret" },
    ]);
    expect([addressOf("hdfs://nn.invalid/").endpoints, credentialOf("hdfs://nn.invalid/")]).toEqual([
      ["http://nn.invalid:50070"],
      undefined,
    ]);
  });

  test("bad settings are named", () => {
    process.env.BLOCKFIT_DEFAULT_FS = "hdfs://nn.invalid/data";
    expect(defaultStorage).toThrow(
      "BLOCKFIT_DEFAULT_FS: wanted the URL of a whole file system, found one with a path.",
    );
    process.env.BLOCKFIT_WEBHDFS_URL = "http://me:secret@nn.invalid";
    expect(() => locate("hdfs:///")).toThrow(/^BLOCKFIT_WEBHDFS_URL: wanted .* found something else\.$/);
  });
});

describe("Blob", () => {
  const URL = "wasb://data@acct.blob.core.windows.net/a";
  const DATA_LAKE = "abfss://data@acct.dfs.core.windows.net/a";

  test("a credential goes to its own account and no other, and is in no id", () => {
    process.env.AZURE_STORAGE_CONNECTION_STRING = "DefaultEndpointsProtocol=https;AccountName=acct;AccountKey=secret==";
    for (const url of [URL, DATA_LAKE, "wasbs://data@acct/a"]) {
      expect([addressOf(url).endpoint, credentialOf(url)]).toEqual([
        "https://acct.blob.core.windows.net",
        { key: "secret==" },
      ]);
      expect(inspect(locate(url), { depth: 9, showHidden: true })).not.toContain("secret");
    }
    for (const host of ["other.blob.core.windows.net", "acct.blob.invalid"])
      expect(credentialOf(`wasbs://data@${host}/`)).toBeUndefined();
  });

  test.each([
    [{ "fs.azure.account.key.acct.blob.core.windows.net": "k" }, { key: "k" }],
    [{ "fs.azure.account.key.acct.dfs.core.windows.net": "k" }, { key: "k" }],
    [{ "fs.azure.sas.data.acct.blob.core.windows.net": "a=1&amp;sig=s" }, { sas: "a=1&sig=s" }],
    [{ "fs.azure.sas.fixed.token.acct.dfs.core.windows.net": "s" }, { sas: "s" }],
    [{ "fs.azure.sas.other.acct.blob.core.windows.net": "s" }, undefined],
  ])("Hadoop's %j gives %j", (properties, credential) => {
    configure(properties);
    expect([credentialOf(URL), credentialOf(DATA_LAKE)]).toEqual([credential, credential]);
  });

  test("the default container is the default file system, or else the one in the environment", () => {
    Object.assign(process.env, {
      AZURE_STORAGE_ACCOUNT: "acct",
      AZURE_STORAGE_SAS_TOKEN: "s",
      AZURE_STORAGE_CONTAINER: "data",
    });
    expect([urlOf(locate("wasb:///a")), credentialOf("wasb:///a")]).toEqual([URL, { sas: "s" }]);
    configure({ "fs.defaultFS": "wasbs://main@hub.blob.core.windows.net" });
    expect(urlOf(locate("wasb:///a"))).toBe("wasbs://main@hub.blob.core.windows.net/a");
  });

  test("what cannot be used is refused without being shown", () => {
    const host = "acct.blob.core.windows.net";
    configure({
      [`fs.azure.account.key.${host}`]: "secret",
      [`fs.azure.account.keyprovider.${host}`]: "a.ShellDecryptionKeyProvider",
    });
    expect(() => locate(URL)).toThrow("wanted a plain key, found one that a.ShellDecryptionKeyProvider must decrypt.");
    process.env.AZURE_STORAGE_CONNECTION_STRING = "secret";
    expect(() => locate(URL)).toThrow(/^AZURE_STORAGE_CONNECTION_STRING: wanted .* found something else\.$/);
  });
});
