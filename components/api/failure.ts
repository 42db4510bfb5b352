import type { ErrorShape } from "@/server/platform/errors/error-shape";

/** A refusal from the server, in the viewer's language. tRPC's client errors have the same two fields. */
export interface Failure {
  message: string;
  data?: Partial<ErrorShape["data"]> | null;
}

export function failureFrom(body: string): Error & Failure {
  try {
    const { message, data } = (JSON.parse(body) as { error: ErrorShape }).error;
    return Object.assign(new Error(message), { data });
  } catch {
    return new Error("No answer from Bollard");
  }
}

export async function requireOk(response: Response): Promise<Response> {
  if (!response.ok) throw failureFrom(await response.text());
  return response;
}
