// Apart from the reader, so that the command line can list them without loading it.

export const encodings = ["utf-8", "windows-874", "windows-1252"] as const;
export const dateOrders = ["day-first", "month-first"] as const;
