import { mutate } from "@/components/api/mutate";

type Library = typeof import("own-simplewebauthn-browser");
type Answer = { id: string };

/** The browser gives one answer for "cancelled" and for "no such key", on purpose. */
function declined(message: string): () => never {
  return () => {
    throw Object.assign(new Error(message), { data: {} });
  };
}

export async function answerWithPasskey(alone: boolean, ifDeclined: string): Promise<Answer> {
  const [options, { startAuthentication }] = await Promise.all([
    mutate("auth.passkeys.challenge", { alone }),
    import("own-simplewebauthn-browser"),
  ]);
  return startAuthentication({ optionsJSON: options }).catch(declined(ifDeclined));
}

export async function createPasskey(options: unknown, ifDeclined: string): Promise<Answer> {
  const { startRegistration } = await import("own-simplewebauthn-browser");
  const optionsJSON = options as Parameters<Library["startRegistration"]>[0]["optionsJSON"];
  return startRegistration({ optionsJSON }).catch(declined(ifDeclined));
}
