// A real HDFS on loopback: Hadoop's mini cluster, a NameNode and a DataNode in one JVM, with WebHDFS.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { installOnce, launch, type RunningServer } from "./server.js";

const HADOOP_VERSION = "3.4.1";
const COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";

/** Group, artifact, version and type. The mini cluster lives in Hadoop's test jars, which need the last two. */
const ARTIFACTS = [
  ["org.apache.hadoop", "hadoop-common", HADOOP_VERSION, "jar"],
  ["org.apache.hadoop", "hadoop-common", HADOOP_VERSION, "test-jar"],
  ["org.apache.hadoop", "hadoop-hdfs", HADOOP_VERSION, "jar"],
  ["org.apache.hadoop", "hadoop-hdfs", HADOOP_VERSION, "test-jar"],
  ["org.apache.hadoop", "hadoop-hdfs-client", HADOOP_VERSION, "jar"],
  ["org.mockito", "mockito-core", "4.11.0", "jar"],
  ["junit", "junit", "4.13.2", "jar"],
] as const;

function elements(values: Readonly<Record<string, string>>): string {
  return Object.entries(values)
    .map(([tag, text]) => `<${tag}>${text}</${tag}>`)
    .join("");
}

/** Gives the class path. */
export function installHadoop(): string {
  const dependencies = ARTIFACTS.map(([groupId, artifactId, version, type]) =>
    elements({ dependency: elements({ groupId, artifactId, version, type }) }),
  ).join("\n");
  // Hadoop's own choice of versions for what it depends on; Maven's would mix two releases of Jackson.
  const versions = { groupId: "org.apache.hadoop", artifactId: "hadoop-project", version: HADOOP_VERSION };
  const dependency = elements({ ...versions, type: "pom", scope: "import" });
  const dependencyManagement = elements({ dependencies: elements({ dependency }) });
  const project = { modelVersion: "4.0.0", groupId: "blockfit", artifactId: "hdfs", version: "1" };
  const pom = elements({ project: elements({ ...project, dependencyManagement, dependencies }) });
  const home = installOnce("hadoop", pom, (folder) => {
    writeFileSync(join(folder, "pom.xml"), pom);
    const repository = join(folder, "repository");
    const args = ["--batch-mode", "--quiet", `-Dmaven.repo.local=${repository}`, COPY_JARS, "-DoutputDirectory=jars"];
    execFileSync("mvn", args, { cwd: folder, stdio: ["ignore", 2, 2] });
    rmSync(repository, { recursive: true });
  });
  return join(home, "jars", "*");
}

function writeSite(file: string, properties: Readonly<Record<string, string>>): void {
  const lines = Object.entries(properties).map(([name, value]) => elements({ property: elements({ name, value }) }));
  writeFileSync(file, `<configuration>\n${lines.join("\n")}\n</configuration>\n`);
}

/**
 * `folder` holds the log and the data. In `env`, `BLOCKFIT_DEFAULT_FS` is the `hdfs://` URL, which Spark can read too,
 * and `HADOOP_CONF_DIR` has it as `fs.defaultFS`, with the address of WebHDFS.
 */
export async function startHdfs(options: { readonly folder: string }): Promise<RunningServer> {
  const classPath = installHadoop();
  const folder = resolve(options.folder, "hdfs");
  const [configuration, dump] = [join(folder, "conf"), join(folder, "started.xml")];
  rmSync(dump, { force: true });
  mkdirSync(configuration, { recursive: true });
  const settings = {
    "hdfs.minidfs.basedir": join(folder, "data"),
    "hadoop.tmp.dir": join(folder, "tmp"),
    "dfs.replication": "1",
    // Small pages, so that ordinary tests cross them.
    "dfs.ls.limit": "20",
  };
  const { ready, stop } = await launch({
    name: "HDFS",
    folder,
    command: "java",
    args: [
      ...["-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "--add-opens=java.base/java.lang=ALL-UNNAMED"],
      ...[`-Djava.io.tmpdir=${folder}`, "-cp", classPath, "org.apache.hadoop.test.MiniDFSClusterManager"],
      ...["-format", "-writeConfig", dump, "-D", ...Object.entries(settings).map((pair) => pair.join("="))],
    ],
    whenReady() {
      const xml = existsSync(dump) ? readFileSync(dump, "utf8") : "";
      const addressOf = (name: string): string =>
        `127.0.0.1:${new RegExp(`<name>${name}</name>\\s*<value>[^<]*:(\\d+)`).exec(xml)![1]!}`;
      if (!xml.includes("</configuration>")) return undefined;
      return { url: `hdfs://${addressOf("fs.defaultFS")}`, http: addressOf("dfs.namenode.http-address") };
    },
  });
  writeSite(join(configuration, "core-site.xml"), { "fs.defaultFS": ready.url });
  writeSite(join(configuration, "hdfs-site.xml"), { "dfs.namenode.http-address": ready.http, "dfs.replication": "1" });
  return { env: { BLOCKFIT_DEFAULT_FS: ready.url, HADOOP_CONF_DIR: configuration }, stop };
}
