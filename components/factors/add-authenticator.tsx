"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { api, reloadData } from "@/components/api/trpc";
import { PasswordField } from "@/components/password/password-field";
import { Button, type ButtonLook } from "@/components/ui/button";
import { CopyField } from "@/components/ui/copy-field";
import { Dialog, DialogActions } from "@/components/ui/dialog";
import { Form, FormFailure, Submit, type Values } from "@/components/ui/form";
import { CodeField } from "./code-field";
import { RecoveryCodes } from "./recovery-codes";

function Steps({ onClose }: { onClose(): void }): ReactNode {
  const t = useTranslations();
  const [offer, setOffer] = useState<{ secret: string; isUsual: boolean; picture: string }>();
  const [codes, setCodes] = useState<string[]>();

  async function submit({ text }: Values): Promise<void> {
    if (offer) return setCodes((await api.auth.totp.confirm.mutate({ code: text("code") })).recoveryCodes);
    const [{ uri }, { renderSVG }] = await Promise.all([
      api.auth.totp.begin.mutate({ password: text("password") }),
      import("uqr"),
    ]);
    const offered = new URL(uri).searchParams;
    setOffer({
      secret: offered.get("secret") ?? "",
      isUsual: offered.get("algorithm") === "SHA1",
      picture: `data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 4 }))}`,
    });
  }

  if (codes) {
    return (
      <>
        <RecoveryCodes codes={codes} />
        <Button look="primary" onClick={onClose}>
          {t("common.done")}
        </Button>
      </>
    );
  }
  return (
    <Form onSubmit={submit}>
      {offer ? (
        <>
          <p>{t("factors.scan")}</p>
          <img src={offer.picture} alt={t("factors.qrCode")} className="size-48 justify-self-center rounded-md" />
          <CopyField label={t("factors.setupKey")} value={offer.secret} />
          {!offer.isUsual && <p className="text-muted">{t("factors.sha256")}</p>}
          <CodeField autoFocus />
        </>
      ) : (
        <PasswordField name="password" label={t("password.label")} autoComplete="current-password" />
      )}
      <FormFailure />
      <DialogActions>
        <Button onClick={onClose}>{t("common.cancel")}</Button>
        <Submit>{t("factors.continue")}</Submit>
      </DialogActions>
    </Form>
  );
}

export function AddAuthenticator({ label, ...look }: ButtonLook & { label: string }): ReactNode {
  const t = useTranslations("factors");
  const [open, setOpen] = useState(false);
  function close(): void {
    setOpen(false);
    reloadData();
  }
  return (
    <>
      <Button {...look} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {open && (
        <Dialog title={t("authenticator")} onClose={close}>
          <Steps onClose={close} />
        </Dialog>
      )}
    </>
  );
}
