"use client";

import { useMutation } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { reloadData, trpc } from "@/components/api/trpc";
import { useViewer } from "@/components/shell/viewer";
import { FailureNotice } from "@/components/ui/failure-notice";
import { Checkbox } from "@/components/ui/field";

export function TransmittalMail(): ReactNode {
  const t = useTranslations("transmittals");
  const { transmittalMail, sendsMail } = useViewer();
  const { mutate, variables, isPending, error } = useMutation(
    trpc.transmittals.setMail.mutationOptions({ onSettled: () => reloadData() }),
  );
  if (!sendsMail) return null;
  return (
    <>
      <Checkbox
        label={t("mailMe")}
        hint={t("mailMeHint")}
        checked={isPending ? variables.wanted : transmittalMail}
        onChange={({ target }) => mutate({ wanted: target.checked })}
      />
      <FailureNotice failure={error} />
    </>
  );
}
