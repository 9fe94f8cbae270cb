// Reads Hadoop's site files, from HADOOP_CONF_DIR or else HADOOP_HOME.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface HadoopConfig {
  /** What errors call it. */
  readonly where: string;
  get(name: string): string | undefined;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
/** Hadoop's own bound, which also ends a circle of references. */
const MOST_SUBSTITUTIONS = 20;

function textOf(property: string, tag: string): string | undefined {
  return new RegExp(`<${tag}\\s*>(.*?)</${tag}\\s*>`, "s")
    .exec(property)?.[1]
    ?.replace(
      /<!\[CDATA\[(.*?)\]\]>|&#(x[\da-fA-F]{1,5}|\d{1,6});|&(amp|lt|gt|quot|apos);/gs,
      (_, literal?: string, code?: string, name?: string) =>
        literal ?? (code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name!]!),
    )
    .trim();
}

/** Values may refer to `${another.name}` and `${env.VARIABLE}`. */
export function hadoopConfig(): HadoopConfig {
  const { HADOOP_CONF_DIR, HADOOP_HOME } = process.env;
  const folder = HADOOP_CONF_DIR || (HADOOP_HOME && join(HADOOP_HOME, "etc", "hadoop"));
  const values = new Map<string, string>();
  const files = folder ? ["core-site.xml", "hdfs-site.xml"].map((name) => join(folder, name)) : [];
  for (const file of files.filter(existsSync)) {
    const xml = readFileSync(file, "utf8").replace(/<!--.*?-->/gs, "");
    for (const property of xml.split("</property>")) {
      const [name, value] = [textOf(property, "name"), textOf(property, "value")];
      if (name && value) values.set(name, value);
    }
  }
  const substitute = (reference: string, name: string): string =>
    (name.startsWith("env.") ? process.env[name.slice("env.".length)] : values.get(name)) ?? reference;
  return {
    where: files[0] ?? "Hadoop's configuration",
    get(name) {
      let value = values.get(name);
      for (let round = 0; round < MOST_SUBSTITUTIONS; round++) value = value?.replace(/\$\{([^}$\s]+)\}/, substitute);
      return value;
    },
  };
}
