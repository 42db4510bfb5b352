import { AppError } from "@/server/platform/errors/app-error";
import { readBody } from "./read-body";

interface Settings {
  STRICT_ASVS: boolean;
  MAX_JSON_BYTES: number;
}

/** For a parameter that released programs put in the address, where proxies log it, and that has a better place. */
export function refuseInAddress({ STRICT_ASVS }: Settings, request: Request, name: string): void {
  if (STRICT_ASVS && new URL(request.url).searchParams.has(name))
    throw new AppError("INPUT_IN_ADDRESS", { values: { name } });
}

/** An export's parameters: a POST's from its form alone, and a GET's from its address. */
export async function exportParameters(settings: Settings, request: Request): Promise<URLSearchParams> {
  refuseInAddress(settings, request, "query");
  const { searchParams } = new URL(request.url);
  if (request.method !== "POST") return searchParams;
  // Read as a form, anything else would name no filter, and export everything.
  if (searchParams.size > 0 || !/^application\/x-www-form-urlencoded/i.test(request.headers.get("content-type") ?? ""))
    throw new AppError("FORM_EXPECTED");
  return new URLSearchParams((await readBody(request, settings.MAX_JSON_BYTES)).toString());
}
