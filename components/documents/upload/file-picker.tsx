"use client";

import { Upload } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Button } from "@/components/ui/button";
import { droppedFiles, withoutLitter } from "./dropped-files";

function useFileDrop(onDrop: ((files: File[]) => void) | undefined): boolean {
  const [over, setOver] = useState(false);
  useEffect(() => {
    if (!onDrop) return;
    const listening = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void =>
      addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && handle(event), {
        signal: listening.signal,
      });
    on("dragover", (event) => {
      event.preventDefault();
      setOver(true);
    });
    on("dragleave", (event) => !event.relatedTarget && setOver(false));
    on("drop", (event) => {
      event.preventDefault();
      setOver(false);
      if (event.dataTransfer) void droppedFiles(event.dataTransfer).then(onDrop);
    });
    return () => listening.abort();
  }, [onDrop]);
  return over;
}

interface FilePickerProps {
  label: string;
  /** The page's main one takes a drop anywhere on it too. */
  main?: boolean;
  /** Adds a button that takes a whole folder. */
  folderLabel?: string;
  children(files: File[], close: () => void): ReactNode;
}

/** Takes files, and shows the dialog that `children` makes of them. */
export function FilePicker(props: FilePickerProps): ReactNode {
  const t = useTranslations("documents");
  const input = useRef<HTMLInputElement>(null);
  const [files, setFiles] = useState<File[]>([]);
  const open = files.length > 0;
  const over = useFileDrop(
    props.main ? (dropped) => !document.querySelector("[role=dialog]") && setFiles(dropped) : undefined,
  );
  function choose(folder: boolean): void {
    if (!input.current) return;
    input.current.webkitdirectory = folder;
    input.current.click();
  }

  return (
    <>
      {props.folderLabel && (
        <Button className="max-md:hidden" onClick={() => choose(true)}>
          {props.folderLabel}
        </Button>
      )}
      <Button look={props.main ? "primary" : "plain"} small={!props.main} onClick={() => choose(false)}>
        {props.main && <Upload />}
        {props.label}
      </Button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          const chosen = [...(target.files ?? [])];
          setFiles(target.webkitdirectory ? withoutLitter(chosen) : chosen);
          target.value = "";
        }}
      />
      {over && !open && (
        <div className="pointer-events-none fixed inset-3 z-10 grid place-items-center rounded-xl border-2 border-accent border-dashed bg-page/90 font-medium text-accent text-lg">
          {t("drop")}
        </div>
      )}
      {open && props.children(files, () => setFiles([]))}
    </>
  );
}
