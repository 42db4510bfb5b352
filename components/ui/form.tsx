"use client";

import type { RefObject } from "react";
import {
  createContext,
  type ReactNode,
  type SubmitEvent,
  use,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import type { Failure } from "@/components/api/failure";
import { Button, type ButtonLook } from "./button";
import { FailureNotice } from "./failure-notice";

/** A form's values by field name. */
export interface Values {
  text(name: string): string;
  /** Null when left empty. */
  optional(name: string): string | null;
  checked(name: string): boolean;
  all(name: string): string[];
}

function valuesOf(form: HTMLFormElement): Values {
  const data = new FormData(form);
  const text = (name: string): string => String(data.get(name) ?? "");
  return {
    text,
    optional: (name) => text(name).trim() || null,
    checked: (name) => data.has(name),
    all: (name) => data.getAll(name).map(String),
  };
}

interface FormState {
  pending: boolean;
  failure?: Failure;
  /** True when each message of the failure is shown at a field. */
  shownAtFields?: boolean;
}

const State = createContext<FormState>({ pending: false });

const Whole = createContext<{ element?: RefObject<HTMLFormElement | null>; loading?: boolean }>({});
const Waits = createContext<((change: (waits: number) => number) => void) | undefined>(undefined);

/** Holds back the form around the caller, if any: sent before its choices have loaded, it would lack their defaults. */
export function useFormWait(loading: boolean): void {
  const setWaits = use(Waits);
  useLayoutEffect(() => {
    if (!loading || !setWaits) return;
    setWaits((waits) => waits + 1);
    return () => setWaits((waits) => waits - 1);
  }, [loading, setWaits]);
}

/** What the form around the caller holds, as of the last finished change. Nothing while its choices load. */
export function useFormValues(): Values | undefined {
  const { element, loading } = use(Whole);
  const [values, setValues] = useState<Values>();
  useEffect(() => {
    const form = element?.current;
    if (!form || loading) return;
    const read = (): void => setValues(valuesOf(form));
    // After React has answered the change, which may have replaced other fields.
    const readSoon = (): void => void setTimeout(read);
    read();
    form.addEventListener("change", readSoon);
    return () => form.removeEventListener("change", readSoon);
  }, [element, loading]);
  return loading ? undefined : values;
}

export function useFieldError(name: string | undefined): string | undefined {
  return use(State).failure?.data?.fields?.[name ?? ""];
}

/** The server is the one validator: its refusal appears at the field it names, and what was typed stays. */
export function Form(props: {
  onSubmit(values: Values, form: HTMLFormElement): Promise<unknown>;
  children: ReactNode;
}): ReactNode {
  const [state, setState] = useState<FormState>({ pending: false });
  const [interactive, setInteractive] = useState(false);
  useEffect(() => setInteractive(true), []);
  const [waits, setWaits] = useState(0);
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => {
    if (state.failure) element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [state.failure]);

  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (state.pending) return;
    const form = event.currentTarget;
    setState({ pending: true });
    try {
      await props.onSubmit(valuesOf(form), form);
      setState({ pending: false });
    } catch (error) {
      const failure = error as Failure;
      const names = Object.keys(failure.data?.fields ?? {});
      const shownAtFields =
        names.length > 0 && names.every((name) => form.querySelector(`[data-field="${CSS.escape(name)}"]`));
      setState({ pending: false, failure, shownAtFields });
    }
  }

  // POST, and no submitting until the script has loaded, so that a password never ends up in an address.
  return (
    <form ref={element} method="post" onSubmit={submit} className="grid grid-cols-1 gap-4">
      <State value={{ ...state, pending: state.pending || !interactive || waits > 0 }}>
        <Whole value={{ element, loading: waits > 0 }}>
          <Waits value={setWaits}>{props.children}</Waits>
        </Whole>
      </State>
    </form>
  );
}

export function FormFailure(): ReactNode {
  const { failure, shownAtFields } = use(State);
  return !shownAtFields && <FailureNotice failure={failure} />;
}

export function Submit(props: {
  children: ReactNode;
  disabled?: boolean;
  look?: ButtonLook["look"];
  onClick?(): void;
}): ReactNode {
  const { pending } = use(State);
  return (
    <Button type="submit" look={props.look ?? "primary"} disabled={pending || props.disabled} onClick={props.onClick}>
      {props.children}
    </Button>
  );
}
