"use client";

import { Plus } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { grantIn, ScopeAndRoleFields } from "@/components/access/grant-fields";
import { api } from "@/components/api/trpc";
import { NewPasswordField } from "@/components/password/new-password-field";
import { useAllContracts } from "@/components/places/choices";
import { OrganizationField } from "@/components/projects/fields";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import type { ButtonLook } from "@/components/ui/button";
import { Checkbox, TextField } from "@/components/ui/field";
import { useFormValues } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { IssuedLink } from "./issued-link";

/** Where their employer is party to one contract alone, that is the likely scope. */
function FirstGrantFields(): ReactNode {
  const chosen = useFormValues()?.text("organization");
  // The form has no values while the roles of a scope load, which must not take that scope away again.
  const [employer, setEmployer] = useState("");
  if (chosen !== undefined && chosen !== employer) setEmployer(chosen);
  const theirs = useAllContracts()?.filter(({ parties, archived }) => !archived && parties.includes(employer));
  return <ScopeAndRoleFields optional suggested={theirs?.length === 1 ? theirs[0] : undefined} />;
}

function NewUserFields(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const [username, setUsername] = useState("");
  const [withPassword, setWithPassword] = useState(false);
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        <TextField
          name="username"
          label={t("common.username")}
          autoCapitalize="none"
          required
          onChange={({ target }) => setUsername(target.value)}
        />
        <TextField name="name" label={t("common.fullName")} required />
        <OrganizationField name="organization" label={t("common.organization")} chosen={viewer.organization} />
        <TextField name="email" type="email" label={t("users.emailOptional")} />
        {viewer.can("access.grant") && <FirstGrantFields />}
      </div>
      <Checkbox
        label={t("users.withPassword")}
        hint={t("users.withPasswordHint")}
        onChange={({ target }) => setWithPassword(target.checked)}
      />
      {withPassword && (
        <NewPasswordField
          name="password"
          label={t("users.temporaryPassword")}
          username={username}
          rule={viewer.passwordRule}
        />
      )}
    </>
  );
}

export function NewUser(look: ButtonLook): ReactNode {
  const t = useTranslations();
  return (
    <Action
      wide
      {...look}
      icon={<Plus />}
      label={t("users.new")}
      confirm={t("common.create")}
      run={(values) =>
        api.users.create.mutate({
          username: values.text("username"),
          name: values.text("name"),
          organization: values.text("organization"),
          email: values.optional("email"),
          password: values.text("password") || undefined,
          ...(values.text("role") ? grantIn(values) : {}),
        })
      }
      outcome={({ inviteUrl, mailed, grantId }) =>
        inviteUrl && (
          <>
            {!grantId && <Notice tone="warning">{t("users.noGrants")}</Notice>}
            <IssuedLink purpose="invitation" url={inviteUrl} mailed={mailed} />
          </>
        )
      }
    >
      <NewUserFields />
    </Action>
  );
}
