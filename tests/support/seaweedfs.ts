import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { findPrograms } from "@/server/platform/system/find-programs";
import { until } from "./patience";
import { startRelay } from "./relay";
import { freePort } from "./scratch";
import { runService } from "./services";

const [program] = findPrograms(["weed"]);

/** Debian has no package of it, so the tests of S3 are skipped where it is not on the path. */
export const lacksS3 = !program;

const PARTS = ["master", "volume", "filer", "s3"];
const [Bucket, accessKeyId, secretAccessKey] = ["vault", "bollard", "for-tests-only"];

/**
 * For 15 seconds after its start, SeaweedFS holds up every write if it knows of a volume numbered above 0. No flag changes
 * that, so the bucket gets an empty volume 0, and there is no room for another.
 */
function makeOnlyVolume(folder) {
  const formatVersion = 3;
  writeFileSync(join(folder, `${Bucket}_0.dat`), Buffer.of(formatVersion, 0, 0, 0, 0, 0, 0, 0));
  writeFileSync(join(folder, `${Bucket}_0.idx`), "");
}

/** SeaweedFS with one bucket, on loopback and behind a relay that notes each request. */
export async function startS3(folder) {
  mkdirSync(folder, { recursive: true });
  makeOnlyVolume(folder);
  const identities = [
    { name: "bollard", credentials: [{ accessKey: accessKeyId, secretKey: secretAccessKey }], actions: ["Admin"] },
  ];
  writeFileSync(join(folder, "s3.json"), JSON.stringify({ identities }));
  const ports = {};
  for (const part of PARTS) for (const name of [`${part}.port`, `${part}.port.grpc`]) ports[name] = await freePort();
  const options = {
    ...ports,
    dir: folder,
    ip: "127.0.0.1",
    s3: true,
    "s3.config": join(folder, "s3.json"),
    "s3.port.iceberg": 0,
    "s3.localSocket": join(folder, "s3.sock"),
    "filer.localSocket": join(folder, "filer.sock"),
    "master.peers": "none",
    "master.telemetry": false,
    // A volume takes no writes while it is compacted.
    "master.garbageThreshold": 1,
    "volume.max": 1,
    "volume.minFreeSpace": 0,
  };
  const args = ["-logtostderr", "server", ...Object.entries(options).map(([name, value]) => `-${name}=${value}`)];
  const service = await runService({ program, env: {} }, args, ports["s3.port"]);
  const client = new S3Client({
    endpoint: `http://127.0.0.1:${ports["s3.port"]}`,
    region: "us-east-1",
    forcePathStyle: true,
    credentials: { accessKeyId, secretAccessKey },
  });
  const patiently = (command) => until("SeaweedFS", () => client.send(command).catch(() => false), 100);
  async function untilWritable() {
    await patiently(new PutObjectCommand({ Bucket, Key: "first", Body: "x".repeat(10_000) }));
    await client.send(new DeleteObjectCommand({ Bucket, Key: "first" }));
  }
  await patiently(new CreateBucketCommand({ Bucket }));
  await untilWritable();

  const relay = await startRelay(ports["s3.port"]);
  const requests = [];
  relay.onSent = (bytes) =>
    requests.push(...(/^[A-Z]+ \/\S*(?= HTTP\/1\.1)/.exec(bytes.toString("latin1", 0, 2000)) ?? []));
  return {
    relay,
    requests,
    client,
    settings: {
      S3_BUCKET: Bucket,
      S3_ENDPOINT: `http://127.0.0.1:${relay.port}`,
      S3_ACCESS_KEY_ID: accessKeyId,
      S3_SECRET_ACCESS_KEY: secretAccessKey,
    },
    async keys() {
      const keys = [];
      for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket }))
        keys.push(...Contents.map(({ Key }) => Key));
      return keys;
    },
    kill: service.kill,
    start: () => service.start().then(untilWritable),
    async stop() {
      relay.stop();
      client.destroy();
      await service.kill();
      for (const part of PARTS)
        rmSync(`/tmp/seaweedfs-${part}-grpc-${ports[`${part}.port.grpc`]}.sock`, { force: true });
    },
  };
}
