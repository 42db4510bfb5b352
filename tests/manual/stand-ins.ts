import { HOST_NODE } from "./debian-server";

export const VIRUS = "Bollard's harmless stand-in for a virus";

export interface StandIn {
  command: RegExp;
  why: string;
  instead(command: string): string;
}

const ARCHIVE = "node-v24-linux-x64.tar.gz";
const LINEAGE = "/etc/letsencrypt/live/docs.example.com";

/** The commands that are not run as typed, because they call a service on the internet. */
export const standIns: StandIn[] = [
  {
    command: /^curl .*nodejs\.org.*SHASUMS256/,
    why: `nodejs.org is not asked; the sum is of an archive that leads to this Node, ${process.version}`,
    instead: () => `
      mkdir -p node/bin && ln -s ${HOST_NODE}/bin/{node,npm} node/bin/
      tar -czf /var/tmp/${ARCHIVE} node && (cd /var/tmp && sha256sum ${ARCHIVE}) > node.sha256`,
  },
  {
    command: /^curl .*nodejs\.org.*cut/,
    why: "nodejs.org is not asked; that archive is put in place",
    instead: () => `mv /var/tmp/${ARCHIVE} .`,
  },
  {
    command: /^certbot certonly/,
    why: "Let's Encrypt is not asked; certbot only parses the options, and the hook runs on a self-signed certificate",
    instead: (command) => `
      ${command.replace("certonly", "certificates")}
      install -d -m 700 /etc/letsencrypt/live ${LINEAGE}
      openssl req -x509 -newkey rsa:2048 -nodes -days 90 -subj /CN=docs.example.com \\
        -addext subjectAltName=DNS:docs.example.com -keyout ${LINEAGE}/privkey.pem -out ${LINEAGE}/fullchain.pem
      cat ${LINEAGE}/fullchain.pem >> /etc/ssl/certs/ca-certificates.crt
      RENEWED_LINEAGE=${LINEAGE} sh -c ${command.split("--deploy-hook ")[1]}`,
  },
  {
    command: /^systemctl restart caddy/,
    why: "Let's Encrypt is not asked; it runs after local_certs is added to the Caddyfile",
    instead: (command) => `
      sed -i 's/^{$/{\\n local_certs\\n skip_install_trust/' /etc/caddy/Caddyfile && grep -q local_certs /etc/caddy/Caddyfile
      ${command}
      cat /var/lib/caddy/.local/share/caddy/pki/authorities/local/root.crt >> /etc/ssl/certs/ca-certificates.crt`,
  },
  {
    command: /&& freshclam &&/,
    why: "ClamAV's signatures are not fetched; it runs without the freshclam in its middle, on one signature of our own",
    // The unit starts only if it sees files with these names.
    instead: (command) => `
      touch /var/lib/clamav/{main,daily}.inc
      echo Bollard.Test:0:*:${Buffer.from(VIRUS).toString("hex")} > /var/lib/clamav/test.ndb
      ${command.replace("&& freshclam ", "")}`,
  },
];
