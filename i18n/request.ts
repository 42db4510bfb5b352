import { headers } from "next/headers";
import { getRequestConfig } from "next-intl/server";
import { requestContext } from "@/server/guard/doors/request-context";
import { messages } from "@/server/platform/text/translate";

export default getRequestConfig(async () => {
  const { request, settings } = requestContext(await headers());
  return { locale: request.locale, messages: messages[request.locale], timeZone: settings.TIME_ZONE };
});
