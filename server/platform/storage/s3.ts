import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import {
  AbortMultipartUploadCommand,
  DeleteObjectCommand,
  GetBucketVersioningCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import type { Logger } from "pino";
import { AppError } from "@/server/platform/errors/app-error";
import type { Settings } from "@/server/platform/settings/load-settings";
import { keyOf, type Storage } from "./storage";

const MIN_PART_BYTES = 8 * 2 ** 20;
const MOST_PARTS = 10_000;
const ATTEMPTS = 4;
/** With all its attempts, a request gives up on a silent store after a minute. */
const SILENCE_MS = 15_000;

const statusOf = (error: unknown): number | undefined =>
  (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
/** A missing bucket is a 404 too, but no lost file. */
const isMissing = (error: unknown): boolean => statusOf(error) === 404 && (error as Error).name !== "NoSuchBucket";

export function createS3Storage(settings: Settings, log: Logger): Storage {
  const {
    S3_BUCKET: Bucket,
    S3_ENDPOINT: endpoint,
    S3_ACCESS_KEY_ID: accessKeyId = "",
    S3_SECRET_ACCESS_KEY: secretAccessKey = "",
  } = settings;
  const client = new S3Client({
    endpoint,
    region: settings.S3_REGION,
    forcePathStyle: endpoint !== undefined,
    // Always given, so that the SDK never goes looking for credentials, on the disk or on the network.
    credentials: { accessKeyId, secretAccessKey },
    maxAttempts: ATTEMPTS,
    requestHandler: {
      connectionTimeout: 5000,
      socketTimeout: SILENCE_MS,
      httpAgent: { maxSockets: 500 },
      httpsAgent: { maxSockets: 500 },
    },
    // Many stores refuse the SDK's newer checksums, and each segment carries a tag of its own.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
  });
  const partSize = Math.max(MIN_PART_BYTES, Math.ceil((settings.MAX_FILE_BYTES * 1.01) / MOST_PARTS));

  function unavailable(error: unknown): never {
    log.error({ error, status: statusOf(error) }, "the S3 store failed");
    throw new AppError("UNAVAILABLE", { retryAfter: 5 });
  }

  return {
    async write(name, chunks) {
      let sourceFailure: unknown;
      const Body = Readable.from(chunks).once("error", (error) => {
        sourceFailure = error;
      });
      await new Upload({ client, params: { Bucket, Key: keyOf(name), Body }, partSize, queueSize: 2 })
        .done()
        .catch((error) => (sourceFailure ? Promise.reject(sourceFailure) : unavailable(error)))
        .finally(() => Body.destroy());
    },

    /** The SDK retries a request, but not an answer that breaks off; that is asked for again from where it broke. */
    async *read(name, start, end) {
      for (let position = start, failures = 0; position < end; ) {
        const asked = new GetObjectCommand({ Bucket, Key: keyOf(name), Range: `bytes=${position}-${end - 1}` });
        const answer = await client.send(asked).catch((error) => {
          if (isMissing(error)) throw Object.assign(new Error(`${name} is not in the bucket`), { code: "ENOENT" });
          return statusOf(error) === 416 ? undefined : unavailable(error);
        });
        try {
          for await (const chunk of (answer?.Body ?? []) as AsyncIterable<Uint8Array>) {
            [position, failures] = [position + chunk.length, 0];
            yield chunk;
          }
          return;
        } catch (error) {
          if (++failures === ATTEMPTS) unavailable(error);
          await sleep(100 * failures);
        }
      }
    },

    size: (name) =>
      client.send(new HeadObjectCommand({ Bucket, Key: keyOf(name) })).then(
        (head) => head.ContentLength ?? null,
        (error) => (isMissing(error) ? null : unavailable(error)),
      ),

    async remove(name) {
      const Key = keyOf(name);
      // Not every store lists them; a lifecycle rule on the bucket does the same.
      const begun = await client.send(new ListMultipartUploadsCommand({ Bucket, Prefix: Key })).catch(() => undefined);
      for (const { UploadId } of begun?.Uploads ?? [])
        await client.send(new AbortMultipartUploadCommand({ Bucket, Key, UploadId })).catch(unavailable);
      await client.send(new DeleteObjectCommand({ Bucket, Key })).catch(unavailable);
    },

    async list(prefix) {
      const names: string[] = [];
      try {
        for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix: `${prefix}/` }))
          names.push(...(page.Contents ?? []).map(({ Key = "" }) => Key.slice(prefix.length + 1)));
      } catch (error) {
        unavailable(error);
      }
      return names;
    },

    keepsVersions: () =>
      client.send(new GetBucketVersioningCommand({ Bucket })).then(
        ({ Status }) => Status !== undefined,
        () => undefined,
      ),
  };
}
