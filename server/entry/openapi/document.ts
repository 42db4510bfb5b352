import { z } from "zod";
import { currentContract, schemaOf } from "../contract";
import { json, openEnded, TEXT } from "./parts";
import { procedurePaths } from "./procedure-paths";
import { routePaths } from "./route-paths";

function refusalOf(reasons: string[]): z.ZodType {
  const data = z.object({
    reason: z.enum(reasons).describe("Stable. A later release may add to these"),
    code: z.string(),
    httpStatus: z.int(),
    requestId: z.string(),
    fields: z.record(z.string(), z.string()).optional().describe("What is wrong with each field of the input"),
    retryAfter: z.number().optional().describe("In seconds"),
    factors: z.array(z.string()).optional().describe("The second factors that the account has"),
  });
  const message = z.string().describe("In the language of `Accept-Language`");
  return z.object({ error: z.object({ message, code: z.int(), data }) });
}

export function openApiDocument(): object {
  const contract = currentContract();
  return {
    openapi: "3.1.0",
    // Of the API, which only grows. Strangers are not told which release runs here.
    info: { title: "Bollard", version: "1", description: "Organizations, projects and contracts are named by code." },
    servers: [{ url: "/" }],
    security: [{ bearer: [] }],
    paths: { ...procedurePaths(contract), ...routePaths },
    components: {
      securitySchemes: {
        bearer: {
          type: "http",
          scheme: "bearer",
          description: "An API token, or the `accessToken` of `auth.login`, which `auth.refresh` renews.",
        },
      },
      schemas: { Refusal: openEnded(schemaOf(refusalOf(Object.keys(contract.reasons)), "output")) },
      responses: {
        Refusal: {
          description: "A refusal or a failure. What the caller may not see is a 404.",
          headers: { "Retry-After": { schema: TEXT } },
          ...json({ $ref: "#/components/schemas/Refusal" }),
        },
      },
    },
  };
}
