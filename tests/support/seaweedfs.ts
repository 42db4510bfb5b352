import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { vi } from "vitest";
import { findPrograms } from "@/server/platform/system/find-programs";
import { startRelay } from "./relay";
import { freePort } from "./scratch";
import { runService } from "./services";

const [program] = findPrograms(["weed"]);

/** Debian has no package of it, so the tests of S3 are skipped where it is not on the path. */
export const lacksS3 = !program;

const PARTS = ["master", "volume", "filer", "s3"];
const [Bucket, accessKeyId, secretAccessKey] = ["vault", "bollard", "for-tests-only"];

/** SeaweedFS with one bucket, on loopback and behind a relay that notes each request. */
export async function startS3(folder) {
  mkdirSync(folder, { recursive: true });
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
    "master.volumeSizeLimitMB": 1000,
    "volume.max": 50,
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
  const patiently = (command) => vi.waitFor(() => client.send(command), { timeout: 60_000, interval: 100 });
  await patiently(new CreateBucketCommand({ Bucket }));
  // It takes one write early, and holds the next up until its volumes are all there, some 15 seconds after its start.
  for (const _ of ["early", "held"]) {
    await patiently(new PutObjectCommand({ Bucket, Key: "first", Body: "x".repeat(10_000) }));
    await sleep(300);
  }
  await client.send(new DeleteObjectCommand({ Bucket, Key: "first" }));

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
    keys: async () => ((await client.send(new ListObjectsV2Command({ Bucket }))).Contents ?? []).map(({ Key }) => Key),
    async stop() {
      relay.stop();
      client.destroy();
      await service.kill();
      for (const part of PARTS)
        rmSync(`/tmp/seaweedfs-${part}-grpc-${ports[`${part}.port.grpc`]}.sock`, { force: true });
    },
  };
}
