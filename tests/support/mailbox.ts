import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { vi } from "vitest";
import { freePort } from "./scratch";

const ACCOUNT = { username: "vault@example.com", password: "50%off" };

/** A real SMTP server on loopback, without TLS, that takes mail from one account. `url` is the site's SMTP_URL. */
export async function startMailbox() {
  const port = await freePort();
  let server;
  const mailbox = {
    port,
    url: `smtp://${encodeURIComponent(ACCOUNT.username)}:${ACCOUNT.password}@127.0.0.1:${port}`,
    /** Parsed, in order of arrival, each with the `recipients` of its envelope. */
    mails: [],
    /** Replies such as `550 5.1.1 No such user`, by the recipient that is to get them. */
    refusals: new Map(),
    /** The access tokens that it takes. */
    tokens: new Set(),
    /** Set it to refuse every sign-in with these words. */
    signInRefusal: undefined,
    to: (address) => mailbox.mails.filter((mail) => mail.recipients.includes(address)),
    /** Waits for an address's nth mail. */
    received: (address, nth = 1) => vi.waitUntil(() => mailbox.to(address)[nth - 1], { timeout: 30_000, interval: 20 }),
    /** Also after `stop`, on the same port. */
    async start() {
      server = new SMTPServer({
        disabledCommands: ["STARTTLS"],
        allowInsecureAuth: true,
        disableReverseLookup: true,
        closeTimeout: 100,
        authMethods: ["PLAIN", "LOGIN", "XOAUTH2"],
        onAuth({ username, password, accessToken }, _, done) {
          const isRight =
            username === ACCOUNT.username && (password === ACCOUNT.password || mailbox.tokens.has(accessToken));
          if (isRight && !mailbox.signInRefusal) done(null, { user: username });
          else done(Object.assign(new Error(mailbox.signInRefusal ?? "Wrong account"), { responseCode: 535 }));
        },
        onRcptTo({ address }, _, done) {
          const reply = mailbox.refusals.get(address);
          if (!reply) return done();
          done(Object.assign(new Error(`${reply.slice(4)} <${address}>`), { responseCode: Number(reply.slice(0, 3)) }));
        },
        async onData(stream, { envelope, hostNameAppearsAs }, done) {
          const mail = await PostalMime.parse(await buffer(stream));
          mailbox.mails.push({
            ...mail,
            greeting: hostNameAppearsAs,
            sender: envelope.mailFrom.address,
            recipients: envelope.rcptTo.map(({ address }) => address),
          });
          done();
        },
      });
      // A sender that is killed resets its connection.
      server.on("error", () => {});
      await once(server.listen(port, "127.0.0.1"), "listening");
    },
    stop: () => new Promise((resolve) => server.close(resolve)),
  };
  await mailbox.start();
  return mailbox;
}

export const linkIn = (mail) => /https:\S+#\S+/.exec(mail.text)[0];
export const tokenOf = (url) => new URL(url).hash.slice(1);
